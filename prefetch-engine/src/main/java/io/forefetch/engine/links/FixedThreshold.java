package io.forefetch.engine.links;

/** The baseline: one threshold, whatever the load. */
final class FixedThreshold implements ThresholdPolicy {
  private final double threshold;

  FixedThreshold(double threshold) {
    this.threshold = threshold;
  }

  @Override
  public double lowestThreshold() {
    return threshold;
  }

  @Override
  public double threshold(LinkConditions conditions, double originLoad) {
    return threshold;
  }
}
