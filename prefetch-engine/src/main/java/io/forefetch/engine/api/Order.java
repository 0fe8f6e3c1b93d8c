package io.forefetch.engine.api;

import java.util.function.LongPredicate;
import org.jspecify.annotations.Nullable;

/**
 * A prefetch to start now. The host ends each order with exactly one call of {@link
 * PrefetchEngine#orderFinished} or {@link PrefetchEngine#orderNotNeeded}. A refresh asks the origin
 * although the copy is still fresh; any other order for a fresh copy is not needed.
 *
 * @param headBytes fetch only this many leading bytes, or {@link #WHOLE}
 * @param maxBytes the body bytes that it may move without asking
 * @param mayMove whether it may move that many in all, asked on any thread. If not, it ends with
 *     {@link Outcome.OverCap}, unless a client has joined
 * @param trigger what led to the order; a refresh has none
 */
public record Order(
    long id,
    String url,
    Source source,
    long headBytes,
    long maxBytes,
    LongPredicate mayMove,
    @Nullable Trigger trigger) {
  public static final long WHOLE = 0;

  public boolean partial() {
    return headBytes != WHOLE;
  }

  /** The context of the event that caused this order. */
  public @Nullable Object context() {
    return trigger == null ? null : trigger.context();
  }
}
