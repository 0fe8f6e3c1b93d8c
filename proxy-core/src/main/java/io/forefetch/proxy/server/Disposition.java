package io.forefetch.proxy.server;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.forefetch.proxy.access.Destination;
import io.forefetch.proxy.caching.CacheResult;
import io.forefetch.proxy.caching.Freshness;
import io.forefetch.proxy.caching.Reason;
import io.forefetch.proxy.fleet.OwnerAnswer;
import io.forefetch.proxy.http.Names;
import io.forefetch.proxy.http.Wire;
import io.forefetch.proxy.store.Entry;
import io.netty.buffer.ByteBuf;
import org.jspecify.annotations.Nullable;

/**
 * How a request is being answered, filled in as that becomes known. It is the Cache-Status (RFC
 * 9211).
 */
final class Disposition {
  private static final byte[] HIT = "Cache-Status: forefetch; hit; ttl=".getBytes(ISO_8859_1);

  CacheResult result = CacheResult.ERROR;
  Reason reason = Reason.PROXY_ERROR;

  /** Why the origin was asked; null if it was not. */
  @Nullable Reason forwarded;

  int originStatus;
  boolean collapsed;
  boolean prefetched;

  /** Of the stored response that answers. */
  @Nullable Freshness freshness;

  @Nullable String contentType;

  /** Where the response was first had from; null for one of the proxy's own. */
  @Nullable Destination source;

  private boolean ownerPrefetched;

  void set(CacheResult newResult, Reason newReason) {
    result = newResult;
    reason = newReason;
  }

  /** A fetch begins, and what an earlier one showed no longer holds. */
  void forward(Reason why) {
    forwarded = why;
    collapsed = false;
    originStatus = 0;
    ownerPrefetched = false;
  }

  /** A stored response answers. */
  void answerFrom(Entry stored, boolean usesPrefetch) {
    freshness = stored.head().freshness();
    contentType = stored.contentType();
    source = stored.provenance().destination();
    prefetched = usesPrefetch || ownerPrefetched;
  }

  /** To a client the fleet is one cache, so what the owner did counts. */
  void adopt(@Nullable OwnerAnswer owner) {
    if (owner != null) {
      set(owner.result(), owner.reason());
      originStatus = owner.originStatus();
      collapsed = owner.collapsed();
      ownerPrefetched = owner.prefetched();
      prefetched = ownerPrefetched;
      boolean askedOrigin = !reason.forwardToken().isEmpty();
      if (result == CacheResult.HIT || (result == CacheResult.STALE && !askedOrigin)) {
        forwarded = null;
      } else if (askedOrigin) {
        forwarded = reason;
      }
    }
  }

  void writeOwnerAnswer(ByteBuf out, long nowMillis) {
    if (source != null) {
      long ttlSeconds =
          freshness == null || !freshness.isFresh(nowMillis)
              ? 0
              : freshness.remainingSeconds(nowMillis);
      Wire.field(
          out,
          OwnerAnswer.FIELD,
          new OwnerAnswer(source, result, reason, originStatus, collapsed, prefetched, ttlSeconds)
              .fieldValue());
    }
  }

  void writeCacheStatus(ByteBuf out, long nowMillis) {
    if (forwarded == null && freshness != null) {
      out.writeBytes(HIT);
      Wire.number(out, freshness.remainingSeconds(nowMillis));
    } else {
      Wire.name(out, Names.CACHE_STATUS);
      Wire.text(out, notAHit(nowMillis));
    }
    if (prefetched) {
      Wire.text(out, "; detail=prefetched");
    } else if (reason != Reason.FRESH && (reason != forwarded || result == CacheResult.PASS)) {
      Wire.text(out, "; detail=" + reason.token());
    }
    Wire.endLine(out);
  }

  private String notAHit(long nowMillis) {
    StringBuilder status = new StringBuilder(80).append("forefetch");
    if (forwarded != null) {
      status.append("; fwd=").append(forwarded.forwardToken());
    } else if (result == CacheResult.HIT || result == CacheResult.STALE) {
      status.append("; hit");
    }
    if (originStatus != 0) {
      status.append("; fwd-status=").append(originStatus);
    }
    if (freshness != null) {
      status
          .append(result == CacheResult.MISS && !collapsed ? "; stored" : "")
          .append("; ttl=")
          .append(freshness.remainingSeconds(nowMillis));
    }
    return status.append(collapsed ? "; collapsed" : "").toString();
  }
}
