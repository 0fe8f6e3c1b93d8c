package io.forefetch.proxy.prefetch;

import io.forefetch.config.PrefetchSettings;
import io.forefetch.engine.api.AnsweredBy;
import io.forefetch.engine.api.ClientRequest;
import io.forefetch.engine.api.EngineLimits;
import io.forefetch.engine.api.PrefetchEngine;
import io.forefetch.engine.api.RequestKind;
import io.forefetch.engine.api.RequestKinds;
import io.forefetch.engine.api.Retrieval;
import io.forefetch.proxy.access.Destination;
import io.forefetch.proxy.caching.Handling;
import io.forefetch.proxy.fetch.FetchReport;
import io.forefetch.proxy.fetch.FetchWatcher;
import io.forefetch.proxy.http.Fields;
import io.forefetch.proxy.http.Names;
import io.forefetch.proxy.http.Request;
import io.forefetch.proxy.http.Response;
import io.forefetch.proxy.http.Url;
import io.forefetch.proxy.server.AdmittedRequest;
import io.forefetch.proxy.server.ExchangeRecord;
import io.forefetch.proxy.server.TrafficObserver;
import io.netty.buffer.ByteBuf;
import io.netty.util.AsciiString;
import io.netty.util.concurrent.FastThreadLocal;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Turns clients' requests into the engine's events, doing as little as it can on the event loops.
 */
final class TrafficEvents implements TrafficObserver {
  private static final AsciiString LEGACY_PURPOSE = AsciiString.cached("Purpose");

  private final PrefetchContext context;
  private final PrefetchEngine hintSource;
  private final ClientIds clientIds;
  private final FastThreadLocal<EventSampler> samplers =
      new FastThreadLocal<>() {
        @Override
        protected EventSampler initialValue() {
          return new EventSampler();
        }
      };

  TrafficEvents(PrefetchContext context, PrefetchEngine hintSource, ClientIds clientIds) {

    this.context = context;
    this.hintSource = hintSource;
    this.clientIds = clientIds;
  }

  @Override
  public void started(AdmittedRequest admitted, Handling handling, long nowMillis) {
    Request request = admitted.request();
    if (handling.repository() != null && isOfABuild(request)) {
      context.builds().requested(clientIds.of(admitted), admitted, handling, nowMillis);
    }
    if (context.settings().enabled()
        && RequestKinds.isNavigation(
            request.fields().first(Names.SEC_FETCH_DEST), request.fields().first(Names.ACCEPT))
        && request.isGet()
        && samplers.get().weight() > 0
        && isLearnedFrom(request)) {
      String client = clientIds.of(admitted);
      String url = request.url().toString();
      OrderCause cause = OrderCause.of(admitted);
      context.engine().tellNow(engine -> engine.pageStarted(nowMillis, client, url, cause));
    }
  }

  @Override
  public FetchWatcher watch(AdmittedRequest admitted) {
    if (isOfABuild(admitted.request())) {
      context.builds().missed(clientIds.of(admitted), admitted);
      return new DemandWatcher(admitted, 1);
    }
    return context.settings().enabled() && isLearnedFrom(admitted.request())
        ? new DemandWatcher(admitted, samplers.get().weight())
        : FetchWatcher.NONE;
  }

  @Override
  public void finished(AdmittedRequest admitted, ExchangeRecord record) {
    if (!context.settings().enabled()) {
      return;
    }
    if (isOfABuild(admitted.request())) {
      context.builds().finished(clientIds.of(admitted), admitted, record);
    }
    EventSampler sampler = samplers.get();
    sampler.count(record.startMillis());
    int count = record.prefetched() ? 1 : sampler.weight();
    AnsweredBy answer = count == 0 ? null : answer(record);
    if (answer == null || !isLearnedFrom(admitted.request())) {
      return;
    }
    Fields fields = admitted.request().fields();
    RequestKind kind =
        RequestKinds.of(
            fields.first(Names.SEC_FETCH_DEST),
            fields.first(Names.ACCEPT),
            record.status(),
            record.contentType());
    Url referrer = Url.parseOrNull(record.referer());
    ClientRequest request =
        new ClientRequest(
            context.cache().clock().millis(),
            clientIds.of(admitted),
            record.url(),
            referrer == null || !isShortEnough(referrer) ? null : referrer.toString(),
            kind,
            answer,
            record.prefetched(),
            record.bodyBytes() * count,
            count,
            OrderCause.of(admitted));
    if (record.prefetched()) {
      Url url = admitted.request().url();
      context.engine().tell(unused -> context.refusals().used(url));
    }
    if (kind == RequestKind.NAVIGATION && count == 1) {
      context.engine().tellNow(engine -> engine.requestFinished(request));
    } else {
      context.engine().tell(engine -> engine.requestFinished(request));
    }
  }

  @Override
  public @Nullable String hints(AdmittedRequest admitted, @Nullable String contentType) {
    PrefetchSettings current = context.settings();
    if (!current.links().hints()
        || !current.enabled()
        || !admitted.request().isGet()
        || !RequestKinds.isPage(contentType)
        || !isLearnedFrom(admitted.request())) {
      return null;
    }
    String links =
        hintSource.hints(clientIds.of(admitted), admitted.request().url().toString()).stream()
            .filter(url -> url.chars().noneMatch(c -> c == '<' || c == '>'))
            .map(url -> "<" + url + ">; rel=prefetch")
            .collect(Collectors.joining(", "));
    return links.isEmpty() ? null : links;
  }

  private boolean isOfABuild(Request request) {
    return context.builds().follows(request.fields()) && isLearnedFrom(request);
  }

  /** A browser's or another proxy's own prefetch says nothing about what is wanted. */
  static boolean isLearnedFrom(Request request) {
    return isShortEnough(request.url())
        && !request.fields().has(Names.SEC_PURPOSE)
        && !request.fields().has(LEGACY_PURPOSE);
  }

  static boolean isShortEnough(Url url) {
    return url.toString().length() <= EngineLimits.MAX_URL_LENGTH;
  }

  static @Nullable AnsweredBy answer(ExchangeRecord record) {
    return switch (record.result()) {
      case HIT, STALE -> AnsweredBy.HIT;
      case REVALIDATED -> AnsweredBy.VALIDATED;
      case PARTIAL -> record.prefetched() ? AnsweredBy.HIT : AnsweredBy.MISS;
      case MISS -> AnsweredBy.MISS;
      case PASS -> record.status() == 304 ? AnsweredBy.MISS : AnsweredBy.UNCACHEABLE;
      case TUNNEL, DENIED, ERROR -> null;
    };
  }

  /**
   * Reports a fetch made for a client. One for an object in repeated use is never left out of the
   * sample.
   */
  private final class DemandWatcher implements FetchWatcher {
    private final AdmittedRequest admitted;
    private final int weight;
    private final FetchWatcher scan;

    DemandWatcher(AdmittedRequest admitted, int weight) {
      this.admitted = admitted;
      this.weight = weight;
      OrderCause cause = weight > 0 ? OrderCause.of(admitted) : null;
      scan =
          cause == null
              ? FetchWatcher.NONE
              : context.scans().watch(admitted.request(), cause, clientIds.of(admitted), null);
    }

    @Override
    public void onHead(Response head, Destination from) {
      if (weight > 0) {
        context.zones().remember(admitted.request().url().origin(), from.zone());
        scan.onHead(head, from);
      }
    }

    @Override
    public void onContent(ByteBuf content) {
      scan.onContent(content);
    }

    @Override
    public void onDone(FetchReport report) {
      scan.onDone(report);
      int count = report.entry() != null && report.entry().usage().uses() > 1 ? 1 : weight;
      if (count > 0 && report.ending() != FetchReport.Ending.NOT_SENT) {
        Retrieval retrieval =
            Retrievals.of(
                admitted.request().url(),
                report,
                report.originBytes() * count,
                context.cache().clock().millis());
        Url url = admitted.request().url();
        int status = report.head() == null ? 0 : report.head().status();
        context
            .engine()
            .tell(
                engine -> {
                  engine.demandRetrieved(retrieval);
                  if (status != 0) {
                    context
                        .refusals()
                        .demanded(retrieval.timeMillis(), url, status, retrieval.outcome());
                  }
                });
      }
    }
  }
}
