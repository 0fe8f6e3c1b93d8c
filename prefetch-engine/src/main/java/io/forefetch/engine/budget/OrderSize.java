package io.forefetch.engine.budget;

import io.forefetch.config.PrefetchSettings;
import io.forefetch.engine.api.Order;
import io.forefetch.engine.api.Outcome;
import io.forefetch.engine.api.Source;
import org.jspecify.annotations.Nullable;

/**
 * How much of an object to order, and the cap that the waste budget reserves for it.
 *
 * @param expectedBytes the body bytes that the order will probably move
 */
record OrderSize(long headBytes, long maxBytes, long expectedBytes) {
  static final long HEADER_RESERVE_BYTES = 2048;
  private static final long SMALLEST_GUESS_BYTES = 32 * 1024;
  // A page's subresources of unknown size must all fit in the budget at once.
  private static final int UNKNOWNS_AT_ONCE = 24;
  private static final long SMALLEST_PART_BYTES = 16 * 1024;

  long reservedBytes() {
    return maxBytes + HEADER_RESERVE_BYTES;
  }

  /**
   * Null when the budget cannot pay for it.
   *
   * @param chanceOfBody 1, or less where an expired copy may only need validating
   */
  static @Nullable OrderSize of(
      Proposal proposal,
      long sizeBytes,
      double chanceOfBody,
      long availableBytes,
      PrefetchSettings.Partial partial) {
    long spendable = availableBytes - HEADER_RESERVE_BYTES;
    if (sizeBytes == Outcome.UNKNOWN) {
      return ofUnknown(proposal.sizeGuessBytes(), spendable, partial);
    }
    long head = proposal.source() == Source.REFRESH ? 0 : head(proposal, sizeBytes, partial);
    // A whole object gets room to have grown.
    long wanted = head > 0 ? head : sizeBytes + sizeBytes / 4 + 4096;
    long expected = (long) ((head > 0 ? head : sizeBytes) * chanceOfBody);
    long cap = Math.min(wanted, Math.max(expected, spendable / 2));
    return expected > spendable ? null : new OrderSize(head, cap, expected);
  }

  /**
   * Whole or not at all, since a head would cost a second request. Its {@link Reservation} may
   * grow, and it starts only if there is room for that.
   */
  static @Nullable OrderSize ofPackage(Proposal proposal, WasteBudget budget) {
    long expected = Math.max(proposal.sizeGuessBytes(), SMALLEST_PART_BYTES);
    long kept = budget.keptForDocumentsBytes();
    long spare = proposal.sizeGuessBytes() == 0 ? kept / 4 : 3 * kept;
    return expected > budget.availableBytes() - spare
        ? null
        : new OrderSize(Order.WHOLE, expected, expected);
  }

  private static @Nullable OrderSize ofUnknown(
      long guessBytes, long spendable, PrefetchSettings.Partial partial) {
    long share = spendable / UNKNOWNS_AT_ONCE;
    if (partial.enabled()) {
      share = Math.min(share, partial.above().bytes());
    }
    long expected = Math.max(guessBytes, SMALLEST_GUESS_BYTES);
    long cap = Math.min(spendable, Math.max(share, 2 * expected));
    return expected > spendable ? null : new OrderSize(Order.WHOLE, cap, expected);
  }

  private static long head(Proposal proposal, long sizeBytes, PrefetchSettings.Partial partial) {
    if (!partial.enabled()) {
      return Order.WHOLE;
    }
    long head = Math.max(SMALLEST_PART_BYTES, (long) (sizeBytes * proposal.fraction()));
    if (sizeBytes > partial.above().bytes()) {
      head = Math.min(head, partial.head().bytes());
    }
    return head < sizeBytes ? head : Order.WHOLE;
  }
}
