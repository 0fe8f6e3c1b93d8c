package io.forefetch.engine.stats;

import java.util.Arrays;

/**
 * Rows of {@link AccessRate}s as they fade while no request comes. A plan moves tens of thousands
 * of rates on by the same time, and this does so without an exponential for each.
 */
public final class RateCurves {
  /** What is left of the two counts after some time. */
  public record Fading(double slow, double fast) {
    public static Fading over(long millis) {
      return new Fading(
          Decay.factor(millis, AccessRate.SLOW_MILLIS),
          Decay.factor(millis, AccessRate.FAST_MILLIS));
    }
  }

  private double[] slowCounts = {};
  private double[] slowFirsts = {};
  private double[] fastCounts = {};
  private double[] fastFirsts = {};
  private long[] lastMillis = {};

  public void resize(int rows) {
    slowCounts = Arrays.copyOf(slowCounts, rows);
    slowFirsts = Arrays.copyOf(slowFirsts, rows);
    fastCounts = Arrays.copyOf(fastCounts, rows);
    fastFirsts = Arrays.copyOf(fastFirsts, rows);
    lastMillis = Arrays.copyOf(lastMillis, rows);
  }

  /** Sets a row to the rate as it stands now. */
  public void set(int row, AccessRate rate, long nowMillis) {
    slowCounts[row] = rate.slowCount(nowMillis);
    slowFirsts[row] = rate.slowFirst(nowMillis);
    fastCounts[row] = rate.fastCount(nowMillis);
    fastFirsts[row] = rate.fastFirst(nowMillis);
    lastMillis[row] = rate.lastMillis();
  }

  public void fade(int rows, Fading fading) {
    for (int row = 0; row < rows; row++) {
      slowCounts[row] *= fading.slow;
      slowFirsts[row] *= fading.slow;
      fastCounts[row] *= fading.fast;
      fastFirsts[row] *= fading.fast;
    }
  }

  /** The rate, given that the row has been faded up to now. */
  public double perSecond(int row, long nowMillis) {
    return AccessRate.perSecond(
        slowCounts[row],
        slowFirsts[row],
        fastCounts[row],
        fastFirsts[row],
        nowMillis - lastMillis[row]);
  }

  public void move(int from, int to) {
    slowCounts[to] = slowCounts[from];
    slowFirsts[to] = slowFirsts[from];
    fastCounts[to] = fastCounts[from];
    fastFirsts[to] = fastFirsts[from];
    lastMillis[to] = lastMillis[from];
  }
}
