package io.forefetch.proxy.prefetch;

import static java.util.Objects.requireNonNull;

import io.forefetch.engine.api.Order;
import io.forefetch.engine.api.Retrieval;
import io.forefetch.engine.api.Source;
import io.forefetch.proxy.access.Destination;
import io.forefetch.proxy.access.Reach;
import io.forefetch.proxy.builds.Errand;
import io.forefetch.proxy.caching.Handling;
import io.forefetch.proxy.caching.Plan;
import io.forefetch.proxy.caching.Planner;
import io.forefetch.proxy.caching.Reason;
import io.forefetch.proxy.fetch.FetchJob;
import io.forefetch.proxy.fetch.FetchReport;
import io.forefetch.proxy.fetch.FetchWatcher;
import io.forefetch.proxy.fetch.Requester;
import io.forefetch.proxy.fleet.OwnerAnswer;
import io.forefetch.proxy.http.Fields;
import io.forefetch.proxy.http.Loops;
import io.forefetch.proxy.http.Names;
import io.forefetch.proxy.http.Request;
import io.forefetch.proxy.http.Response;
import io.forefetch.proxy.http.Url;
import io.forefetch.proxy.store.Entry;
import io.netty.buffer.ByteBuf;
import io.netty.channel.EventLoop;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Carries out one order, on one event loop: a fetch for each variant that needs one, in turn. */
final class Prefetch implements FetchWatcher {
  /** One variant to fetch. Its stored copy, if any, is retained. */
  record Target(Fields fields, Reach reach, @Nullable Entry stored) {}

  private final PrefetchContext context;
  private final Order order;
  private final Url url;
  private final EventLoop loop;
  private final Deque<Target> targets;

  private FetchWatcher scan = FetchWatcher.NONE;
  private @Nullable FetchReport firstReport;
  private long movedBytes;

  Prefetch(PrefetchContext context, Order order, Url url, EventLoop loop, List<Target> targets) {
    this.context = context;
    this.order = order;
    this.url = url;
    this.loop = loop;
    this.targets = new ArrayDeque<>(targets);
  }

  /** Starts on the next variant, or ends the order. */
  void proceed() {
    for (Target target; (target = targets.poll()) != null; ) {
      boolean begun = begin(target);
      if (target.stored() != null) {
        target.stored().release();
      }
      if (begun) {
        return;
      }
    }
    long now = context.cache().clock().millis();
    long id = order.id();
    Retrieval retrieval =
        firstReport == null ? null : Retrievals.of(url, firstReport, movedBytes, now);
    if (retrieval != null
        && order.source().ordersUnvisited()
        && isAnswered(requireNonNull(firstReport))) {
      context
          .engine()
          .tellSurely(unused -> context.refusals().prefetched(now, url, retrieval.outcome()));
    }
    context
        .engine()
        .tellSurely(
            retrieval == null
                ? engine -> engine.orderNotNeeded(now, id)
                : engine -> engine.orderFinished(id, retrieval));
  }

  @Override
  public void onHead(Response head, Destination from) {
    context.zones().remember(url.origin(), from.zone());
    scan.onHead(head, from);
  }

  @Override
  public void onContent(ByteBuf content) {
    scan.onContent(content);
  }

  @Override
  public void onJoined() {
    long now = context.cache().clock().millis();
    context.engine().tellSurely(engine -> engine.orderJoined(now, order.id()));
  }

  @Override
  public void onDone(FetchReport report) {
    scan.onDone(report);
    if (order.context() instanceof Errand errand) {
      errand.onEnd().accept(report);
    }
    OwnerAnswer owner = report.owner();
    movedBytes += owner == null || owner.usedUplink() ? report.receivedBytes() : 0;
    if (firstReport == null && report.ending() != FetchReport.Ending.NOT_SENT) {
      firstReport = report;
    }
    Loops.run(loop, this::proceed);
  }

  /** A broken connection says nothing about the URL. */
  private static boolean isAnswered(FetchReport report) {
    return report.head() != null && report.ending() != FetchReport.Ending.FAILED;
  }

  private boolean begin(Target target) {
    long now = context.cache().clock().millis();
    Entry stored = target.stored();
    Fields fields =
        order.partial()
            ? target.fields().with(Names.RANGE, "bytes=0-" + (order.headBytes() - 1))
            : target.fields();
    Request request = Request.get(url, fields);
    Plan plan = stored == null ? new Plan.Forward(Reason.NOT_STORED) : plan(request, stored, now);
    Handling handling = context.cache().rules().get().handling(url, fields);
    if (plan == null || handling.bypass() || !handling.prefetchable()) {
      return false;
    }
    // Until the stored copy expires, a hit owes nothing to this fetch.
    long usefulFromMillis =
        stored == null || plan instanceof Plan.Complete
            ? now
            : stored.head().freshness().expiresMillis();
    FetchJob job =
        FetchJob.of(plan, handling, request, stored, target.reach())
            .shared(stored == null ? null : stored.head().variant())
            .speculative(
                new FetchJob.Speculation(
                    order.partial() ? bytes -> bytes <= order.headBytes() : order.mayMove(),
                    usefulFromMillis));
    scan =
        order.context() instanceof OrderCause cause
            ? context.scans().watch(request, cause, "", order)
            : FetchWatcher.NONE;
    boolean sent = context.cache().fetches().prepare(loop, job, Requester.NOBODY, this).begin(null);
    if (sent && order.context() instanceof Errand errand) {
      errand.onSent().run();
      // The build's own next request must not find every connection taken.
      context.cache().origins().connectAhead(loop, url.origin(), target.reach(), 1);
    }
    return sent;
  }

  /** Null if the stored copy will do. A refresh plans for the moment when it no longer will. */
  private @Nullable Plan plan(Request request, Entry stored, long now) {
    long when =
        order.source() == Source.REFRESH
            ? Math.max(now, stored.head().freshness().expiresMillis())
            : now;
    Plan plan = Planner.plan(request, stored, when);
    if (plan instanceof Plan.ServeAndValidate) {
      return new Plan.Validate(Reason.EXPIRED);
    }
    return plan instanceof Plan.Serve ? null : plan;
  }
}
