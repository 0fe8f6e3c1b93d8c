package io.forefetch.proxy.builds;

import com.github.benmanes.caffeine.cache.Cache;
import io.forefetch.proxy.threads.Caches;

/**
 * How often each kind of guess has been right of late, for one tool and origin. A client has its
 * own score, and until that says enough goes by everybody's. A kind that has stopped is still
 * judged, without being fetched, and so can start again.
 */
final class GuessScores {
  private static final int REMEMBERED = 8192;
  private static final int LEAST_EVIDENCE = 16;
  private static final int HALVED_AT = 256;
  private static final double LEAST_RIGHT = 1 / 3.0;

  private static final class Score {
    double right;
    double all;
    int verdicts;

    boolean pays() {
      return all < LEAST_EVIDENCE || right >= LEAST_RIGHT * all;
    }

    void add(boolean wasRight) {
      verdicts++;
      right += wasRight ? 1 : 0;
      if (++all >= HALVED_AT) {
        right /= 2;
        all /= 2;
      }
    }
  }

  private final Cache<String, Score> scores = Caches.atMost(REMEMBERED);

  boolean pays(String client, String kind) {
    Score own = scoreOf(client + " " + kind);
    return (own.all < LEAST_EVIDENCE ? scoreOf(kind) : own).pays();
  }

  void judge(String client, String kind, boolean right) {
    Score own = scoreOf(client + " " + kind);
    // So little that one client, which may only be looking, cannot stop a kind for all.
    if (own.pays() && own.verdicts % LEAST_EVIDENCE == 0) {
      scoreOf(kind).add(right);
    }
    own.add(right);
  }

  private Score scoreOf(String key) {
    return scores.get(key, unused -> new Score());
  }
}
