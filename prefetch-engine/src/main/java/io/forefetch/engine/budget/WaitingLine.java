package io.forefetch.engine.budget;

import io.forefetch.engine.stats.Urls;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Iterator;
import java.util.Map;
import java.util.TreeSet;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** One lane's queue, best first, with the count of its orders in flight. */
final class WaitingLine {

  /** A proposal in the queue. */
  record Waiting(Proposal proposal, String origin, long sequence, long expiresMillis) {}

  final Lane lane;
  private final TreeSet<Waiting> byPriority =
      new TreeSet<>(
          Comparator.<Waiting>comparingDouble(waiting -> -waiting.proposal().priority())
              .thenComparingLong(Waiting::sequence));
  private final Map<String, Waiting> byUrl = new HashMap<>();
  private final Map<String, Integer> flyingByOrigin = new HashMap<>();
  private int flying;
  private long sequence;

  WaitingLine(Lane lane) {
    this.lane = lane;
  }

  /** Keeps the better of two proposals for one URL, and drops the worst when full. */
  void add(long nowMillis, Proposal proposal) {
    Waiting earlier = byUrl.get(proposal.url());
    if (earlier != null && earlier.proposal().priority() > proposal.priority()) {
      return;
    }
    remove(proposal.url());
    String origin = Urls.origin(proposal.url());
    Waiting waiting = new Waiting(proposal, origin, sequence++, nowMillis + lane.patienceMillis);
    byUrl.put(proposal.url(), waiting);
    byPriority.add(waiting);
    if (byUrl.size() > lane.mostWaiting) {
      remove(byPriority.last().proposal().url());
    }
  }

  void remove(String url) {
    Waiting waiting = byUrl.isEmpty() ? null : byUrl.remove(url);
    if (waiting != null) {
      byPriority.remove(waiting);
    }
  }

  void removeIf(Predicate<Waiting> unwanted) {
    if (!byUrl.isEmpty()) {
      for (Iterator<Waiting> all = byPriority.iterator(); all.hasNext(); ) {
        Waiting waiting = all.next();
        if (unwanted.test(waiting)) {
          all.remove();
          byUrl.remove(waiting.proposal().url());
        }
      }
    }
  }

  /**
   * Takes out the best proposal that the allowances and the uplink let start. Most are of use only
   * at once, but a build's wait for the budget, which grows as the build goes on.
   */
  @Nullable Waiting poll(boolean uplinkBusy, WasteBudget budget) {
    if (flying >= lane.inAll) {
      return null;
    }
    for (Waiting waiting : byPriority) {
      if ((!uplinkBusy || waiting.proposal().ignoresLoad())
          && flyingByOrigin.getOrDefault(waiting.origin(), 0) < lane.perOrigin
          && (lane != Lane.BUILD || OrderSize.ofPackage(waiting.proposal(), budget) != null)) {
        remove(waiting.proposal().url());
        return waiting;
      }
    }
    return null;
  }

  void started(String origin) {
    flying++;
    flyingByOrigin.merge(origin, 1, Integer::sum);
  }

  void ended(String origin) {
    flying--;
    flyingByOrigin.computeIfPresent(origin, (unused, count) -> count == 1 ? null : count - 1);
  }

  int size() {
    return byUrl.size();
  }

  boolean full() {
    return size() >= lane.mostWaiting;
  }
}
