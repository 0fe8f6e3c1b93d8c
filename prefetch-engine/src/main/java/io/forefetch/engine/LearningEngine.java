package io.forefetch.engine;

import io.forefetch.config.PrefetchSettings;
import io.forefetch.engine.api.AnsweredBy;
import io.forefetch.engine.api.ClientRequest;
import io.forefetch.engine.api.Counts;
import io.forefetch.engine.api.Discovery;
import io.forefetch.engine.api.EngineHost;
import io.forefetch.engine.api.EngineLimits;
import io.forefetch.engine.api.EngineStatus;
import io.forefetch.engine.api.FleetWaste;
import io.forefetch.engine.api.LearnedRow;
import io.forefetch.engine.api.NamedPackage;
import io.forefetch.engine.api.Order;
import io.forefetch.engine.api.Outcome;
import io.forefetch.engine.api.PrefetchEngine;
import io.forefetch.engine.api.RequestKind;
import io.forefetch.engine.api.Retrieval;
import io.forefetch.engine.api.Source;
import io.forefetch.engine.api.Trigger;
import io.forefetch.engine.api.UrlReport;
import io.forefetch.engine.budget.Dispatcher;
import io.forefetch.engine.budget.Ledger;
import io.forefetch.engine.budget.WasteBudget;
import io.forefetch.engine.predictor.Predictor;
import io.forefetch.engine.predictor.PredictorContext;
import io.forefetch.engine.predictor.StatusDraft;
import io.forefetch.engine.predictor.UrlReportDraft;
import io.forefetch.engine.stats.ClientState;
import io.forefetch.engine.stats.Rows;
import io.forefetch.engine.stats.Statistics;
import io.forefetch.engine.stats.UrlStats;
import io.forefetch.engine.stats.Urls;
import java.io.DataInput;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The engine: passes each event to the statistics and the predictors, then releases what may start.
 */
public final class LearningEngine implements PrefetchEngine {
  private final EngineHost host;
  private final Statistics statistics;
  private final WasteBudget budget;
  private final Ledger ledger;
  private final Dispatcher dispatcher;
  private final List<Predictor> predictors;
  private @Nullable CountsBatch batch;
  private volatile PrefetchSettings settings;
  private long latestMillis;

  /** The seed drives the jitter of refreshes, which is all that is random. */
  public LearningEngine(PrefetchSettings initial, EngineLimits limits, EngineHost host, long seed) {
    this(Predictors.ALL, initial, limits, host, seed);
  }

  LearningEngine(
      List<Function<PredictorContext, Predictor>> registry,
      PrefetchSettings initial,
      EngineLimits limits,
      EngineHost host,
      long seed) {
    this.host = host;
    settings = initial;
    Supplier<PrefetchSettings> current = () -> settings;
    statistics = new Statistics(current, limits);
    budget = new WasteBudget(current);
    ledger = new Ledger(budget, statistics, host, limits);
    dispatcher = new Dispatcher(current, statistics, budget, ledger, host);
    PredictorContext context =
        new PredictorContext(current, limits, statistics, dispatcher, budget, host, seed);
    predictors = registry.stream().map(line -> line.apply(context)).toList();
    statistics.urls().onEviction((url, stats) -> predictors.forEach(each -> each.forget(stats)));
  }

  @Override
  public void pageStarted(long nowMillis, String client, String url, @Nullable Object context) {
    if (Urls.tracked(url)) {
      Trigger visit = new Trigger(client, url, 1, 0, context);
      ClientState state = statistics.client(client);
      arrive(nowMillis, visit, state);
      predictors.forEach(each -> each.pageStarted(nowMillis, visit, state));
    }
    release(nowMillis);
  }

  @Override
  public void requestFinished(ClientRequest request) {
    if (!Urls.tracked(request.url())) {
      return;
    }
    long now = request.timeMillis();
    ClientState client = statistics.client(request.client());
    UrlStats stats = statistics.requested(request, client);
    settlePrefetch(request);
    if (batch != null) {
      batch.requested(request);
    }
    if (request.answer() != AnsweredBy.HIT) {
      dispatcher.cancel(request.url());
    }
    boolean claimed = false;
    for (Predictor each : predictors) {
      each.accessed(now, stats);
      claimed |= each.requested(request, client);
    }
    if (!claimed) {
      learnBrowsing(request, client);
    }
    release(now);
  }

  @Override
  public void demandRetrieved(Retrieval retrieval) {
    budget.demanded(retrieval.timeMillis(), retrieval.bytesMoved());
    learn(retrieval, true, false);
    release(retrieval.timeMillis());
  }

  @Override
  public void orderFinished(long orderId, Retrieval retrieval) {
    Order order = dispatcher.inFlight(orderId);
    if (order != null) {
      learn(retrieval, dispatcher.isDemand(orderId), order.source() == Source.REFRESH);
      dispatcher.finished(orderId, retrieval);
    }
    release(retrieval.timeMillis());
  }

  @Override
  public void orderNotNeeded(long nowMillis, long orderId) {
    dispatcher.notNeeded(orderId);
    release(nowMillis);
  }

  @Override
  public void orderJoined(long nowMillis, long orderId) {
    dispatcher.joined(nowMillis, orderId);
    release(nowMillis);
  }

  @Override
  public void discovered(Discovery discovery) {
    long now = discovery.timeMillis();
    String url = discovery.documentUrl();
    if (discovery.document() == Discovery.Document.PAGE
        && discovery.cause() == null
        && Urls.tracked(url)) {
      ClientState client = statistics.client(discovery.client());
      if (!client.visited(url)) {
        arrive(now, new Trigger(discovery.client(), url, 1, 0, discovery.context()), client);
      }
    }
    predictors.forEach(each -> each.discovered(discovery));
    release(now);
  }

  @Override
  public void packageNamed(NamedPackage named) {
    predictors.forEach(each -> each.packageNamed(named));
    release(named.timeMillis());
  }

  @Override
  public void copyRemoved(long nowMillis, String url) {
    ledger.copyRemoved(url);
    dispatcher.cancel(url);
    UrlStats stats = statistics.urls().peek(url);
    if (stats != null) {
      predictors.forEach(each -> each.forget(stats));
      stats.copyRemoved();
    }
  }

  @Override
  public void uplinkSampled(long nowMillis, long demandBytes, long prefetchBytes) {
    latestMillis = nowMillis;
    statistics.uplink().sample(nowMillis, demandBytes, prefetchBytes);
  }

  @Override
  public void tick(long nowMillis) {
    ledger.tick(nowMillis);
    dispatcher.tick(nowMillis);
    predictors.forEach(each -> each.tick(nowMillis));
    release(nowMillis);
  }

  @Override
  public long nextDueMillis() {
    long due = Math.min(ledger.nextDueMillis(), dispatcher.nextDueMillis());
    for (Predictor each : predictors) {
      due = Math.min(due, each.nextDueMillis());
    }
    return Math.max(latestMillis, due);
  }

  @Override
  public List<String> hints(String client, String pageUrl) {
    return predictors.stream().flatMap(each -> each.hints(client, pageUrl).stream()).toList();
  }

  @Override
  public EngineStatus status() {
    StatusDraft draft = new StatusDraft();
    predictors.forEach(each -> each.report(latestMillis, draft));
    return new EngineStatus(
        dispatcher.accounts(predictors.stream().map(Predictor::source).distinct().toList()),
        budget.status(),
        statistics.uplink().status(latestMillis),
        draft.linkThreshold,
        draft.refresh,
        new EngineStatus.Tracked(
            statistics.urls().size(),
            draft.pages,
            statistics.clients().size(),
            statistics.originCount(),
            dispatcher.queued(),
            ledger.shareBytes()));
  }

  @Override
  public Optional<UrlReport> inspect(String url) {
    UrlStats stats = statistics.urls().peek(url);
    if (stats == null) {
      return Optional.empty();
    }
    UrlReportDraft draft = new UrlReportDraft();
    predictors.forEach(each -> each.explain(latestMillis, stats, draft));
    return Optional.of(
        new UrlReport(
            url,
            stats.access().requests(),
            stats.access().perSecond(latestMillis),
            stats.sizeBytes(),
            stats.lifetimeMillis() / 1000.0,
            stats.updateIntervalSeconds(),
            stats.retrievalSeconds(),
            stats.prefetchable(),
            draft.refresh,
            draft.refreshNote,
            draft.pageViews,
            draft.links,
            draft.subresources));
  }

  @Override
  public void reconfigure(PrefetchSettings changed) {
    if (!changed.equals(settings)) {
      settings = changed;
      dispatcher.cancelAll();
      predictors.forEach(each -> each.reconfigure(latestMillis));
    }
  }

  @Override
  public void fleetChanged(FleetWaste fleet) {
    budget.fleetChanged(fleet);
    batch = fleet.nodes() == 1 ? null : batch == null ? new CountsBatch() : batch;
  }

  @Override
  public Counts takeCounts() {
    return (batch == null ? new CountsBatch() : batch).take(statistics.urls());
  }

  @Override
  public void merge(long nowMillis, Counts counts) {
    counts
        .requests()
        .forEach(
            (url, count) -> {
              UrlStats stats = statistics.requestedElsewhere(nowMillis, url, count);
              predictors.forEach(each -> each.accessed(nowMillis, stats));
            });
    counts
        .views()
        .forEach(
            (page, count) -> {
              statistics.viewedElsewhere(page);
              predictors.forEach(each -> each.viewedElsewhere(nowMillis, page, count));
            });
    for (Counts.Clicks link : counts.clicks()) {
      predictors.forEach(each -> each.followedElsewhere(nowMillis, link));
      Counts.Target target = link.target();
      if (target != null) {
        statistics.targetedElsewhere(nowMillis, link.url(), target);
      }
    }
  }

  @Override
  public void servedToPeer(ClientRequest request) {
    settlePrefetch(request);
    UrlStats stats = statistics.urls().peek(request.url());
    if (stats != null) {
      stats.served(request);
    }
  }

  @Override
  public void export(Consumer<LearnedRow> sink) {
    statistics.export(sink);
    predictors.forEach(each -> each.export(sink));
  }

  @Override
  public boolean restore(LearnedRow row) {
    try {
      DataInput in = Rows.open(row);
      boolean taken = statistics.restore(row.kind(), row.key(), in);
      for (Predictor each : predictors) {
        taken = taken || each.restore(row.kind(), row.key(), in);
      }
      return taken;
    } catch (IOException unreadable) {
      return false;
    }
  }

  private void settlePrefetch(ClientRequest request) {
    if (ledger.requested(request)) {
      dispatcher.budgetFreed();
    } else if (request.prefetched()) {
      dispatcher.hitBeforeEnd(request.timeMillis(), request.url());
    }
  }

  private void learnBrowsing(ClientRequest request, ClientState client) {
    long now = request.timeMillis();
    String url = request.url();
    String named = request.referrer();
    String referrer = named == null ? null : client.referringPage(named, url);
    if (request.kind() == RequestKind.SUBRESOURCE) {
      predictors.forEach(each -> each.partRequested(request, referrer, client));
      return;
    }
    if (referrer != null && !referrer.equals(url)) {
      if (batch != null) {
        batch.followed(referrer, request);
        // Another node may have served the page, and not have said so yet.
        predictors.forEach(each -> each.viewedElsewhere(now, referrer, 0));
      }
      host.requestedFrom(referrer, request);
      predictors.forEach(each -> each.linkFollowed(referrer, request, client));
    }
    if (request.kind() == RequestKind.NAVIGATION) {
      if (batch != null) {
        batch.viewed(request);
      }
      if (!client.wasAnnounced(now, url)) {
        arrive(now, new Trigger(request.client(), url, 1, 0, request.context()), client);
      }
      client.loaded(now, url);
      for (Predictor viewer : predictors) {
        for (Trigger next : viewer.pageViewed(request, client)) {
          predictors.forEach(each -> each.pageExpected(now, next));
        }
      }
    }
  }

  private void arrive(long nowMillis, Trigger visit, ClientState client) {
    dispatcher.cancelFor(visit.client());
    client.arrive(nowMillis, visit.page(), !statistics.uplink().crowded(nowMillis));
    statistics.clients().reweigh(visit.client());
    predictors.forEach(each -> each.pageEntered(nowMillis, visit, client));
  }

  private void learn(Retrieval retrieval, boolean demanded, boolean refresh) {
    UrlStats before = refresh ? statistics.urls().peek(retrieval.url()) : null;
    long freshUntilBefore = before == null ? Long.MIN_VALUE : before.freshUntilMillis();
    UrlStats stats = statistics.retrieved(retrieval, demanded);
    if (stats != null) {
      if (retrieval.outcome() instanceof Outcome.Stored
          && stats.freshUntilMillis() <= freshUntilBefore) {
        stats.refreshWasFutile();
      }
      predictors.forEach(each -> each.retrieved(retrieval.timeMillis(), stats));
    }
  }

  private void release(long nowMillis) {
    latestMillis = nowMillis;
    dispatcher.release(nowMillis);
  }
}
