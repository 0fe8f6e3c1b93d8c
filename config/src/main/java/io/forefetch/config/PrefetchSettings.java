package io.forefetch.config;

import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** What is fetched before it is asked for, and at what cost. */
public record PrefetchSettings(
    @Default("true") boolean enabled,
    @Default("auto") Uplink uplink,
    @Default("15%") Percentage maxWaste,
    Refresh refresh,
    Links links,
    Embedded embedded,
    Packages packages,
    Partial partial) {

  /**
   * Keeping popular objects fresh.
   *
   * @param k the weight of hits against bandwidth in {@code hb-greedy}, which maximises H^k/B
   */
  public record Refresh(
      @Default("hb-greedy") RefreshPolicyName policy,
      @Default("30s") Duration interval,
      @Default("auto") ObjectCount objects,
      @Default("5s") @AtLeast("1s") Duration minLifetime,
      @Default("1") double k,
      Constraints constraints) {}

  /**
   * What {@code min-latency} and {@code max-hit} may spend and should reach. Null sets no bound.
   */
  public record Constraints(
      @Default("null") @Nullable ByteSize extraCache,
      @Default("auto") Uplink extraBandwidth,
      @Default("null") @Nullable Duration maxLatency,
      @Default("null") @Nullable Percentage minHitRatio) {
    public Constraints {
      if (minHitRatio != null && minHitRatio.fraction() > 1) {
        throw new InvalidSettingException("must be at most 100%", "min-hit-ratio");
      }
    }
  }

  /**
   * Fetching the links that are likely to be followed next.
   *
   * @param threshold the least probability for {@code fixed-threshold} and {@code mainline}
   * @param fadeTime the time over which counters fade; zero keeps them for good
   */
  public record Links(
      @Default("adaptive-threshold") LinkPolicyName policy,
      @Default("5") @AtLeast("1") int minPageViews,
      @Default("9") double delayCostRatio,
      @Default("0.25") double threshold,
      @Default("30d") Duration fadeTime,
      @Default("true") boolean perClient,
      @Default("true") boolean fairShares,
      @Default("false") boolean hints) {
    public Links {
      if (threshold > 1) {
        throw new InvalidSettingException("must be a probability from 0 to 1", "threshold");
      }
    }
  }

  /** Fetching a page's subresources and a stream's next segments. */
  public record Embedded(@Default("true") boolean enabled) {}

  /** Fetching what a build will ask for next, from what its packages name. */
  public record Packages(@Default("true") boolean enabled) {}

  /** Fetching only the first bytes of a large predicted object. */
  public record Partial(
      @Default("true") boolean enabled,
      @Default("4MiB") ByteSize above,
      @Default("1MiB") ByteSize head) {}
}
