package io.forefetch.proxy.fetch;

import static java.util.Objects.requireNonNull;

import io.forefetch.proxy.access.Destination;
import io.forefetch.proxy.caching.Invalidation;
import io.forefetch.proxy.caching.Reason;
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
import io.forefetch.proxy.upstream.OriginCall;
import io.forefetch.proxy.upstream.OriginListener;
import io.netty.buffer.ByteBuf;
import io.netty.channel.EventLoop;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One request to the origin, and what becomes of its response. It runs on one event loop. */
public final class Fetch {
  /** Reasons that hold for everybody's request, unlike credentials or a passing error. */
  private static final Set<Reason> LASTING_OBJECTIONS =
      Set.of(Reason.NO_STORE, Reason.PRIVATE, Reason.VARY_STAR, Reason.NO_LIFETIME);

  private final Fetches fetches;
  private final EventLoop loop;
  private final Job job;
  private final FetchWatcher watcher;
  private final Route route;
  private final Waiters waiters = new Waiters();
  private final AtomicBoolean joined = new AtomicBoolean();
  private @Nullable Requester requester;
  private volatile @Nullable Ticket ticket;
  private volatile Arrival.@Nullable InStore inStore;
  private @Nullable Response head;
  private @Nullable Fill fill;

  private long firstByteNanos;
  private boolean running;
  private boolean orphaned;

  Fetch(Fetches fetches, EventLoop loop, Job job, Requester requester, FetchWatcher watcher) {
    this.fetches = fetches;
    this.loop = loop;
    this.job = job;
    this.requester = requester;
    this.watcher = watcher;
    route = new Route(fetches, loop, job, new Events(), this::isSpeculative);
  }

  /**
   * Sends the request and returns true, unless the job is shared and its work is being or has just
   * been done by another. Then {@code waiter}, if there is one, is told the outcome on any thread.
   */
  public boolean begin(@Nullable Consumer<Shared> waiter) {
    String shareKey = job.shareKey();
    if (shareKey != null) {
      Fetch leader = fetches.lead(shareKey, this);
      if (leader != null || wasJustStored(shareKey)) {
        if (waiter != null) {
          (leader != null ? leader : this).join(waiter, loop);
        }
        return false;
      }
    }
    running = true;
    if (job.base() != null) {
      job.base().retain();
    }
    if (job.kind() != Job.Kind.PASS) {
      ticket = fetches.store.ticket(job.key());
    }
    route.start();
    return true;
  }

  /** Null unless the response came from another node. */
  public @Nullable OwnerAnswer ownerAnswer() {
    return route.ownerAnswer();
  }

  /** Where the response was first had from. Known once a head has arrived. */
  public Destination source() {
    return route.source();
  }

  /** For sending the request's body, pausing a passing response, or taking over after a 101. */
  public OriginCall call() {
    return route.call();
  }

  /** The requester has no more use for it. It goes on if others may still have. */
  public void leave() {
    requester = null;
    if (head == null && job.shareKey() != null && running && !orphaned) {
      orphaned = fetches.adoptOrphan();
    }
    boolean forTheStore = head == null ? orphaned : inStore != null;
    if (!forTheStore) {
      end(
          head == null ? FetchReport.Ending.DESERTED : FetchReport.Ending.NOT_STORABLE,
          Shared.Nothing.GO_ALONE);
    }
  }

  /** Whether what it brings was invalidated meanwhile, or is not being kept for latecomers. */
  boolean isOutdated() {
    Ticket own = ticket;
    Arrival.InStore arrival = inStore;
    return (own != null && own.isVoid()) || (arrival != null && !arrival.entry().body().isKept());
  }

  private void join(Consumer<Shared> waiter, EventLoop waitersLoop) {
    if (job.speculation() != null && !joined.getAndSet(true)) {
      watcher.onJoined();
    }
    waiters.add(waiter, waitersLoop);
  }

  /** A fetch that ended between the lookup and now has left its result in the store. */
  private boolean wasJustStored(String shareKey) {
    Entry current = fetches.store.peek(job.key()).select(job.request().fields(), job.reach());
    if (current == null) {
      return false;
    }
    current.release();
    if (current == job.base() || job.kind() == Job.Kind.COMPLETE) {
      return false;
    }
    fetches.retire(shareKey, this);
    waiters.settle(Shared.Nothing.START_OVER);
    return true;
  }

  private boolean isSpeculative() {
    return job.speculation() != null && !joined.get();
  }

  private void headArrived(Response received) {
    long now = fetches.clock.millis();
    firstByteNanos = call().nanosSinceSent();
    Response dated =
        received.fields().has(Names.DATE)
            ? received
            : received.withFields(received.fields().with(Names.DATE, HttpDates.format(now)));
    head = dated;
    Invalidation.causedBy(job.request(), dated).forEach(fetches::invalidate);
    if (ticket == null && job.request().method().equals("POST")) {
      // Taken after the invalidation that this very request causes.
      ticket = fetches.store.ticket(job.key());
    }
    Ticket own = ticket;
    Timing timing = new Timing(now - TimeUnit.NANOSECONDS.toMillis(firstByteNanos), now);
    Arrival arrival =
        new Intake(
                fetches.store,
                job,
                dated,
                timing,
                source(),
                ownerAnswer(),
                own == null ? 0 : own.sequence())
            .judge();
    watcher.onHead(dated, route.lastHop());
    if (arrival instanceof Arrival.InStore stored) {
      beginStoring(stored, requireNonNull(own));
    } else {
      passOn(arrival, now);
    }
  }

  private void beginStoring(Arrival.InStore arrival, Ticket own) {
    inStore = arrival;
    Entry entry = arrival.entry();
    Job.Speculation speculation = job.speculation();
    if (speculation != null && isSpeculative() && exceeds(speculation, arrival)) {
      end(FetchReport.Ending.OVER_LIMIT, Shared.Nothing.START_OVER);
      if (requester != null) {
        requester.onFailure(
            new Failure(ProxyError.NOT_STORED, "The prefetch was not worth keeping."));
      }
      return;
    }
    boolean shareable = arrival.objection() == null && !own.isVoid();
    if (shareable) {
      fetches.forgetUncacheable(job.key());
      if (speculation != null) {
        entry.usage().prefetchedFor(speculation.usefulFromMillis());
      } else if (job.kind() != Job.Kind.COMPLETE) {
        entry.usage().forgetPrefetch();
      }
    }
    boolean bodyFollows = !arrival.sameBody() || arrival.part() != null;
    // A client that has its whole answer with the head may ask again at once.
    if (shareable && (!bodyFollows || entry.length() == 0)) {
      own.commit(entry, job.request().fields());
    }
    if (bodyFollows) {
      fill = new Fill(fetches.store, arrival, own, job.request().fields(), this::resumeSoon);
    }
    waiters.settle(shareable ? new Shared.Fetched(entry, arrival.originStatus()) : notShared());
    Requester told = requester;
    requester = null;
    if (told != null) {
      told.onArrival(arrival);
    }
  }

  /** A head is worth having only if the rest can be joined to it later. */
  private boolean exceeds(Job.Speculation limits, Arrival.InStore arrival) {
    boolean wantedPart = job.request().fields().has(Names.RANGE) && arrival.originStatus() != 304;
    boolean uselessPart =
        wantedPart && arrival.part() != null && arrival.entry().head().strongValidator() == null;
    return uselessPart || requireNonNull(head).bodyLength() > limits.maxBytes();
  }

  private void passOn(Arrival arrival, long now) {
    if (arrival instanceof Arrival.Passing passing
        && job.kind() != Job.Kind.PASS
        && job.speculation() == null
        && LASTING_OBJECTIONS.contains(passing.reason())) {
      fetches.rememberUncacheable(job.key(), now);
    }
    retire();
    waiters.settle(notShared());
    Requester told = requester;
    if (told == null || arrival instanceof Arrival.Mismatch) {
      end(
          arrival instanceof Arrival.Mismatch
              ? FetchReport.Ending.FAILED
              : FetchReport.Ending.NOT_STORABLE,
          notShared());
    }
    if (told != null) {
      told.onArrival(arrival);
    }
  }

  /** What a prefetch was told says nothing about what a client will be. */
  private Shared notShared() {
    return job.speculation() != null ? Shared.Nothing.START_OVER : Shared.Nothing.GO_ALONE;
  }

  private void store(Fill into, ByteBuf content) {
    int arrivals = waiters.arrivals();
    if (!into.append(content, waiters.areOnTheirWay())) {
      end(FetchReport.Ending.STORED, Shared.Nothing.START_OVER);
      return;
    }
    FetchReport.Ending givenUp = reasonToGiveUp(into);
    if (givenUp != null && waiters.closeIfStill(arrivals)) {
      end(givenUp, Shared.Nothing.START_OVER);
    } else {
      call().setPaused(into.isBackedUp());
    }
  }

  private FetchReport.@Nullable Ending reasonToGiveUp(Fill into) {
    Job.Speculation speculation = job.speculation();
    if (speculation != null && isSpeculative() && into.writtenBytes() > speculation.maxBytes()) {
      return FetchReport.Ending.OVER_LIMIT;
    }
    boolean wantedForItself = (isSpeculative() && !job.reach().forPeer()) || job.background();
    return into.isDeserted(wantedForItself) ? FetchReport.Ending.DESERTED : null;
  }

  private void resumeSoon() {
    Loops.run(loop, () -> call().setPaused(fill != null && fill.isBackedUp()));
  }

  private void retire() {
    if (job.shareKey() != null) {
      fetches.retire(job.shareKey(), this);
    }
  }

  private void end(FetchReport.Ending ending, Shared forWaiters) {
    end(
        ending,
        forWaiters,
        ending == FetchReport.Ending.FAILED ? BodyWriter.Ending.FAILED : BodyWriter.Ending.STOPPED);
  }

  private void end(FetchReport.Ending ending, Shared forWaiters, BodyWriter.Ending bodyEnding) {
    if (!running) {
      return;
    }
    running = false;
    call().abort();
    if (orphaned) {
      fetches.orphanEnded();
    }
    long totalNanos = call().nanosSinceSent();
    Arrival.InStore arrival = inStore;
    boolean kept =
        fill != null
            ? fill.finish(bodyEnding, TimeUnit.NANOSECONDS.toMillis(totalNanos))
            : arrival != null && arrival.objection() == null;
    if (kept && fill != null && job.isChangedBy(requireNonNull(arrival))) {
      fetches.replaced(job.handling());
    }
    fill = null;
    // After the commit, so that a newcomer finds either this fetch or its result.
    retire();
    waiters.settle(forWaiters);
    FetchReport.Ending reported =
        ending == FetchReport.Ending.STORED && !kept ? FetchReport.Ending.NOT_STORABLE : ending;
    watcher.onDone(
        new FetchReport(
            reported,
            head,
            arrival == null ? null : arrival.entry(),
            ownerAnswer(),
            call().receivedBytes(),
            firstByteNanos,
            totalNanos));
    Ticket own = ticket;
    if (own != null) {
      own.close();
    }
    if (arrival != null) {
      arrival.entry().release();
    }
    if (job.base() != null) {
      job.base().release();
    }
  }

  private final class Events implements OriginListener {
    @Override
    public void onWritable() {
      if (requester != null) {
        requester.onUploadRoom();
      }
    }

    @Override
    public void onInterim(Response interim) {
      watcher.onHead(interim, route.lastHop());
      if (requester != null) {
        requester.onInterim(interim);
      }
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
      call().countAsPrefetch(isSpeculative());
      watcher.onContent(content);
      if (requester != null) {
        requester.onContent(content);
        return;
      }
      try {
        if (fill != null) {
          store(fill, content);
        }
      } finally {
        content.release();
      }
    }

    @Override
    public void onPause() {
      if (requester != null) {
        requester.onPause();
      }
    }

    @Override
    public void onEnd(Fields trailers) {
      if (fill != null && fill.isShort()) {
        end(FetchReport.Ending.FAILED, Shared.Nothing.START_OVER);
        return;
      }
      end(
          inStore != null ? FetchReport.Ending.STORED : FetchReport.Ending.NOT_STORABLE,
          Shared.Nothing.START_OVER,
          BodyWriter.Ending.ENDED);
      if (requester != null) {
        requester.onEnd(trailers);
      }
    }

    @Override
    public void onFailure(Failure failure) {
      boolean refused = failure.error().isRefusal();
      boolean holdsForAll = head == null && !refused && job.speculation() == null;
      end(
          refused ? FetchReport.Ending.NOT_SENT : FetchReport.Ending.FAILED,
          holdsForAll ? new Shared.Failed(failure) : Shared.Nothing.START_OVER);
      if (requester != null) {
        requester.onFailure(failure);
      }
    }
  }
}
