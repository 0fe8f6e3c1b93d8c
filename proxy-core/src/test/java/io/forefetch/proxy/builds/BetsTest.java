package io.forefetch.proxy.builds;

import static org.assertj.core.api.Assertions.assertThat;

import io.forefetch.packages.api.Guess;
import io.forefetch.packages.api.Negotiation;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class BetsTest {
  private final List<String> proposed = new ArrayList<>();
  private final GuessScores scores = new GuessScores();
  private final Bets bets =
      new Bets(
          "ci",
          scores,
          bet -> {
            bet.sent = true;
            proposed.add(bet.guess.url());
          });
  private int made;

  private boolean place(String kind, double urgency) {
    Guess guess = new Guess("/" + made++, new Negotiation(null, null), kind, "/", urgency, 0);
    return bets.place(new Bet(guess, null, kind, 0));
  }

  /** Says how many of them were fetched. */
  private int round(String kind, int count, int usedOneIn, boolean helped) {
    int before = proposed.size();
    for (int i = 0; i < count; i++) {
      place(kind, 1);
      if (i % usedOneIn == 0) {
        bets.asked("/" + (made - 1), helped);
      }
    }
    bets.judgeMadeBefore(1);
    return proposed.size() - before;
  }

  @Test
  void aUsedGuessLetsTheMostUrgentOfTheHeldOnesGo() {
    for (int i = 0; i < 200; i++) {
      place("jar", i / 200.0);
    }
    assertThat(proposed).hasSize(128);
    bets.asked("/0", true);
    assertThat(proposed.subList(128, proposed.size())).containsExactly("/199", "/198", "/197");
  }

  @Test
  void aKindThatGoesUnusedStopsAloneAndStartsAgainWhenItWouldBeUsed() {
    assertThat(round("jar", 40, 10, true)).isEqualTo(40);
    assertThat(round("jar", 40, 10, true)).isZero();
    assertThat(round("pom", 40, 2, true)).isEqualTo(40);
    assertThat(round("pom", 40, 2, true)).isEqualTo(40);
    assertThat(round("jar", 40, 1, false)).isZero();
    assertThat(round("jar", 40, 1, true)).isEqualTo(40);
  }

  @Test
  void aGuessThatTheClientHadToFetchAgainIsWrong() {
    assertThat(round("pom", 40, 1, false)).isEqualTo(40);
    assertThat(round("pom", 40, 1, false)).isZero();
  }

  @Test
  void oneClientCannotStopAKindForAllButManyCan() {
    for (int i = 0; i < 10_000; i++) {
      scores.judge("looker", "pom", false);
    }
    assertThat(scores.pays("looker", "pom")).isFalse();
    assertThat(scores.pays("newcomer", "pom")).isTrue();
    for (int i = 0; i < 16; i++) {
      scores.judge("looker " + i, "pom", false);
    }
    assertThat(scores.pays("newcomer", "pom")).isFalse();
  }

  @Test
  void aBuildThatBeginsBesideAnotherCreditsItsGuesses() {
    for (int i = 0; i < 40; i++) {
      place("pom", 1);
    }
    Bets next = new Bets("ci", scores, bet -> {});
    next.inherit(bets);
    proposed.forEach(url -> next.asked(url, true));
    next.judgeMadeBefore(1);
    assertThat(round("pom", 40, 1, false)).isEqualTo(40);
    assertThat(scores.pays("ci", "pom")).isTrue();
  }
}
