package io.forefetch.proxy.builds;

import io.forefetch.packages.api.Memory;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A project's own list of dependencies never passes the proxy, but its last build asked for them in
 * the same order. This remembers, for each document that no other named, which came next.
 */
final class Sequels {
  static final String KIND = "next of the last build";

  private static final String KEY = "after ";
  private static final int MOST_AHEAD = 64;

  private final Memory memory;
  private final Set<String> given = new HashSet<>();
  private @Nullable String last;

  Sequels(Memory memory) {
    this.memory = memory;
  }

  /**
   * Notes a request that was not foreseen, and gives those that followed it the last time, each
   * once.
   */
  List<String> after(String url) {
    if (last != null && !last.equals(url)) {
      memory.remember(KEY + last, url);
    }
    last = url;
    List<String> next = new ArrayList<>();
    String each = url;
    for (int i = 0; i < MOST_AHEAD && (each = memory.recall(KEY + each)) != null; i++) {
      if (given.add(each)) {
        next.add(each);
      }
    }
    return next;
  }
}
