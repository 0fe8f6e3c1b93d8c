package io.forefetch.proxy.builds;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.forefetch.packages.api.Memory;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** What builds leave for later ones. For any thread. */
public final class BuildMemory {
  private static final long MAX_BYTES = 4 << 20;
  private static final int ENTRY_BYTES = 160;

  private final Cache<String, String> texts =
      Caffeine.newBuilder()
          .maximumWeight(MAX_BYTES)
          .<String, String>weigher((key, value) -> ENTRY_BYTES + key.length() + value.length())
          .executor(Runnable::run)
          .build();

  /** A client goes by what it did itself, and failing that by what anybody did. */
  Memory of(String client) {
    return new Memory() {
      @Override
      public @Nullable String recall(String key) {
        String own = texts.getIfPresent(client + " " + key);
        return own != null ? own : texts.getIfPresent(key);
      }

      @Override
      public void remember(String key, String value) {
        if (key.length() + value.length() <= MAX_CHARS) {
          put(key, value);
          put(client + " " + key, value);
        }
      }
    };
  }

  public void put(String key, String value) {
    texts.put(key, value);
  }

  public void forEach(BiConsumer<String, String> action) {
    texts.asMap().forEach(action);
  }
}
