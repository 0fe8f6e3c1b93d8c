package io.forefetch.proxy.builds;

import java.time.Duration;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.function.Consumer;

/**
 * One build's guesses, until they are judged. Each kind may lead the client only so far, since a
 * client that has packages of its own, or only looks, goes on to ask for none of them.
 */
final class Bets {
  /** A guess that has not been asked for by then was wrong. */
  static final long OPEN_MILLIS = Duration.ofMinutes(2).toMillis();

  private static final int FIRST_LEAD = 128;

  /** A used guess gives back its own place, and earns two more. */
  private static final int LEAD_PER_WIN = 3;

  private static final class Lead {
    final Queue<Bet> held =
        new PriorityQueue<>(Comparator.comparingDouble(bet -> -bet.guess.urgency()));
    int left = FIRST_LEAD;
  }

  private final Map<String, Bet> open = new LinkedHashMap<>();
  private final Map<String, Lead> leads = new HashMap<>();
  private final String client;
  private final GuessScores scores;
  private final Consumer<Bet> propose;

  Bets(String client, GuessScores scores, Consumer<Bet> propose) {
    this.client = client;
    this.scores = scores;
    this.propose = propose;
  }

  boolean has(String url) {
    Bet bet = open.get(url);
    return bet != null && !bet.inherited;
  }

  /** The earlier build may be going on beside this one, and yet use its guesses. */
  void inherit(Bets earlier) {
    earlier.open.values().forEach(bet -> bet.inherited = true);
    open.putAll(earlier.open);
  }

  /** False if its kind has stopped. */
  boolean place(Bet bet) {
    Bet earlier = open.remove(bet.guess.url());
    if (earlier != null) {
      scores.judge(client, earlier.kind, earlier.won);
    }
    open.put(bet.guess.url(), bet);
    if (!scores.pays(client, bet.kind)) {
      return false;
    }
    Lead lead = leadOf(bet);
    lead.held.add(bet);
    advance(lead);
    return true;
  }

  /** {@code helped} is whether a prefetch, if there was one, did the client any good. */
  void asked(String url, boolean helped) {
    Bet bet = open.get(url);
    if (bet != null && !bet.won && (helped || !bet.sent)) {
      bet.won = true;
      Lead lead = leadOf(bet);
      lead.left += bet.proposed ? LEAD_PER_WIN : LEAD_PER_WIN - 1;
      advance(lead);
    }
  }

  /** Wins wait as long as losses must, or the losses would seem to come all in a row. */
  void judgeMadeBefore(long millis) {
    for (Iterator<Bet> oldestFirst = open.values().iterator(); oldestFirst.hasNext(); ) {
      Bet bet = oldestFirst.next();
      if (bet.madeMillis >= millis) {
        return;
      }
      oldestFirst.remove();
      scores.judge(client, bet.kind, bet.won);
    }
  }

  private void advance(Lead lead) {
    while (lead.left > 0 && !lead.held.isEmpty()) {
      Bet next = lead.held.remove();
      if (!next.won && open.containsKey(next.guess.url())) {
        lead.left--;
        next.proposed = true;
        propose.accept(next);
      }
    }
  }

  private Lead leadOf(Bet bet) {
    return leads.computeIfAbsent(bet.kind, unused -> new Lead());
  }
}
