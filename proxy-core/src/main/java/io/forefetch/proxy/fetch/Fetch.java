package io.forefetch.proxy.fetch;

import static java.util.Objects.requireNonNull;

import io.forefetch.proxy.access.Destination;
import io.forefetch.proxy.caching.Invalidation;
import io.forefetch.proxy.caching.Repository;
import io.forefetch.proxy.caching.Timing;
import io.forefetch.proxy.fleet.OwnerAnswer;
import io.forefetch.proxy.http.Failure;
import io.forefetch.proxy.http.Fields;
import io.forefetch.proxy.http.HttpDates;
import io.forefetch.proxy.http.Loops;
import io.forefetch.proxy.http.Names;
import io.forefetch.proxy.http.ProxyError;
import io.forefetch.proxy.http.Response;
import io.forefetch.proxy.store.BodyWriter;
import io.forefetch.proxy.store.Entry;
import io.forefetch.proxy.store.Ticket;
import io.forefetch.proxy.upstream.CallControl;
import io.forefetch.proxy.upstream.OriginListener;
import io.netty.buffer.ByteBuf;
import io.netty.channel.EventLoop;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One request to the origin, and what becomes of its response. It runs on one event loop. */
public final class Fetch {
  private sealed interface State {}

  private enum Stage implements State {
    PREPARED,
    ASKING,
    ENDED
  }

  /** The response is not kept, or is yet to be judged. */
  private record Unkept(Response head) implements State {}

  /** {@code fill} is null if no body follows. */
  private record Storing(Response head, Arrival.InStore arrival, @Nullable Fill fill)
      implements State {}

  /** What has become of the requester. */
  private enum Interest {
    WAITING,
    HUNG_UP,
    /** It has left, or reads the response from the store. */
    LEFT,
    DETACHED
  }

  private final Fetches fetches;
  private final EventLoop loop;
  private final FetchJob job;
  private final FetchWatcher watcher;
  private final Route route;
  private final SharedFetch shared;

  private State state = Stage.PREPARED;
  private Interest interest = Interest.WAITING;
  private Requester requester;
  private long firstByteNanos;

  Fetch(Fetches fetches, EventLoop loop, FetchJob job, Requester requester, FetchWatcher watcher) {
    this.fetches = fetches;
    this.loop = loop;
    this.job = job;
    this.requester = requester;
    this.watcher = watcher;
    shared = new SharedFetch(fetches, job, watcher, () -> Loops.run(loop, this::checkOnHead));
    route = new Route(fetches, loop, job, new Events(), shared::isSpeculative);
  }

  /**
   * Sends the request and returns true, unless the job is shared and its work is being or has just
   * been done by another. Then {@code waiter}, if there is one, is told the outcome on any thread.
   */
  public boolean begin(@Nullable Consumer<WaitOutcome> waiter) {
    SharedFetch leader = shared.leadOrFollow();
    if (leader == null) {
      beginAlone();
    } else if (waiter != null) {
      leader.join(waiter, loop);
    }
    return leader == null;
  }

  /** Sends the request whoever else has. Others may still join once its response is for all. */
  public void beginAlone() {
    state = Stage.ASKING;
    if (job.base() != null) {
      job.base().retain();
    }
    if (job.kind() != FetchJob.Kind.PASS) {
      shared.ticket = fetches.store.ticket(job.key(), job.base());
    }
    route.start();
  }

  /** Null unless the response came from another node. */
  public @Nullable OwnerAnswer ownerAnswer() {
    return route.ownerAnswer();
  }

  /** Where the response was first had from. Known once a head has arrived. */
  public Destination source() {
    return route.source();
  }

  public CallControl call() {
    return route.call();
  }

  /** The requester has no more use for it. It goes on if others may still have. */
  public void leave() {
    if (interest != Interest.DETACHED) {
      dismiss(Interest.LEFT);
      endUnlessWanted();
    }
  }

  /** The requester has made do without it, and the next client is to find its result. */
  public void detach() {
    dismiss(Interest.DETACHED);
  }

  /**
   * The requester has closed its side, and has most likely gone. Unless others wait, the origin
   * gets to see that, so that it does not spend a message on a poll that nobody reads.
   */
  public void hangUp() {
    interest = interest == Interest.WAITING ? Interest.HUNG_UP : interest;
    if ((state == Stage.ASKING || state instanceof Unkept) && !shared.waiters.relyOnIt()) {
      shared.retire(WaitOutcome.Nothing.START_OVER);
      route.hangUp();
    }
  }

  private void dismiss(Interest how) {
    interest = interest == Interest.DETACHED ? interest : how;
    requester = Requester.NOBODY;
  }

  private void endUnlessWanted() {
    if (state == Stage.ASKING && !shared.waiters.relyOnIt()) {
      end(FetchReport.Ending.DESERTED, WaitOutcome.Nothing.START_OVER);
    } else if (state instanceof Unkept) {
      end(FetchReport.Ending.NOT_STORABLE, WaitOutcome.Nothing.START_OVER);
    }
  }

  private void checkOnHead() {
    if (state != Stage.ASKING) {
      return;
    }
    if (!shared.pace.isStalled()) {
      loop.schedule(this::checkOnHead, Pace.CHECK_MILLIS, TimeUnit.MILLISECONDS);
      return;
    }
    fetches.overdue(job.key());
    shared.waiters.declareOverdue();
    if (interest == Interest.HUNG_UP) {
      hangUp();
    } else if (interest != Interest.WAITING) {
      endUnlessWanted();
    }
  }

  private void headArrived(Response received) {
    long now = fetches.clock.millis();
    shared.pace.headArrived(now);
    firstByteNanos = route.call().nanosSinceSent();
    Response dated =
        received.fields().has(Names.DATE)
            ? received
            : received.withFields(received.fields().with(Names.DATE, HttpDates.format(now)));
    state = new Unkept(dated);
    Invalidation.causedBy(job.request(), dated).forEach(fetches::invalidate);
    if (shared.ticket == null && job.request().method().equals("POST")) {
      // Taken after the invalidation that this very request causes.
      shared.ticket = fetches.store.ticket(job.key(), null);
    }
    Ticket own = shared.ticket;
    Timing timing = new Timing(now - TimeUnit.NANOSECONDS.toMillis(firstByteNanos), now);
    Intake intake =
        new Intake(
            fetches.store,
            job,
            dated,
            timing,
            source(),
            ownerAnswer(),
            own == null ? 0 : own.sequence());
    Arrival arrival = intake.judge();
    Entry open = own == null ? null : intake.openRegistryRoot();
    if (open != null) {
      requireNonNull(own).commit(open, job.request().fields());
      open.release();
    }
    watcher.onHead(dated, route.lastHop());
    if (arrival instanceof Arrival.InStore stored) {
      beginStoring(dated, stored, requireNonNull(own));
    } else {
      passOn(arrival, now);
    }
  }

  private void beginStoring(Response head, Arrival.InStore arrival, Ticket own) {
    Entry entry = arrival.entry();
    state = new Storing(head, arrival, null);
    shared.entry = entry;
    FetchJob.Speculation speculation = job.speculation();
    if (speculation != null && shared.isSpeculative() && exceeds(speculation, head, arrival)) {
      end(FetchReport.Ending.OVER_LIMIT, WaitOutcome.Nothing.START_OVER);
      requester.onFailure(
          new Failure(ProxyError.NOT_STORED, "The prefetch was not worth keeping."));
      return;
    }
    boolean shareable = arrival.objection() == null && !own.isVoid();
    if (shareable) {
      fetches.stored(job.key());
      if (speculation != null) {
        entry.usage().prefetchedFor(speculation.usefulFromMillis());
      } else if (job.kind() != FetchJob.Kind.COMPLETE) {
        entry.usage().forgetPrefetch();
      }
    }
    boolean bodyFollows =
        !job.request().isHead() && (!arrival.sameBody() || arrival.part() != null);
    boolean surelyEmpty = entry.length() == 0 && job.expectedHash(entry.head().status()) == null;
    // A client that has its whole answer with the head may ask again at once.
    if (shareable && (!bodyFollows || surelyEmpty)) {
      own.commit(entry, job.request().fields());
    }
    if (bodyFollows) {
      Runnable onRoom = () -> Loops.run(loop, this::keepUpWithFill);
      state =
          new Storing(
              head, arrival, new Fill(fetches.store, job, arrival, own, shared.pace, onRoom));
    }
    shared.waiters.settle(
        shareable ? new WaitOutcome.Fetched(entry, arrival.originStatus()) : notShared());
    if (shareable && bodyFollows && job.shareKey() != null) {
      fetches.takeLead(job.shareKey(), shared);
    }
    Requester told = requester;
    dismiss(Interest.LEFT);
    told.onArrival(arrival);
  }

  /** A head is worth having only if the rest can be joined to it later. */
  private boolean exceeds(FetchJob.Speculation limits, Response head, Arrival.InStore arrival) {
    boolean wantedPart = job.request().fields().has(Names.RANGE) && arrival.originStatus() != 304;
    boolean uselessPart =
        wantedPart && arrival.part() != null && arrival.entry().head().strongValidator() == null;
    return uselessPart || !limits.mayMove().test(head.bodyLength());
  }

  private void passOn(Arrival arrival, long now) {
    if (arrival instanceof Arrival.Passing passing
        && job.kind() != FetchJob.Kind.PASS
        && job.speculation() == null) {
      fetches.notStored(job.key(), passing.reason(), now);
    }
    shared.retire(notShared());
    if (arrival instanceof Arrival.Mismatch) {
      end(FetchReport.Ending.FAILED, notShared());
    } else if (requester == Requester.NOBODY) {
      // A build with several repositories draws many of these, and each new connection takes round
      // trips.
      if (arrival instanceof Arrival.Passing passing
          && Repository.isAbsence(passing.head().status())) {
        route.discard();
      }
      end(FetchReport.Ending.NOT_STORABLE, notShared());
    }
    requester.onArrival(arrival);
  }

  /** What a prefetch was told says nothing about what a client will be. */
  private WaitOutcome notShared() {
    return job.speculation() != null
        ? WaitOutcome.Nothing.START_OVER
        : WaitOutcome.Nothing.GO_ALONE;
  }

  private void store(Fill into, ByteBuf content) {
    Waiters waiters = shared.waiters;
    int arrivals = waiters.arrivals();
    if (!into.append(content, waiters.areOnTheirWay())) {
      end(FetchReport.Ending.STORED, WaitOutcome.Nothing.START_OVER);
      return;
    }
    FetchReport.Ending givenUp = reasonToGiveUp(into);
    if (givenUp != null && waiters.closeIfStill(arrivals)) {
      end(givenUp, WaitOutcome.Nothing.START_OVER);
    } else {
      keepUpWithFill();
    }
  }

  private FetchReport.@Nullable Ending reasonToGiveUp(Fill into) {
    FetchJob.Speculation speculation = job.speculation();
    if (speculation != null
        && shared.isSpeculative()
        && !speculation.mayMove().test(into.writtenBytes())) {
      return FetchReport.Ending.OVER_LIMIT;
    }
    boolean wantedForItself =
        (shared.isSpeculative() && !job.reach().forPeer())
            || job.background()
            || interest == Interest.DETACHED;
    return into.isDeserted(wantedForItself) ? FetchReport.Ending.DESERTED : null;
  }

  private void keepUpWithFill() {
    Fill fill = fill();
    boolean backedUp = fill != null && fill.isBackedUp();
    shared.pace.setHeldUp(backedUp);
    call().setPaused(backedUp);
  }

  private @Nullable Fill fill() {
    return state instanceof Storing storing ? storing.fill() : null;
  }

  private void end(FetchReport.Ending ending, WaitOutcome forWaiters) {
    end(
        ending,
        forWaiters,
        ending == FetchReport.Ending.FAILED ? BodyWriter.Ending.FAILED : BodyWriter.Ending.STOPPED);
  }

  private void end(
      FetchReport.Ending ending, WaitOutcome forWaiters, BodyWriter.Ending bodyEnding) {
    State last = state;
    if (last == Stage.PREPARED || last == Stage.ENDED) {
      return;
    }
    state = Stage.ENDED;
    route.abort();
    long totalNanos = route.call().nanosSinceSent();
    if (last == Stage.ASKING
        && totalNanos > 0
        && !job.request().isSafe()
        && interest != Interest.WAITING) {
      // The origin may well have acted on it.
      fetches.invalidate(job.request().url());
    }
    boolean kept = last instanceof Storing storing && finish(storing, bodyEnding, totalNanos);
    // After the commit, so that a newcomer finds either this fetch or its result.
    shared.retire(forWaiters);
    if (kept) {
      fetches.kept(job.handling());
    }
    Entry entry = shared.entry;
    watcher.onDone(
        new FetchReport(
            ending == FetchReport.Ending.STORED && !kept ? FetchReport.Ending.NOT_STORABLE : ending,
            last instanceof Storing storing
                ? storing.head()
                : last instanceof Unkept unkept ? unkept.head() : null,
            entry,
            ownerAnswer(),
            route.call().receivedBytes(),
            firstByteNanos,
            totalNanos));
    Ticket own = shared.ticket;
    if (own != null) {
      own.close();
    }
    if (entry != null) {
      entry.release();
    }
    if (job.base() != null) {
      job.base().release();
    }
  }

  /** True if the response is now stored. */
  private boolean finish(Storing storing, BodyWriter.Ending ending, long totalNanos) {
    Fill fill = storing.fill();
    if (fill == null) {
      return storing.arrival().objection() == null;
    }
    boolean kept = fill.finish(ending, TimeUnit.NANOSECONDS.toMillis(totalNanos));
    if (kept && job.isChangedBy(storing.arrival())) {
      fetches.replaced(job.handling());
    }
    if (fill.hasWrongHash() && job.sighting() == null) {
      fetches.mismatched(job);
    }
    return kept;
  }

  private final class Events implements OriginListener {
    @Override
    public void onSent() {
      shared.pace.sent();
    }

    @Override
    public void onWritable() {
      requester.onUploadRoom();
    }

    @Override
    public void onInterim(Response interim) {
      watcher.onHead(interim, route.lastHop());
      requester.onInterim(interim);
    }

    @Override
    public void onHead(Response received) {
      try {
        Response answer = route.arrived(received);
        if (answer != null) {
          headArrived(answer);
        }
      } catch (Failure refused) {
        onFailure(refused);
      }
    }

    @Override
    public void onContent(ByteBuf content) {
      route.call().countAsPrefetch(shared.isSpeculative());
      watcher.onContent(content);
      Fill fill = fill();
      if (fill == null) {
        requester.onResponseContent(content);
        return;
      }
      try {
        store(fill, content);
      } finally {
        content.release();
      }
    }

    @Override
    public void onPause() {
      requester.onPause();
    }

    @Override
    public void onEnd(Fields trailers) {
      Fill fill = fill();
      if (fill != null && fill.isShort()) {
        end(FetchReport.Ending.FAILED, WaitOutcome.Nothing.START_OVER);
        return;
      }
      end(
          state instanceof Storing ? FetchReport.Ending.STORED : FetchReport.Ending.NOT_STORABLE,
          WaitOutcome.Nothing.START_OVER,
          BodyWriter.Ending.ENDED);
      requester.onResponseEnd(trailers);
    }

    @Override
    public void onFailure(Failure failure) {
      if (route.recovers(failure)) {
        return;
      }
      end(
          failure.error().isRefusal() ? FetchReport.Ending.NOT_SENT : FetchReport.Ending.FAILED,
          state == Stage.ASKING ? notShared() : WaitOutcome.Nothing.START_OVER);
      requester.onFailure(failure);
    }
  }
}
