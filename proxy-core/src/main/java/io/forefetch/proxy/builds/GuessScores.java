package io.forefetch.proxy.builds;

import com.github.benmanes.caffeine.cache.Cache;
import io.forefetch.proxy.threads.Caches;

/**
 * How often each kind of guess has been right of late, for one tool and origin. A kind that has
 * stopped is still judged, without being fetched, and so can start again.
 */
final class GuessScores {
  private static final int REMEMBERED = 4096;
  private static final int LEAST_EVIDENCE = 16;
  private static final int HALVED_AT = 256;
  private static final double LEAST_RIGHT = 1 / 3.0;

  private static final class Score {
    double right;
    double all;
  }

  private final Cache<String, Score> scores = Caches.atMost(REMEMBERED);

  boolean pays(String kind) {
    Score score = scores.getIfPresent(kind);
    return score == null || score.all < LEAST_EVIDENCE || score.right >= LEAST_RIGHT * score.all;
  }

  void judge(String kind, boolean right) {
    Score score = scores.get(kind, unused -> new Score());
    score.right += right ? 1 : 0;
    if (++score.all >= HALVED_AT) {
      score.right /= 2;
      score.all /= 2;
    }
  }
}
