package io.forefetch.proxy.fetch;

import io.forefetch.proxy.http.Loops;
import io.netty.channel.EventLoop;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The requests waiting for one fetch, from any thread. Late ones are told at once. */
final class Waiters {
  private final List<Consumer<Shared>> waiting = new ArrayList<>(0);
  private final AtomicInteger yetToAct = new AtomicInteger();
  private @Nullable Shared outcome;

  /** The waiter acts on what it is told on that loop, at once or in a task that it queues there. */
  void add(Consumer<Shared> waiter, EventLoop loop) {
    yetToAct.incrementAndGet();
    add(
        shared -> {
          waiter.accept(shared);
          Loops.run(loop, yetToAct::decrementAndGet);
        });
  }

  /** Whether one may be about to read the body, but has not had its turn on its own loop. */
  boolean areOnTheirWay() {
    return yetToAct.get() > 0;
  }

  private void add(Consumer<Shared> waiter) {
    Shared known;
    synchronized (this) {
      if (outcome == null) {
        waiting.add(waiter);
        return;
      }
      known = forOneMore(outcome);
    }
    waiter.accept(known);
  }

  /** An entry in {@code settled} must stay retained until the next call. */
  void settle(Shared settled) {
    List<Consumer<Shared>> told;
    synchronized (this) {
      outcome = settled;
      told = List.copyOf(waiting);
      waiting.clear();
    }
    told.forEach(waiter -> waiter.accept(forOneMore(settled)));
  }

  private static Shared forOneMore(Shared outcome) {
    if (outcome instanceof Shared.Fetched fetched) {
      fetched.entry().retain();
    }
    return outcome;
  }
}
