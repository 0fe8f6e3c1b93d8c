package io.forefetch.proxy.builds;

import io.forefetch.proxy.store.Entry;
import io.forefetch.proxy.store.Store;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;

/** Hands over whole stored copies, at once or when they come. For the builds' thread. */
final class AwaitedCopies {
  private record Waiter(Wanted wanted, Consumer<Entry> use, AtomicBoolean served) {}

  /** By key in lower case, which covers the other spellings of its escapes. */
  private final Map<String, List<Waiter>> waiters = new HashMap<>();

  private final Store store;

  AwaitedCopies(Store store) {
    this.store = store;
  }

  /** {@code use} is called at most once, on any thread, and takes over a reference. */
  void await(Wanted wanted, Consumer<Entry> use) {
    Waiter waiter = new Waiter(wanted, use, new AtomicBoolean());
    waiters
        .computeIfAbsent(
            wanted.handling().key().toLowerCase(Locale.ROOT), unused -> new ArrayList<>(1))
        .add(waiter);
    look(waiter);
  }

  void kept(String key) {
    for (Waiter waiter : waiters.getOrDefault(key.toLowerCase(Locale.ROOT), List.of())) {
      if (!waiter.served().get()) {
        look(waiter);
      }
    }
  }

  private void look(Waiter waiter) {
    waiter
        .wanted()
        .find(
            store,
            copy -> {
              if (copy == null) {
                return;
              }
              boolean whole =
                  copy.head().status() == 200 && !copy.isHeadOnly() && copy.body().isComplete();
              if (whole && waiter.served().compareAndSet(false, true)) {
                waiter.use().accept(copy);
              } else {
                copy.release();
              }
            });
  }
}
