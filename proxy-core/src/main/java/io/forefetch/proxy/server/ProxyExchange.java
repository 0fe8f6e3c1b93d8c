package io.forefetch.proxy.server;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.forefetch.proxy.caching.Answer;
import io.forefetch.proxy.caching.CacheResult;
import io.forefetch.proxy.caching.Plan;
import io.forefetch.proxy.caching.Planner;
import io.forefetch.proxy.caching.Reason;
import io.forefetch.proxy.caching.Variant;
import io.forefetch.proxy.fetch.AnonymousTokens;
import io.forefetch.proxy.fetch.Arrival;
import io.forefetch.proxy.fetch.CacheContext;
import io.forefetch.proxy.fetch.Fetch;
import io.forefetch.proxy.fetch.FetchJob;
import io.forefetch.proxy.fetch.FetchWatcher;
import io.forefetch.proxy.fetch.Fetches;
import io.forefetch.proxy.fetch.Requester;
import io.forefetch.proxy.fetch.WaitOutcome;
import io.forefetch.proxy.http.ByteRange;
import io.forefetch.proxy.http.Failure;
import io.forefetch.proxy.http.Fields;
import io.forefetch.proxy.http.ProxyError;
import io.forefetch.proxy.http.Request;
import io.forefetch.proxy.http.Response;
import io.forefetch.proxy.store.Entry;
import io.netty.buffer.ByteBuf;
import io.netty.util.concurrent.Future;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** Answers one request: looks it up, follows the plan, and delivers or relays the response. */
final class ProxyExchange implements Exchange, Requester {
  /** For the resource, its variant and a missing range; after that a request goes by itself. */
  private static final int MAX_WAITS = 3;

  /** A client that closes its side this soon after its request has only finished asking. */
  private static final long HALF_CLOSE_MILLIS = 20;

  private sealed interface State {}

  private enum Idle implements State {
    LOOKING_UP,
    DONE
  }

  /** For the head of another's fetch. */
  private record Waiting(FetchJob job) implements State {}

  /** For the head of its own. One that it has waited for too long may still come first. */
  private record Fetching(FetchJob job, Fetch fetch) implements State {}

  private record Relaying(Fetch fetch) implements State {}

  /** From the store. {@code ownMiss} is whether the body is that of its own plain fetch. */
  private record Delivering(Delivery delivery, boolean ownMiss) implements State {}

  private final CacheContext cache;
  private final AdmittedRequest admitted;
  private final Reply reply;
  private final Disposition disposition;
  private final Inquiry inquiry;
  private final StoreLookup lookup;

  private State state = Idle.LOOKING_UP;

  /** The stored response under consideration, retained. */
  private @Nullable Entry entry;

  private @Nullable Variant knownVariant;
  private @Nullable Future<?> patience;
  private int waitsLeft = MAX_WAITS;
  private long sentMillis = Long.MAX_VALUE;
  private boolean hungUp;

  private ProxyExchange(CacheContext cache, AdmittedRequest admitted, Reply reply) {
    this.cache = cache;
    this.admitted = admitted;
    this.reply = reply;
    disposition = reply.disposition;
    inquiry = new Inquiry(admitted, cache.rules().get(), cache.fetches());
    lookup = new StoreLookup(cache, inquiry, reply, this::found);
  }

  static void start(CacheContext cache, AdmittedRequest admitted, Reply reply) {
    ProxyExchange exchange = new ProxyExchange(cache, admitted, reply);
    reply.continueWith(exchange);
    exchange.begin(reply.startMillis);
  }

  @Override
  public boolean acceptsContent() {
    Fetch fetch = ownFetch();
    return request().hasBody() && fetch != null && fetch.call().canTakeBody();
  }

  @Override
  public void onContent(ByteBuf content) {
    requireNonNull(ownFetch()).call().sendBody(content);
  }

  @Override
  public void onEnd(Fields trailers) {
    Fetch fetch = ownFetch();
    if (fetch != null) {
      fetch.call().endBody(trailers);
    }
  }

  @Override
  public void onWritable() {
    if (state instanceof Delivering delivering) {
      delivering.delivery().pump();
    } else if (state instanceof Relaying relaying) {
      relaying.fetch().call().setPaused(false);
    }
  }

  @Override
  public void onHangUp() {
    hungUp = now() - HALF_CLOSE_MILLIS > sentMillis;
    Fetch fetch = ownFetch();
    if (hungUp && fetch != null) {
      fetch.hangUp();
    }
  }

  @Override
  public void release() {
    moveTo(Idle.DONE);
    consider(null);
  }

  private void begin(long now) {
    Reason bypass = inquiry.handling().bypass() ? Reason.BYPASS_RULE : Planner.bypass(request());
    if (bypass == null) {
      reply.observer().started(admitted, inquiry.handling(), now);
      inquiry.disguiseIfAlike();
      lookup.startAfterWitness();
    } else if (inquiry.planWithout(bypass, now) instanceof Plan.Unavailable unavailable) {
      follow(unavailable, now);
    } else {
      send(FetchJob.pass(inquiry.handling(), request(), admitted.reach()), bypass);
    }
  }

  private void found(@Nullable Entry selected, @Nullable Variant anyVariant, long now) {
    consider(selected);
    knownVariant = anyVariant != null ? anyVariant : knownVariant;
    if (inquiry.triesNextSpelling(selected)) {
      consider(null);
      lookup.start(now);
    } else if (selected == null) {
      Reason why = anyVariant == null ? Reason.NOT_STORED : Reason.OTHER_VARIANT;
      follow(inquiry.planWithout(why, now), now);
    } else if (inquiry.needsOwnAnswer(selected)) {
      askAsSent(selected.head().status());
    } else {
      Plan plan = inquiry.planWith(selected, now);
      if (plan == null) {
        askWithoutStored(Reason.OTHER_VARIANT);
      } else {
        follow(plan, now);
      }
    }
  }

  private void follow(Plan plan, long now) {
    if (plan instanceof Plan.Serve || plan instanceof Plan.ServeAndValidate) {
      if (plan instanceof Plan.ServeAndValidate) {
        FetchJob job = inquiry.backgroundValidation(stored());
        cache
            .fetches()
            .prepare(admitted.loop(), job, Requester.NOBODY, reply.observer().watch(admitted))
            .begin(null);
      }
      disposition.served(plan.reason());
      serveStored(null, now);
    } else if (plan instanceof Plan.Unavailable) {
      disposition.reason = plan.reason();
      fail(new Failure(ProxyError.NOT_STORED, plan.reason().explanation()));
    } else if (plan instanceof Plan.Complete rest && inquiry.startsWithPrefetch(rest, stored())) {
      disposition.forwarded = plan.reason();
      disposition.set(CacheResult.PARTIAL, plan.reason());
      serveStored(rest.gap(), now);
    } else {
      FetchJob job = inquiry.jobFor(plan, entry);
      send(inquiry.mayShare(job, entry, now) ? job.shared(knownVariant) : job, plan.reason());
    }
  }

  private void send(FetchJob job, Reason why) {
    disposition.forward(why);
    FetchWatcher watcher = request().isGet() ? reply.observer().watch(admitted) : FetchWatcher.NONE;
    Fetches fetches = cache.fetches();
    Fetch fetch =
        fetches.prepare(
            admitted.loop(),
            job,
            this,
            watcher.and(fetches.strangers().watch(job, admitted.loop())));
    moveTo(new Fetching(job, fetch));
    fetch.call().continueLogin(reply.connection.pendingLogin);
    if (waitsLeft == 0 || job.shareKey() == null || fetches.isAwaitedInVain(inquiry.key(), now())) {
      fetch.beginAlone();
    } else if (!fetch.begin(outcome -> reply.resume(() -> waited(outcome), outcome::discard))) {
      moveTo(new Waiting(job));
      waitsLeft--;
    }
    sentMillis = now();
    if (ownFetch() == fetch && Recourse.whenSlow(inquiry, entry) != Recourse.NONE) {
      Duration time =
          fetches.standIns().patience(request().url().origin(), cache.origins().responseTimeout());
      patience = reply.resumeAfter(time, () -> doWithout(fetch));
    }
  }

  private void doWithout(Fetch slow) {
    Recourse recourse = Recourse.whenSlow(inquiry, entry);
    if (recourse == Recourse.STALE_COPY) {
      cache.fetches().standIns().patienceEnded(request().url().origin());
      slow.detach();
    }
    takes(recourse, Reason.ORIGIN_UNREACHABLE, 0);
  }

  private void waited(WaitOutcome outcome) {
    FetchJob job =
        state instanceof Waiting waiting
            ? waiting.job()
            : state instanceof Fetching racing && answersAtOnce(outcome) ? racing.job() : null;
    if (job == null) {
      outcome.discard();
      return;
    }
    moveTo(Idle.LOOKING_UP);
    if (hungUp && !answersAtOnce(outcome)) {
      outcome.discard();
      abort();
    } else if (outcome == WaitOutcome.Nothing.OVERDUE) {
      waitsLeft = 0;
      send(job, requireNonNull(disposition.forwarded));
    } else if (outcome instanceof WaitOutcome.Fetched fetched && inquiry.fits(fetched.entry())) {
      disposition.collapsed = true;
      disposition.fetched(job, fetched.originStatus());
      // If this one will not do, neither will the next client's, unless only a range is missing.
      waitsLeft = fetched.entry().head().freshness().isFresh(now()) ? waitsLeft : 0;
      found(fetched.entry(), fetched.entry().head().variant(), now());
    } else {
      if (outcome instanceof WaitOutcome.Fetched other) {
        knownVariant = other.entry().head().variant();
      }
      outcome.discard();
      waitsLeft = outcome == WaitOutcome.Nothing.GO_ALONE ? 0 : waitsLeft;
      lookup.start(now());
    }
  }

  private boolean answersAtOnce(WaitOutcome outcome) {
    return outcome instanceof WaitOutcome.Fetched fetched
        && inquiry.fits(fetched.entry())
        && inquiry.planWith(fetched.entry(), now()) instanceof Plan.Serve
        && !inquiry.needsOwnAnswer(fetched.entry());
  }

  @Override
  public void onUploadRoom() {
    reply.stream.readOn();
  }

  @Override
  public void onInterim(Response interim) {
    reply.stream.interim(interim);
  }

  @Override
  public void onArrival(Arrival arrival) {
    Fetching own = (Fetching) state;
    if (arrival instanceof Arrival.InStore inStore) {
      serveFetched(own, inStore);
    } else if (arrival instanceof Arrival.Passing passing) {
      pass(own, passing);
    } else {
      askWithoutStored(Reason.NOT_STORED);
    }
  }

  @Override
  public void onResponseContent(ByteBuf content) {
    reply.stream.content(content);
    if (state instanceof Relaying relaying && !reply.stream.isWritable()) {
      relaying.fetch().call().setPaused(true);
      reply.stream.flush();
    }
  }

  @Override
  public void onPause() {
    reply.stream.flush();
  }

  @Override
  public void onResponseEnd(Fields trailers) {
    reply.stream.end(trailers);
  }

  @Override
  public void onFailure(Failure failure) {
    if (hungUp || !(state instanceof Fetching failed)) {
      abort();
    } else if (!takes(
        Recourse.after(failure, inquiry, entry, now()), Reason.ORIGIN_UNREACHABLE, 0)) {
      // RFC 9111 section 5.2.2.2.
      boolean needsValidation =
          failure.error().isOriginTrouble()
              && entry != null
              && failed.job().kind() != FetchJob.Kind.COMPLETE
              && !entry.head().freshness().isFresh(now());
      String why = failure.explanation() + " The stored copy may not be used without asking.";
      fail(needsValidation ? new Failure(ProxyError.CANNOT_VALIDATE, why) : failure);
    }
  }

  /** False if there is none. {@code status} is what the origin answered, or 0. */
  private boolean takes(Recourse recourse, Reason whyStale, int status) {
    if (recourse != Recourse.NONE) {
      moveTo(Idle.DONE);
    }
    switch (recourse) {
      case STALE_COPY -> {
        cache.fetches().standIns().stoodIn(request().url(), inquiry.handling());
        disposition.set(CacheResult.STALE, whyStale);
        serveStored(null, now());
      }
      case PLACEHOLDER_TOKEN -> {
        byte[] body = AnonymousTokens.placeholder();
        disposition.set(CacheResult.STALE, Reason.PLACEHOLDER_TOKEN);
        reply.own(Response.of(200, AnonymousTokens.PLACEHOLDER_FIELDS, body.length), body);
      }
      case ASK_AS_SENT -> askAsSent(status);
      case NONE -> {}
    }
    return recourse != Recourse.NONE;
  }

  private void pass(Fetching own, Arrival.Passing answer) {
    long now = now();
    Response head = answer.head();
    disposition.originStatus = head.status();
    if (takes(Recourse.after(answer, inquiry, entry, now), Reason.STALE_IF_ERROR, head.status())) {
      return;
    }
    if (answer.isSuccess() && request().method().equals("PUT")) {
      cache.fetches().standIns().uploaded(request().url());
    }
    consider(null);
    moveTo(new Relaying(own.fetch()));
    boolean bypassed = own.job().kind() == FetchJob.Kind.PASS;
    disposition.set(
        CacheResult.PASS, bypassed ? requireNonNull(disposition.forwarded) : answer.reason());
    disposition.source = own.fetch().source();
    disposition.adopt(own.fetch().ownerAnswer());
    if (head.status() == 101) {
      Tunnel.upgrade(cache, reply, head, own.fetch());
    } else {
      reply.head(request().isHead() ? head.asAnswerToHead() : head, now);
    }
  }

  private void serveFetched(Fetching own, Arrival.InStore arrival) {
    if (inquiry.needsOwnAnswer(arrival.entry())) {
      askAsSent(arrival.entry().head().status());
      return;
    }
    consider(arrival.entry().retain());
    FetchJob job = own.job();
    disposition.fetched(job, arrival.originStatus());
    disposition.set(
        request().isHead() && arrival.sameBody() ? CacheResult.REVALIDATED : disposition.result,
        requireNonNullElse(arrival.objection(), disposition.reason));
    disposition.adopt(job.kind() == FetchJob.Kind.COMPLETE ? null : own.fetch().ownerAnswer());
    boolean ownMiss =
        job.kind() == FetchJob.Kind.MISS && job.base() == null && !disposition.collapsed;
    Delivery delivery = deliver(StoredAnswer.fetched(request(), job, arrival), ownMiss, now());
    if (delivery != null) {
      delivery.startAfterThisRead();
    }
  }

  private void serveStored(@Nullable ByteRange gapToFetch, long now) {
    Answer answer = Answer.to(request(), stored());
    Delivery delivery = deliver(new StoredAnswer(request(), stored(), answer, null), false, now);
    if (delivery != null) {
      delivery.start(gapToFetch);
    }
  }

  /** Null if the whole response was at hand, and has been sent. */
  private @Nullable Delivery deliver(StoredAnswer answer, boolean ownMiss, long now) {
    Entry stored = answer.entry();
    moveTo(Idle.DONE);
    disposition.answerFrom(stored, request().isGet() && stored.usage().claimPrefetch(now));
    cache.store().countUse(stored, now);
    stored.answers(request().fields(), cache.store());
    if (answer.sendIfAtHand(reply, now)) {
      return null;
    }
    Delivery delivery = new Delivery(cache, reply, answer, this::storedProvedUnusable);
    moveTo(new Delivering(delivery, ownMiss));
    return delivery;
  }

  private void storedProvedUnusable() {
    boolean ownMiss = ((Delivering) state).ownMiss();
    moveTo(Idle.LOOKING_UP);
    cache.store().remove(stored());
    disposition.freshness = null;
    disposition.prefetched = false;
    if (ownMiss) {
      fail(new Failure(ProxyError.RESPONSE_INCOMPLETE, "The origin's response broke off."));
    } else {
      askWithoutStored(Reason.NOT_STORED);
    }
  }

  private void askAsSent(int strangersStatus) {
    inquiry.dropDisguise(strangersStatus);
    askWithoutStored(Reason.NOT_STORED);
  }

  private void askWithoutStored(Reason why) {
    moveTo(Idle.LOOKING_UP);
    waitsLeft = 0;
    inquiry.returnToOwnKey();
    consider(null);
    follow(inquiry.planWithout(why, now()), now());
  }

  private void fail(Failure failure) {
    moveTo(Idle.DONE);
    reply.fail(failure);
  }

  private void abort() {
    moveTo(Idle.DONE);
    reply.stream.abort();
  }

  /** Lets go of what the last state held, but for a fetch that goes on to be relayed. */
  private void moveTo(State next) {
    State last = state;
    Fetch left = next instanceof Relaying ? null : ownFetch();
    state = next;
    if (patience != null) {
      patience.cancel(false);
    }
    if (left != null) {
      left.leave();
    } else if (last instanceof Delivering delivering) {
      delivering.delivery().release();
    }
  }

  private @Nullable Fetch ownFetch() {
    if (state instanceof Fetching fetching) {
      return fetching.fetch();
    }
    return state instanceof Relaying relaying ? relaying.fetch() : null;
  }

  private void consider(@Nullable Entry retained) {
    if (entry != null) {
      entry.release();
    }
    entry = retained;
  }

  private Entry stored() {
    return requireNonNull(entry);
  }

  private Request request() {
    return inquiry.request();
  }

  private long now() {
    return cache.clock().millis();
  }
}
