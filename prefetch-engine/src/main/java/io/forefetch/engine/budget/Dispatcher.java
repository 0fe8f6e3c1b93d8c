package io.forefetch.engine.budget;

import io.forefetch.config.PrefetchSettings;
import io.forefetch.engine.api.Account;
import io.forefetch.engine.api.EngineHost;
import io.forefetch.engine.api.Order;
import io.forefetch.engine.api.Outcome;
import io.forefetch.engine.api.Retrieval;
import io.forefetch.engine.api.Source;
import io.forefetch.engine.api.Trigger;
import io.forefetch.engine.stats.ClientState;
import io.forefetch.engine.stats.Statistics;
import io.forefetch.engine.stats.UrlStats;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Turns proposals into orders, as far as the allowances permit, and sees each order to its end. */
public final class Dispatcher {
  private static final long RECHECK_MILLIS = 250;
  // An order unheard of for this long is charged in full, so that its place is not lost for good.
  private static final long LOST_MILLIS = 600_000;
  private static final long LOST_JOINED_MILLIS = 24 * 3_600_000L;

  private final Supplier<PrefetchSettings> settings;
  private final Statistics statistics;
  private final WasteBudget budget;
  private final Ledger ledger;
  private final EngineHost host;
  private final WaitingLine pageLine = new WaitingLine(Lane.PAGE);
  private final WaitingLine buildLine = new WaitingLine(Lane.BUILD);
  private final WaitingLine refreshLine = new WaitingLine(Lane.REFRESH);
  private final WaitingLine aheadLine = new WaitingLine(Lane.AHEAD);
  private final List<WaitingLine> lines = List.of(pageLine, buildLine, refreshLine, aheadLine);
  private final Map<Long, OrderInFlight> flights = new LinkedHashMap<>();
  private final Map<String, OrderInFlight> flightsByUrl = new HashMap<>();
  private long nextOrderId = 1;
  private long checkedMillis;
  private boolean changed;
  private boolean releasing;

  public Dispatcher(
      Supplier<PrefetchSettings> settings,
      Statistics statistics,
      WasteBudget budget,
      Ledger ledger,
      EngineHost host) {
    this.settings = settings;
    this.statistics = statistics;
    this.budget = budget;
    this.ledger = ledger;
    this.host = host;
  }

  /** Queues a proposal. Nothing reaches the host before {@link #release}. */
  public void offer(long nowMillis, Proposal proposal) {
    if (!settings.get().enabled() || flightsByUrl.containsKey(proposal.url())) {
      return;
    }
    WaitingLine line =
        switch (proposal.lane()) {
          case PAGE -> pageLine;
          case BUILD -> buildLine;
          case REFRESH -> refreshLine;
          case AHEAD -> aheadLine;
        };
    line.add(nowMillis, proposal);
    changed = true;
  }

  /** Only a build's proposals wait for that. */
  public void budgetFreed() {
    changed |= buildLine.size() > 0;
  }

  public boolean refreshQueueFull() {
    return refreshLine.full();
  }

  /** Drops what is queued on a client's behalf. */
  public void cancelFor(String client) {
    Predicate<WaitingLine.Waiting> theirs =
        waiting -> {
          Trigger trigger = waiting.proposal().trigger();
          return trigger != null && trigger.client().equals(client);
        };
    pageLine.removeIf(theirs);
    aheadLine.removeIf(theirs);
  }

  public void cancel(String url) {
    for (WaitingLine line : lines) {
      line.remove(url);
    }
  }

  public void cancelAll() {
    lines.forEach(line -> line.removeIf(waiting -> true));
  }

  /** Starts whatever may start. The host may end an order, and so call this, from within. */
  public void release(long nowMillis) {
    if (releasing) {
      return;
    }
    releasing = true;
    try {
      while (changed) {
        changed = false;
        for (WaitingLine line : lines) {
          release(nowMillis, line);
        }
      }
    } finally {
      releasing = false;
    }
  }

  public void tick(long nowMillis) {
    if (nowMillis >= checkedMillis && nowMillis < checkedMillis + RECHECK_MILLIS) {
      return;
    }
    checkedMillis = nowMillis;
    changed = queued() > 0;
    for (WaitingLine line : lines) {
      line.removeIf(waiting -> waiting.expiresMillis() <= nowMillis);
    }
    if (!flights.isEmpty() && oldest().startedMillis + LOST_MILLIS <= nowMillis) {
      for (OrderInFlight flight : List.copyOf(flights.values())) {
        long limitMillis = flight.joined ? LOST_JOINED_MILLIS : LOST_MILLIS;
        if (flight.startedMillis + limitMillis <= nowMillis) {
          ledger.failed(flight.order.source(), flight.joined ? 0 : flight.reservation.bytes());
          end(flight.order.id());
        }
      }
    }
  }

  public long nextDueMillis() {
    return queued() > 0 ? checkedMillis + RECHECK_MILLIS : Long.MAX_VALUE;
  }

  public void joined(long nowMillis, long orderId) {
    OrderInFlight flight = flights.get(orderId);
    if (flight != null && !flight.joined) {
      free(flight);
      flight.joined = true;
      flight.headStartMicros = Math.max(0, nowMillis - flight.startedMillis) * 1000;
    }
  }

  /** A prefetched hit was reported before the end of the order that made it. */
  public void hitBeforeEnd(long nowMillis, String url) {
    OrderInFlight flight = flightsByUrl.get(url);
    if (flight != null && flight.order.source() != Source.REFRESH) {
      joined(nowMillis, flight.order.id());
    }
  }

  /** Whether a client is waiting for this order. */
  public boolean isDemand(long orderId) {
    OrderInFlight flight = flights.get(orderId);
    return flight != null && flight.joined;
  }

  public void notNeeded(long orderId) {
    end(orderId);
  }

  public @Nullable Order inFlight(long orderId) {
    OrderInFlight flight = flights.get(orderId);
    return flight == null ? null : flight.order;
  }

  /** Books an order's result. */
  public void finished(long orderId, Retrieval retrieval) {
    OrderInFlight flight = flights.get(orderId);
    if (flight == null) {
      return;
    }
    Order order = flight.order;
    if (flight.joined) {
      long savedMicros = Math.min(flight.headStartMicros, retrieval.totalMicros());
      boolean stored = retrieval.outcome() instanceof Outcome.Stored;
      ledger.usedInFlight(order, retrieval, stored, savedMicros);
    } else if (retrieval.outcome() instanceof Outcome.Stored stored) {
      ledger.stored(order, retrieval, stored, flight.chanceOfUse);
    } else {
      ledger.failed(order.source(), retrieval.bytesMoved());
    }
    // Only now, or another order might grow into bytes that are neither reserved nor booked.
    end(orderId);
  }

  public int queued() {
    return pageLine.size() + buildLine.size() + refreshLine.size() + aheadLine.size();
  }

  public Map<Source, Account> accounts(List<Source> sources) {
    Map<Source, Account> accounts = new LinkedHashMap<>();
    for (Source source : sources) {
      long flying = flights.values().stream().filter(f -> f.order.source() == source).count();
      accounts.put(source, ledger.account(source, (int) flying));
    }
    return accounts;
  }

  private void release(long nowMillis, WaitingLine line) {
    while (line.size() > 0) {
      WaitingLine.Waiting next = line.poll(statistics.uplink().busy(nowMillis), budget);
      if (next == null) {
        return;
      }
      OrderSize size =
          next.expiresMillis() > nowMillis ? approve(nowMillis, next.proposal()) : null;
      Reservation reservation = size == null ? null : Reservation.of(budget, next.proposal(), size);
      if (size != null && reservation != null) {
        start(nowMillis, line, next, size, reservation);
      }
    }
  }

  /** The last checks, made when the order is about to go. Null drops the proposal. */
  private @Nullable OrderSize approve(long nowMillis, Proposal proposal) {
    String url = proposal.url();
    UrlStats stats = statistics.urls().peek(url);
    long freshUntil = proposal.source() == Source.REFRESH ? nowMillis : host.freshUntilMillis(url);
    // The host has looked for the build's own variant, so a fresh copy is another.
    boolean forBuild = proposal.lane() == Lane.BUILD;
    if ((freshUntil > nowMillis && !forBuild)
        || flightsByUrl.containsKey(url)
        || (stats != null && stats.barred(nowMillis))
        || statistics.originOf(url).backedOff(nowMillis)
        || unfair(nowMillis, proposal)) {
      return null;
    }
    boolean absent = freshUntil == EngineHost.ABSENT;
    OrderSize size =
        forBuild
            ? OrderSize.ofPackage(proposal, budget)
            : OrderSize.of(
                proposal,
                stats == null ? Outcome.UNKNOWN : stats.sizeBytes(),
                stats == null || absent ? 1 : stats.chanceOfBody(nowMillis),
                budget.availableBytes(),
                settings.get().partial());
    if (size == null || !absent) {
      return size;
    }
    // An object never timed gets the benefit of the doubt until it has arrived.
    double seconds =
        stats != null && stats.retrievalSeconds() > 0 ? stats.retrievalSeconds() : Double.MAX_VALUE;
    return ledger.admits(size.expectedBytes(), proposal.priority() * seconds) ? size : null;
  }

  /** While budget or uplink is short, no client gets more of the guesswork than its share. */
  private boolean unfair(long nowMillis, Proposal proposal) {
    ClientState client = guessedFor(proposal);
    return client != null
        && settings.get().links().fairShares()
        && (budget.scarce() || statistics.uplink().load(nowMillis) >= 0.5)
        && statistics.demand().overFairShare(nowMillis, client);
  }

  private @Nullable ClientState guessedFor(Proposal proposal) {
    Trigger trigger = proposal.trigger();
    return trigger == null || proposal.lane() != Lane.AHEAD
        ? null
        : statistics.clients().peek(trigger.client());
  }

  private void start(
      long nowMillis,
      WaitingLine line,
      WaitingLine.Waiting next,
      OrderSize size,
      Reservation reservation) {
    Proposal proposal = next.proposal();
    Order order =
        new Order(
            nextOrderId++,
            proposal.url(),
            proposal.source(),
            size.headBytes(),
            size.maxBytes(),
            reservation,
            proposal.trigger());
    OrderInFlight flight = new OrderInFlight(order, line, next, nowMillis, reservation);
    flights.put(order.id(), flight);
    flightsByUrl.put(order.url(), flight);
    line.started(next.origin());

    cancel(order.url());
    ClientState client = guessedFor(proposal);
    if (client != null) {
      statistics.demand().prefetchedFor(nowMillis, client, size.expectedBytes());
    }
    host.fetch(order);
  }

  private @Nullable OrderInFlight end(long orderId) {
    OrderInFlight flight = flights.remove(orderId);
    if (flight != null) {
      flightsByUrl.remove(flight.order.url());
      if (!flight.joined) {
        free(flight);
      }
    }
    return flight;
  }

  private void free(OrderInFlight flight) {
    flight.line.ended(flight.origin);
    flight.reservation.release();
    changed = true;
  }

  private OrderInFlight oldest() {
    return flights.values().iterator().next();
  }
}
