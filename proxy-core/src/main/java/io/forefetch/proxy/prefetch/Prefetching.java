package io.forefetch.proxy.prefetch;

import io.forefetch.config.CacheSettings;
import io.forefetch.config.PrefetchSettings;
import io.forefetch.engine.LearningEngine;
import io.forefetch.engine.api.Counts;
import io.forefetch.engine.api.EngineLimits;
import io.forefetch.engine.api.EngineStatus;
import io.forefetch.engine.api.FleetWaste;
import io.forefetch.engine.api.PrefetchEngine;
import io.forefetch.engine.api.UrlReport;
import io.forefetch.proxy.builds.BuildMemory;
import io.forefetch.proxy.builds.Builds;
import io.forefetch.proxy.builds.GuessNote;
import io.forefetch.proxy.fetch.CacheContext;
import io.forefetch.proxy.fetch.FetchReport;
import io.forefetch.proxy.http.Url;
import io.forefetch.proxy.server.TrafficObserver;
import io.forefetch.proxy.store.LearnedStore;
import io.forefetch.proxy.tls.Tls;
import io.netty.channel.EventLoopGroup;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The engine, running in the live proxy. */
public final class Prefetching {

  private final PrefetchContext context;
  private final EventLoopGroup loops;
  private final TrafficObserver observer;
  private final TrafficObserver peerObserver;

  /** Without {@code saved}, nothing that is learned outlives the process. */
  public Prefetching(
      CacheContext cache, EventLoopGroup loops, Supplier<Tls> tls, @Nullable LearnedStore saved) {

    this.loops = loops;
    Supplier<PrefetchSettings> prefetch = () -> cache.settings().get().prefetch();
    CacheSettings sizes = cache.settings().get().cache();
    EngineLimits limits =
        EngineLimits.standard(
            Math.max(sizes.memory().bytes(), sizes.disk().bytes())
                / EngineLimits.UNUSED_SHARE_DIVISOR);
    Habits habits = new Habits();
    Manners manners = new Manners(habits);
    Refusals refusals = new Refusals();
    BuildMemory memory = new BuildMemory();
    LiveHost host =
        new LiveHost(this::context, cache, loops, manners, new PrefetchRequests(manners, habits));
    PrefetchEngine engine =
        new LearningEngine(prefetch.get(), limits, host, ThreadLocalRandom.current().nextLong());
    EngineThread thread =
        new EngineThread(
            engine,
            cache.clock(),
            cache.origins().meter(),
            new Snapshots(saved, List.of(manners, refusals, new SavedBuildMemory(memory))));
    context =
        new PrefetchContext(
            cache,
            thread,
            new OriginZones(cache),
            new Scans(prefetch, cache.clock(), thread, host, manners),
            new Builds(cache, memory, named -> thread.tellNow(each -> each.packageNamed(named))),
            refusals,
            tls);
    peerObserver = new PeerEvents(context);
    observer =
        new TrafficEvents(
            context, engine, new ClientIds(saved == null ? LearnedStore.newSalt() : saved.salt()));
  }

  public void start() {
    context.cache().fetches().onInvalidated(url -> copyRemoved(url.toString()));
    context.cache().fetches().onPackageKept(context.builds()::kept);
    var unused =
        loops.scheduleAtFixedRate(
            context.builds()::sweep, Builds.SWEEP_SECONDS, Builds.SWEEP_SECONDS, TimeUnit.SECONDS);
    context.engine().start();
  }

  public TrafficObserver observer() {
    return observer;
  }

  public TrafficObserver peerObserver() {
    return peerObserver;
  }

  public CompletableFuture<Counts> takeCounts() {
    return context.engine().ask(PrefetchEngine::takeCounts);
  }

  public void merge(Counts counts) {
    long now = context.cache().clock().millis();
    context.engine().tell(engine -> engine.merge(now, counts));
  }

  public void fleetChanged(FleetWaste fleet) {
    context.engine().tellSurely(engine -> engine.fleetChanged(fleet));
  }

  public EngineStatus status() {
    return context.engine().status();
  }

  public long droppedEvents() {
    return context.engine().droppedEvents();
  }

  public CompletableFuture<Optional<UrlReport>> inspect(Url url) {
    return context.engine().ask(engine -> engine.inspect(url.toString()));
  }

  public @Nullable GuessNote noteOn(Url url) {
    return context.builds().noteOn(url);
  }

  public void reconfigure(PrefetchSettings settings) {
    context.engine().tellSurely(engine -> engine.reconfigure(settings));
  }

  /** The operator wanted it, so it is demand, though no access. */
  public void warmed(Url url, FetchReport report) {
    if (context.settings().enabled()
        && report.ending() == FetchReport.Ending.STORED
        && TrafficEvents.isShortEnough(url)) {
      context.demanded(url, report, report.originBytes());
    }
  }

  public void copyRemoved(String url) {
    long now = context.cache().clock().millis();
    if (url.length() <= EngineLimits.MAX_URL_LENGTH) {
      context.engine().tell(engine -> engine.copyRemoved(now, url));
    }
  }

  /** Blocks while the statistics are saved, for that long at most. */
  public void stop(Duration patience) throws InterruptedException {
    context.scans().close();
    context.builds().stop(patience);
    context.engine().stop(patience);
  }

  private PrefetchContext context() {
    return context;
  }
}
