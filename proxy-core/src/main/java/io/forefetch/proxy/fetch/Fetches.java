package io.forefetch.proxy.fetch;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.forefetch.proxy.caching.Handling;
import io.forefetch.proxy.caching.Plan;
import io.forefetch.proxy.caching.Planner;
import io.forefetch.proxy.caching.Rules;
import io.forefetch.proxy.fleet.Change;
import io.forefetch.proxy.fleet.Fleet;
import io.forefetch.proxy.fleet.Peers;
import io.forefetch.proxy.http.Request;
import io.forefetch.proxy.http.Url;
import io.forefetch.proxy.store.Entry;
import io.forefetch.proxy.store.Store;
import io.forefetch.proxy.upstream.Origins;
import io.netty.channel.EventLoop;
import java.time.Clock;
import java.time.Duration;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentMap;
import java.util.concurrent.Semaphore;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Starts fetches, and knows which are under way and which keys are not worth waiting on. */
public final class Fetches {
  private static final long UNCACHEABLE_MILLIS = Duration.ofMinutes(2).toMillis();
  private static final long UNCACHEABLE_KEY_BYTES = 4 << 20;
  private static final int KEY_OVERHEAD_BYTES = 150;

  /**
   * Fetches whose clients have left are outside the limits on connections, so they have their own.
   */
  private static final int MAX_ORPHANS = 1024;

  final Store store;
  final Origins origins;
  final Peers peers;
  final Clock clock;

  private final ConcurrentMap<String, Fetch> byShareKey = new ConcurrentHashMap<>();
  private final Cache<String, Long> uncacheableUntil =
      Caffeine.newBuilder()
          .maximumWeight(UNCACHEABLE_KEY_BYTES)
          .<String, Long>weigher((key, until) -> KEY_OVERHEAD_BYTES + key.length())
          .executor(Runnable::run)
          .build();
  private final Semaphore orphanRoom = new Semaphore(MAX_ORPHANS);
  private final Supplier<Rules> rules;
  private final BooleanSupplier offline;
  private volatile Consumer<Url> onInvalidated = url -> {};
  private volatile Consumer<Handling> onReplaced = handling -> {};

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
  }

  /** A fetch that does nothing until it is begun, on {@code loop}. */
  public Fetch prepare(EventLoop loop, Job job, Requester requester, FetchWatcher watcher) {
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
    Long until = uncacheableUntil.getIfPresent(key);
    return until != null && nowMillis < until;
  }

  /** Hears of each URL that an unsafe request outdates. */
  public void onInvalidated(Consumer<Url> listener) {
    onInvalidated = listener;
  }

  /** Hears of each stored response that the origin has replaced with another. */
  public void onReplaced(Consumer<Handling> listener) {
    onReplaced = listener;
  }

  public boolean isOffline() {
    return offline.getAsBoolean();
  }

  boolean adoptOrphan() {
    return orphanRoom.tryAcquire();
  }

  void orphanEnded() {
    orphanRoom.release();
  }

  void replaced(Handling handling) {
    onReplaced.accept(handling);
  }

  void invalidate(Url url) {
    String key = rules.get().key(url);
    Fleet told = key.length() <= Fleet.MAX_SHARED_KEY_CHARS ? peers.fleet() : Fleet.NONE;
    told.everywhere(Change.remove(key), () -> store.invalidate(key));
    onInvalidated.accept(url);
  }

  void rememberUncacheable(String key, long nowMillis) {
    if (!isUncacheable(key, nowMillis + UNCACHEABLE_MILLIS / 2)) {
      uncacheableUntil.put(key, nowMillis + UNCACHEABLE_MILLIS);
    }
  }

  void forgetUncacheable(String key) {
    uncacheableUntil.invalidate(key);
  }

  /** Null if the key was free and is now this fetch's; else the fetch that has it. */
  @Nullable Fetch lead(String shareKey, Fetch fetch) {
    while (true) {
      Fetch leader = byShareKey.putIfAbsent(shareKey, fetch);
      if (leader == null || !leader.isOutdated()) {
        return leader;
      }
      byShareKey.remove(shareKey, leader);
    }
  }

  void retire(String shareKey, Fetch fetch) {
    byShareKey.remove(shareKey, fetch);
  }
}
