package io.forefetch.proxy.caching;

import io.forefetch.proxy.http.ByteRange;
import io.forefetch.proxy.http.Fields;
import io.forefetch.proxy.http.Names;
import io.forefetch.proxy.http.RangeRequest;
import io.forefetch.proxy.http.Request;
import org.jspecify.annotations.Nullable;

/** Decides whether a stored response answers a request (RFC 9111 section 4). */
public final class Planner {
  private static final Plan SERVE_FRESH = new Plan.Serve(Reason.FRESH);

  private Planner() {}

  /** Why no stored response could answer this request; null if one could. */
  public static @Nullable Reason bypass(Request request) {
    Fields fields = request.fields();
    if (!request.isGet() && !request.isHead()) {
      return Reason.METHOD;
    }
    if (request.hasBody()) {
      return Reason.REQUEST_BODY;
    }
    if (request.upgrade() != null) {
      return Reason.UPGRADE;
    }
    if (fields.has(Names.IF_MATCH) || fields.has(Names.IF_UNMODIFIED_SINCE)) {
      return Reason.PRECONDITION;
    }
    return RangeRequest.parse(fields.joined(Names.RANGE)) == RangeRequest.Other.SEVERAL
        ? Reason.SEVERAL_RANGES
        : null;
  }

  /** The plan when there is no stored response to consider, for that reason. */
  public static Plan planWithout(Request request, Reason reason) {
    return unlessForbidden(CacheControl.ofRequest(request.fields()), new Plan.Forward(reason));
  }

  /**
   * The plan for a request that {@link #bypass} let through and a response whose variant matches.
   */
  public static Plan plan(Request request, StoredResponse stored, long nowMillis) {
    CacheControl wishes = CacheControl.ofRequest(request.fields());
    Reason verdict = verdict(wishes, stored.head().freshness(), nowMillis);
    boolean usable = verdict.forwardToken().isEmpty();
    if (stored.length() < 0 && request.fields().has(Names.RANGE)) {
      return unlessForbidden(wishes, new Plan.Forward(Reason.PART_MISSING));
    }
    ByteRange wanted = Answer.to(request, stored).bytes(request, stored.length());
    ByteRange gap = wanted == null ? null : stored.firstGap(wanted);
    if (gap != null) {
      boolean joinable = stored.head().strongValidator() != null && stored.length() >= 0;
      return unlessForbidden(
          wishes,
          joinable
              ? new Plan.Complete(Reason.PART_MISSING, gap, verdict == Reason.FRESH)
              : new Plan.Forward(stored.isHeadOnly() ? Reason.NOT_STORED : Reason.PART_MISSING));
    }
    if (verdict == Reason.FRESH) {
      return SERVE_FRESH;
    }
    if (usable) {
      return verdict == Reason.STALE_WHILE_REVALIDATE
          ? new Plan.ServeAndValidate(verdict)
          : new Plan.Serve(verdict);
    }
    // A body of unknown length is still arriving, and cannot be resumed if it stops meanwhile.
    boolean canValidate =
        request.isGet() && stored.length() >= 0 && stored.head().conditions().size() > 0;
    return unlessForbidden(
        wishes, canValidate ? new Plan.Validate(verdict) : new Plan.Forward(verdict));
  }

  /** The plan for a copy that must not be used without asking, however fresh it looks. */
  public static Plan planDoubted(Request request, StoredResponse stored, long nowMillis) {
    Fields strict =
        Fields.builder().addAll(request.fields()).add(Names.CACHE_CONTROL, "no-cache").build();
    Plan plan = plan(request.withFields(strict), stored, nowMillis);
    if (plan.reason() != Reason.CLIENT_NO_CACHE) {
      return plan;
    }
    return plan instanceof Plan.Validate
        ? new Plan.Validate(Reason.DOUBTED)
        : new Plan.Forward(Reason.DOUBTED);
  }

  /**
   * Whether this request could be answered by the response to somebody else's, and so may wait for
   * that instead of going to the origin itself.
   */
  public static boolean mayShareFetch(Request request, Handling handling) {
    return request.isGet()
        && !demandsValidation(request)
        && !CacheControl.ofRequest(request.fields()).has("no-store")
        && !handling.credentialsIn(request.fields()).areDeliberate();
  }

  /** Whether the origin is to be asked, however fresh a copy is. */
  public static boolean demandsValidation(Request request) {
    CacheControl wishes = CacheControl.ofRequest(request.fields());
    return wishes.has("no-cache") || wishes.seconds("max-age") == 0;
  }

  /** RFC 9111 section 4.2.4. A stale-if-error window also limits what being cut off allows. */
  public static boolean mayServeWhenUnreachable(
      Request request, StoredResponse stored, long nowMillis) {
    CacheControl wishes = CacheControl.ofRequest(request.fields());
    Freshness freshness = stored.head().freshness();
    if (wishes.has("stale-if-error") || freshness.staleIfErrorSeconds() >= 0) {
      return mayServeOnError(request, stored, nowMillis);
    }
    boolean wantsFresh =
        wishes.has("no-cache")
            || wishes.has("max-age")
            || wishes.has("min-fresh")
            || wishes.has("max-stale");
    return !wantsFresh && !freshness.neverStale() && hasWantedBytes(request, stored);
  }

  /** RFC 5861 section 4. */
  public static boolean mayServeOnError(Request request, StoredResponse stored, long nowMillis) {
    CacheControl wishes = CacheControl.ofRequest(request.fields());
    Freshness freshness = stored.head().freshness();
    long window =
        wishes.has("stale-if-error")
            ? wishes.seconds("stale-if-error")
            : freshness.staleIfErrorSeconds();
    return window >= 0
        && !wishes.has("no-cache")
        && freshness.isUsableStale(nowMillis, window)
        && hasWantedBytes(request, stored);
  }

  /** The plan under {@code cache.offline}: whatever is there will do. */
  public static Plan planOffline(Request request, @Nullable StoredResponse stored, long nowMillis) {
    if (stored == null || !hasWantedBytes(request, stored)) {
      return new Plan.Unavailable(Reason.OFFLINE_MISS);
    }
    return stored.head().freshness().isFresh(nowMillis)
        ? SERVE_FRESH
        : new Plan.Serve(Reason.OFFLINE);
  }

  /** The statuses that RFC 5861 counts as errors. */
  public static boolean isError(int status) {
    return status == 500 || (status >= 502 && status <= 504);
  }

  public static boolean hasWantedBytes(Request request, StoredResponse stored) {
    ByteRange wanted = Answer.to(request, stored).bytes(request, stored.length());
    return wanted == null || stored.firstGap(wanted) == null;
  }

  /**
   * A reason with a forward token says why the origin must be asked; any other, why it need not.
   */
  private static Reason verdict(CacheControl wishes, Freshness freshness, long nowMillis) {
    if (freshness.alwaysValidate()) {
      return Reason.NO_CACHE;
    }
    boolean fresh = freshness.isFresh(nowMillis);
    long maxAge = wishes.seconds("max-age");
    // RFC 8246: a reload does not validate what cannot have changed.
    boolean tooOld =
        maxAge >= 0
            && freshness.ageMillis(nowMillis) >= maxAge * 1000
            && !(fresh && freshness.immutable() && maxAge == 0);
    long minFresh = wishes.seconds("min-fresh");
    if (wishes.has("no-cache")
        || tooOld
        || (minFresh > 0 && !freshness.isFresh(nowMillis + minFresh * 1000))) {
      return fresh ? Reason.CLIENT_NO_CACHE : Reason.EXPIRED;
    }
    if (fresh) {
      return Reason.FRESH;
    }
    if (wishes.has("max-stale")) {
      return freshness.isUsableStale(nowMillis, wishes.maxStaleSeconds())
          ? Reason.MAX_STALE
          : Reason.EXPIRED;
    }
    boolean inWindow =
        maxAge < 0 && freshness.isUsableStale(nowMillis, freshness.staleWhileRevalidateSeconds());
    return inWindow ? Reason.STALE_WHILE_REVALIDATE : Reason.EXPIRED;
  }

  private static Plan unlessForbidden(CacheControl wishes, Plan askingTheOrigin) {
    return wishes.has("only-if-cached")
        ? new Plan.Unavailable(Reason.ONLY_IF_CACHED)
        : askingTheOrigin;
  }
}
