package io.forefetch.proxy.fetch;

import io.forefetch.proxy.caching.Handling;
import io.forefetch.proxy.caching.Plan;
import io.forefetch.proxy.caching.Planner;
import io.forefetch.proxy.caching.Reason;
import io.forefetch.proxy.caching.Rules;
import io.forefetch.proxy.fleet.Change;
import io.forefetch.proxy.fleet.Fleet;
import io.forefetch.proxy.fleet.Peers;
import io.forefetch.proxy.http.Origin;
import io.forefetch.proxy.http.Request;
import io.forefetch.proxy.http.Url;
import io.forefetch.proxy.store.Entry;
import io.forefetch.proxy.store.Store;
import io.forefetch.proxy.upstream.Origins;
import io.netty.channel.EventLoop;
import java.time.Clock;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentMap;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Starts fetches, and knows which are under way and which keys are not worth waiting on. */
public final class Fetches {
  private static final Logger LOG = LoggerFactory.getLogger(Fetches.class);

  final Store store;
  final Origins origins;
  final Peers peers;
  final Clock clock;
  final Mirrors mirrors;
  final SpentQuotas spentQuotas;

  private final ConcurrentMap<String, SharedFetch> byShareKey = new ConcurrentHashMap<>();
  private final RecentKeys uncacheable = new RecentKeys();
  private final RecentKeys awaitedInVain = new RecentKeys();
  private final RecentKeys misnaming = new RecentKeys();

  private final Strangers strangers;
  private final StandIns standIns;
  private final Supplier<Rules> rules;
  private final BooleanSupplier offline;
  private volatile Consumer<Url> onInvalidated = url -> {};
  private volatile Consumer<Handling> onReplaced = handling -> {};
  private volatile Consumer<String> onPackageKept = key -> {};

  public Fetches(
      Store store,
      Origins origins,
      Peers peers,
      Clock clock,
      Supplier<Rules> rules,
      BooleanSupplier offline) {
    this.peers = peers;
    this.rules = rules;
    this.offline = offline;
    this.store = store;
    this.origins = origins;
    this.clock = clock;
    mirrors = new Mirrors(clock);
    spentQuotas = new SpentQuotas(clock);
    strangers = new Strangers(this, origins, clock);
    standIns = new StandIns(clock);
  }

  public StandIns standIns() {
    return standIns;
  }

  public Strangers strangers() {
    return strangers;
  }

  /** A fetch that does nothing until it is begun, on {@code loop}. */
  public Fetch prepare(EventLoop loop, FetchJob job, Requester requester, FetchWatcher watcher) {
    return new Fetch(this, loop, job, requester, watcher);
  }

  /** As {@link Planner#plan}, but minding purges that this node may have missed. */
  public Plan plan(Request request, Entry stored, long nowMillis) {
    return stored.head().receivedMillis() < peers.fleet().doubtedBeforeMillis()
        ? Planner.planDoubted(request, stored, nowMillis)
        : Planner.plan(request, stored, nowMillis);
  }

  /** Whether the last response for this key could not be stored, not long ago. */
  public boolean isUncacheable(String key, long nowMillis) {
    return uncacheable.has(key, nowMillis);
  }

  /** Whether the last response for this key was slow to begin or for one client, not long ago. */
  public boolean isAwaitedInVain(String key, long nowMillis) {
    return awaitedInVain.has(key, nowMillis);
  }

  /** Whether it has just refused a client after prefetches, which the engine may never hear of. */
  public boolean hasSpentQuota(Origin origin) {
    return spentQuotas.isSpent(origin);
  }

  /** Hears of each URL that an unsafe request outdates. */
  public void onInvalidated(Consumer<Url> listener) {
    onInvalidated = listener;
  }

  /** Hears of each stored response that the origin has replaced with another. */
  public void onReplaced(Consumer<Handling> listener) {
    onReplaced = listener;
  }

  /** Hears the key of each response that is stored or confirmed for a repository. */
  public void onPackageKept(Consumer<String> listener) {
    onPackageKept = listener;
  }

  public boolean isOffline() {
    return offline.getAsBoolean();
  }

  void kept(Handling handling) {
    if (handling.repository() != null) {
      onPackageKept.accept(handling.key());
    }
  }

  void replaced(Handling handling) {
    onReplaced.accept(handling);
  }

  void invalidate(Url url) {
    String key = rules.get().key(url);
    invalidate(key);
    rules.get().otherSpellings(key).forEach(this::invalidate);
    onInvalidated.accept(url);
  }

  /** The origin sent other bytes than those that the URL names. */
  void mismatched(FetchJob job) {
    Url url = job.request().url();
    if (!misnaming.has(url.origin().toString(), clock.millis())) {
      misnaming.add(url.origin().toString(), clock.millis());
      LOG.warn(
          "{}{} does not have the hash that its name gives, and was not stored.",
          url.origin(),
          url.path());
    }
    strangers.refused(url, job.handling());
  }

  private void invalidate(String key) {
    Change change = Change.removeDiscreetly(key);
    Fleet told = change.key().length() <= Fleet.MAX_SHARED_KEY_CHARS ? peers.fleet() : Fleet.NONE;
    told.everywhere(change, () -> store.invalidate(key));
  }

  /** Some objections hold for everybody's request, unlike credentials or a passing error. */
  void notStored(String key, Reason objection, long nowMillis) {
    switch (objection) {
      case NO_STORE, PRIVATE, VARY_STAR, NO_LIFETIME, LIVE_STREAM ->
          uncacheable.add(key, nowMillis);
      case AUTHORIZATION, SET_COOKIE -> awaitedInVain.add(key, nowMillis);
      default -> {}
    }
  }

  void overdue(String key) {
    awaitedInVain.add(key, clock.millis());
  }

  void stored(String key) {
    uncacheable.remove(key);
    awaitedInVain.remove(key);
  }

  /** Null if the key was free and is now this fetch's; else the fetch that has it. */
  @Nullable SharedFetch lead(String shareKey, SharedFetch fetch) {
    while (true) {
      SharedFetch leader = byShareKey.putIfAbsent(shareKey, fetch);
      if (leader == null || !leader.takesNoNewcomers()) {
        return leader;
      }
      byShareKey.remove(shareKey, leader);
    }
  }

  /** A response for all takes the key from a fetch that has none to offer. */
  void takeLead(String shareKey, SharedFetch fetch) {
    byShareKey.merge(shareKey, fetch, (leader, own) -> leader.isFeeding() ? leader : own);
  }

  void retire(String shareKey, SharedFetch fetch) {
    byShareKey.remove(shareKey, fetch);
  }
}
