package io.forefetch.app.api;

import io.forefetch.app.traffic.Traffic;
import io.forefetch.app.traffic.TrafficTotals;
import io.forefetch.config.Settings;
import io.forefetch.engine.api.UrlReport;
import io.forefetch.proxy.builds.GuessNote;
import io.forefetch.proxy.caching.CacheResult;
import io.forefetch.proxy.caching.Freshness;
import io.forefetch.proxy.caching.Handling;
import io.forefetch.proxy.caching.Reason;
import io.forefetch.proxy.caching.Sharing;
import io.forefetch.proxy.control.Description;
import io.forefetch.proxy.fleet.Node;
import io.forefetch.proxy.http.Url;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Why a URL is or is not cached, in words. */
record Explanation(String state, String sentence, @Nullable String remedy) {
  private static final String UNCACHEABLE = "uncacheable";
  private static final String WARM_IT = "Request it through the proxy, or warm it.";

  static Explanation of(
      Url url, Description stored, Traffic.@Nullable Fate fate, boolean learned, long nowMillis) {
    if (stored.refusal() != null) {
      return new Explanation(
          UNCACHEABLE, "Not served. " + stored.refusal(), "See the access settings.");
    }
    if (stored.tunnelled()) {
      return new Explanation(
          "tunnelled",
          "Not cached for clients: HTTPS to %s passes through a tunnel, whose content the proxy cannot see."
              .formatted(url.origin().host()),
          Remedies.of(Reason.TUNNEL));
    }
    if (stored.handling().bypass()) {
      return because(UNCACHEABLE, "Not cached.", Reason.BYPASS_RULE);
    }
    return stored.copies().stream()
        .filter(copy -> Sharing.isForOthers(copy.freshness(), copy.head().fields()))
        .max(
            Comparator.comparing(Inspection.Variant::isComplete)
                .thenComparingLong(copy -> copy.freshness().expiresMillis()))
        .map(best -> ofCopy(best, nowMillis).mentioning(fate))
        .orElseGet(() -> ofNoCopy(url, stored, fate, learned));
  }

  private static Explanation ofCopy(Description.Copy copy, long nowMillis) {
    Freshness freshness = copy.freshness();
    long remaining = freshness.remainingSeconds(nowMillis);
    if (copy.length() != 0 && copy.ranges().isEmpty()) {
      return new Explanation(
          "partial",
          "Only a head is stored, with status %d, as after a HEAD. A GET asks the origin."
              .formatted(copy.head().status()),
          copy.head().status() == 200 ? "Warm it to have all of it stored." : null);
    }
    String cached = copy.head().status() >= 400 ? "Cached as a " + copy.head().status() : "Cached";
    if (!Inspection.Variant.isComplete(copy)) {
      return new Explanation(
          "partial",
          "Partly cached: some bytes are stored, and the rest are on their way or will be fetched when they are asked for.",
          "Warm it to have all of it stored.");
    }
    if (freshness.isFresh(nowMillis)) {
      return new Explanation(
          "fresh",
          cached + ", and fresh for another " + Words.time((double) remaining) + ".",
          null);
    }
    if (!freshness.canBeFresh()) {
      return new Explanation(
          "stale",
          cached + ", but with no lifetime, so the origin is asked before each use.",
          Remedies.of(Reason.NO_CACHE));
    }
    return new Explanation(
        "stale",
        cached
            + ", but it expired %s ago, so the next request asks the origin."
                .formatted(Words.time((double) -remaining)),
        copy.head().status() >= 400 ? null : Remedies.of(Reason.EXPIRED));
  }

  /** A good copy does not help a client whose own request sends it to the origin. */
  private Explanation mentioning(Traffic.@Nullable Fate fate) {
    boolean passedOver =
        fate != null
            && (fate.result() == CacheResult.PASS
                || fate.reason() == Reason.CLIENT_NO_CACHE
                || fate.reason() == Reason.OTHER_VARIANT);
    return fate != null && passedOver
        ? because(state, sentence + " Its last request went to the origin.", fate.reason())
        : this;
  }

  private static Explanation ofNoCopy(
      Url url, Description stored, Traffic.@Nullable Fate fate, boolean learned) {
    Node owner = stored.owner();
    if (owner != null
        && (fate == null
            || fate.result() == CacheResult.MISS
            || TrafficTotals.isHit(fate.result()))) {
      return new Explanation(
          "absent",
          "Not cached at this node, which asks the node at " + owner.address() + " for it.",
          "Ask that node's admin port what it holds.");
    }
    if (fate != null) {
      return switch (fate.result()) {
        case PASS ->
            because(
                UNCACHEABLE,
                fate.reason() == Reason.STATUS
                    ? "Not cached: the origin answered " + fate.status() + "."
                    : "Not cached.",
                fate.reason());
        case DENIED, ERROR, TUNNEL ->
            because(
                "absent",
                "Not cached: the proxy answered its last request with " + fate.status() + ".",
                fate.reason());
        case HIT, STALE, REVALIDATED, PARTIAL, MISS ->
            new Explanation(
                "absent",
                "Not cached now: it could be stored, but the copy has been purged, invalidated or evicted, or did not arrive whole.",
                WARM_IT + " If copies keep being evicted, raise cache.disk.");
      };
    }
    if (stored.recentlyUncacheable()) {
      return new Explanation(
          UNCACHEABLE,
          "Not cached: its last response could not be stored.",
          "Warm it to see the reason.");
    }
    if (learned) {
      return new Explanation(
          "absent", "Not cached now, and no recent request for it is on record.", WARM_IT);
    }
    return new Explanation(
        "unseen",
        "Not cached: no request for it is on record.",
        url.toString().endsWith("?")
            ? "Listings hide query strings. Give the whole URL, or turn access-log.query-strings on."
            : WARM_IT);
  }

  private static Explanation because(String state, String opening, Reason reason) {
    return new Explanation(state, opening + " " + reason.explanation(), Remedies.of(reason));
  }

  static String onPrefetching(
      Description stored,
      @Nullable UrlReport learned,
      @Nullable GuessNote guess,
      Settings settings) {
    if (!settings.prefetch().enabled()) {
      return "Not prefetched: prefetch.enabled is false.";
    }
    if (settings.cache().offline()) {
      return "Not prefetched: the proxy is offline.";
    }
    if (stored.refusal() != null || stored.tunnelled() || stored.handling().bypass()) {
      return "Not prefetched, since it is not cached.";
    }
    if (!stored.handling().prefetchable()) {
      return "Not prefetched: a rule forbids it.";
    }
    if (learned != null && learned.refresh().isPresent()) {
      return "Kept fresh: " + learned.refreshNote() + ".";
    }
    boolean unused = stored.copies().stream().anyMatch(Description.Copy::unusedPrefetch);
    if (guess != null) {
      return onGuess(guess) + (unused ? " It is waiting for its first use." : "");
    }
    if (unused) {
      return "Prefetched, and waiting for its first use.";
    }
    if (stored.handling().repository() != null && stored.copies().isEmpty()) {
      return settings.prefetch().packages().enabled()
          ? "It can be prefetched when a build fetches a package that names it."
          : "Not prefetched for builds: prefetch.packages.enabled is false.";
    }
    if (learned == null || learned.requests() == 0) {
      return "Until a client has asked for it, it can be prefetched only as part of a page.";
    }
    return learned.prefetchable()
        ? "Not kept fresh: %s. Once expired, it can be prefetched %s."
            .formatted(
                learned.refreshNote(),
                stored.handling().repository() != null && settings.prefetch().packages().enabled()
                    ? "for a build"
                    : "as a likely link or as part of a page")
        : "Not prefetched: its last answer could not be stored, or may not be prefetched.";
  }

  private static String onGuess(GuessNote guess) {
    String why = " for a build, because of %s (guess: %s)".formatted(guess.namedBy(), guess.kind());
    return switch (guess.fate()) {
      case FETCHED -> "Prefetched" + why + ".";
      case THROTTLED ->
          "Foreseen" + why + ", but the origin answered 429, which pauses prefetches to it.";
      case FAILED -> "Foreseen" + why + ", but its prefetch brought nothing that could be kept.";
      case PENDING ->
          "Foreseen"
              + why
              + ", but not prefetched so far: the build asked first, or the waste limit, a busy link or a 429 held it back.";
      case STOPPED -> "Foreseen" + why + ", but not prefetched: too few such guesses were used.";
    };
  }

  /** The rules that match, and what they come to. */
  static @Nullable String onRules(Description stored) {
    if (stored.rulePatterns().isEmpty()) {
      return null;
    }
    Handling handling = stored.handling();
    List<String> effects = new ArrayList<>();
    if (handling.ttlSeconds() != Handling.NO_TTL) {
      effects.add("ttl " + Words.time((double) handling.ttlSeconds()));
    }
    if (handling.maxTtlSeconds() != Handling.NO_TTL) {
      effects.add("max-ttl " + Words.time((double) handling.maxTtlSeconds()));
    }
    addIf(handling.repository() != null, "repository", effects);
    addIf(handling.immutable(), "immutable", effects);
    addIf(handling.reloadable(), "reloadable", effects);
    addIf(handling.bypass(), "bypass", effects);
    addIf(handling.followsRedirects(), "follow-redirects", effects);
    addIf(handling.sharesAuthorized(), "share-authorized", effects);
    addIf(!handling.prefetchable(), "no prefetch", effects);
    addIf(!handling.vary().isEmpty(), "vary " + String.join(" ", handling.vary()), effects);
    addIf(handling.group() != null, "in a group", effects);
    String patterns = String.join(" and ", stored.rulePatterns());
    return effects.isEmpty() ? patterns : patterns + " (" + String.join(", ", effects) + ")";
  }

  private static void addIf(boolean holds, String effect, List<String> effects) {
    if (holds) {
      effects.add(effect);
    }
  }
}
