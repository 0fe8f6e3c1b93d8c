package io.forefetch.proxy.fetch;

import io.forefetch.proxy.fleet.OwnerAnswer;
import io.forefetch.proxy.http.Response;
import io.forefetch.proxy.store.Entry;
import org.jspecify.annotations.Nullable;

/**
 * How a fetch went.
 *
 * @param head the origin's final head, if one came
 * @param entry what was stored or confirmed, if anything; its body may have been freed
 * @param owner set if the response came from another node
 */
public record FetchReport(
    Ending ending,
    @Nullable Response head,
    @Nullable Entry entry,
    @Nullable OwnerAnswer owner,
    long receivedBytes,
    long firstByteNanos,
    long totalNanos) {

  /** What was received from an origin, and not from another node. */
  public long originBytes() {
    return owner == null ? receivedBytes : 0;
  }

  /** Why it stopped. */
  public enum Ending {
    /** All that was needed of the response arrived and is kept. */
    STORED,
    NOT_STORABLE,

    /** A prefetch reached its limit, or could not be stored in part. */
    OVER_LIMIT,

    /** Nobody wanted the rest. */
    DESERTED,

    /** The access rules did not let it start, or it proved unnecessary. */
    NOT_SENT,
    FAILED
  }
}
