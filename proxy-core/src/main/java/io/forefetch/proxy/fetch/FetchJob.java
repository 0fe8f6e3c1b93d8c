package io.forefetch.proxy.fetch;

import static java.util.Objects.requireNonNull;

import io.forefetch.proxy.access.Reach;
import io.forefetch.proxy.caching.ContentHash;
import io.forefetch.proxy.caching.Handling;
import io.forefetch.proxy.caching.Plan;
import io.forefetch.proxy.caching.Variant;
import io.forefetch.proxy.http.Fields;
import io.forefetch.proxy.http.Names;
import io.forefetch.proxy.http.Request;
import io.forefetch.proxy.store.ClientProfile;
import io.forefetch.proxy.store.Entry;
import io.netty.util.AsciiString;
import java.util.function.LongPredicate;
import org.jspecify.annotations.Nullable;

/**
 * What to ask the origin.
 *
 * @param request as it is sent, the proxy's own conditions included
 * @param base the stored response that it is about, if any
 * @param shareKey others with the same one may wait for this fetch; null if nobody may
 * @param speculation set for a prefetch
 * @param background whether the whole body is wanted even if nobody reads it
 * @param getsTokens whether the proxy answers a registry's challenge itself
 * @param sighting what the answer must agree with in order to be kept, if anything
 */
public record FetchJob(
    Handling handling,
    Request request,
    Kind kind,
    @Nullable Entry base,
    Reach reach,
    @Nullable String shareKey,
    @Nullable Speculation speculation,
    boolean background,
    boolean getsTokens,
    @Nullable Sighting sighting) {

  private static final AsciiString[] CONDITIONS = {Names.IF_NONE_MATCH, Names.IF_MODIFIED_SINCE};

  /** Why the origin is asked. */
  public enum Kind {
    /** The store has no part in it. */
    PASS,
    MISS,
    VALIDATE,
    COMPLETE
  }

  /**
   * The limits of a prefetch.
   *
   * @param mayMove whether that many body bytes are within them
   * @param usefulFromMillis when a request would first have had to wait without it
   */
  public record Speculation(LongPredicate mayMove, long usefulFromMillis) {
    /** For a prefetch of another node, which has limits of its own and takes the credit. */
    public static final Speculation OF_A_PEER = new Speculation(bytes -> true, Long.MAX_VALUE);

    /** Any other status may be the origin's way of declining a prefetch. */
    public static boolean accepts(int status) {
      return status == 200 || status == 203 || status == 206 || status == 301 || status == 308;
    }
  }

  private FetchJob(
      Handling handling, Request request, Kind kind, @Nullable Entry base, Reach reach) {
    this(handling, request, kind, base, reach, null, null, false, kind != Kind.PASS, null);
  }

  public String key() {
    return handling.key();
  }

  /** A client's fields without its range, its conditions and its wishes about caching. */
  public static Fields forWholeBody(Fields client) {
    return client.without(CONDITIONS).without(Names.RANGE, Names.IF_RANGE, Names.CACHE_CONTROL);
  }

  public static FetchJob pass(Handling handling, Request request, Reach reach) {
    return new FetchJob(handling, request, Kind.PASS, null, reach);
  }

  /** The job that carries out a plan which needs the origin. */
  public static FetchJob of(
      Plan plan, Handling handling, Request request, @Nullable Entry base, Reach reach) {
    Fields fields = request.fields();
    if (base != null && plan instanceof Plan.Complete complete) {
      String range = complete.gap().asRangeValue(base.length());
      Request rest = ranged(request, range, requireNonNull(base.head().strongValidator()));
      return new FetchJob(handling, rest, Kind.COMPLETE, base, reach);
    }
    if (base != null && plan instanceof Plan.Validate) {
      Fields conditional =
          Fields.builder()
              .addAll(fields.without(CONDITIONS))
              .addAll(base.head().conditions())
              .build();
      return new FetchJob(handling, request.withFields(conditional), Kind.VALIDATE, base, reach);
    }
    return new FetchJob(handling, request, Kind.MISS, base, reach);
  }

  static Request ranged(Request request, String range, String validator) {
    return request.withFields(
        request
            .fields()
            .without(CONDITIONS)
            .with(Names.RANGE, range)
            .with(Names.IF_RANGE, validator));
  }

  /**
   * The same job, open to requests that would get the same response. {@code known} is any variant
   * of this resource, which tells what the origin varies on.
   */
  public FetchJob shared(@Nullable Variant known) {
    String values = known == null ? "" : known.valuesIn(request.fields());
    String range = kind == Kind.COMPLETE ? " " + request.fields().first(Names.RANGE) : "";
    return new FetchJob(
        handling,
        request,
        kind,
        base,
        reach,
        key() + values + range,
        speculation,
        background,
        getsTokens,
        sighting);
  }

  /** Whether the base has given way to something else. One error after another is no change. */
  boolean isChangedBy(Arrival.InStore arrival) {
    return base != null
        && !arrival.sameBody()
        && (base.head().status() < 400 || arrival.originStatus() < 400);
  }

  /** Whether it is a prefetch, and no repetition of the request that a client got the base with. */
  boolean isGuess() {
    return speculation != null
        && (base == null || !base.provenance().isRepeatedBy(request.fields()));
  }

  /** Whether it guessed that client's request wrong, who then gains nothing by waiting. */
  boolean misguessed(FetchJob client) {
    return isGuess() && !ClientProfile.of(request.fields()).agreesWith(client.request.fields());
  }

  public FetchJob speculative(Speculation limits) {
    return new FetchJob(
        handling, request, kind, base, reach, shareKey, limits, background, getsTokens, sighting);
  }

  public FetchJob inBackground() {
    return new FetchJob(
        handling, request, kind, base, reach, shareKey, speculation, true, getsTokens, sighting);
  }

  /**
   * For a client that is to see a registry's challenge, since it may have a login to answer with.
   */
  public FetchJob withoutTokens() {
    return new FetchJob(
        handling, request, kind, base, reach, shareKey, speculation, background, false, sighting);
  }

  FetchJob witnessing(Sighting seen) {
    return new FetchJob(
        handling, request, kind, base, reach, shareKey, speculation, background, getsTokens, seen);
  }

  /** What a body of that status must hash to in order to be kept; null if any will do. */
  @Nullable ContentHash expectedHash(int status) {
    return sighting != null ? sighting.hash() : status / 100 == 2 ? handling.hash() : null;
  }
}
