package io.forefetch.engine.budget;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import java.util.function.LongPredicate;
import org.jspecify.annotations.Nullable;

/** The part of the waste budget that one order holds. Its fetch asks from any thread. */
final class Reservation implements LongPredicate {
  private final WasteBudget budget;
  private final boolean grows;
  private final long leavesBytes;

  @GuardedBy("this")
  private long maxBytes;

  @GuardedBy("this")
  private boolean released;

  private Reservation(WasteBudget budget, Proposal proposal, long maxBytes) {
    this.budget = budget;
    this.maxBytes = maxBytes;
    // A repository's files run from bytes to gigabytes, and giving one up wastes a request.
    grows = proposal.lane() == Lane.BUILD;
    leavesBytes = proposal.sizeGuessBytes() == 0 ? 0 : budget.keptForDocumentsBytes();
  }

  /** Null if the budget cannot pay for it. */
  static @Nullable Reservation of(WasteBudget budget, Proposal proposal, OrderSize size) {
    return budget.tryReserve(size.reservedBytes(), 0)
        ? new Reservation(budget, proposal, size.maxBytes())
        : null;
  }

  /** Whether the order may move that many body bytes in all. */
  @Override
  public synchronized boolean test(long bytes) {
    if (bytes > maxBytes
        && grows
        && !released
        && budget.tryReserve(bytes - maxBytes, leavesBytes)) {
      maxBytes = bytes;
    }
    return bytes <= maxBytes;
  }

  synchronized long bytes() {
    return maxBytes + OrderSize.HEADER_RESERVE_BYTES;
  }

  synchronized void release() {
    released = true;
    budget.release(bytes());
  }
}
