package io.forefetch.simulator.replay;

import io.forefetch.config.LinkPolicyName;
import io.forefetch.config.ObjectCount;
import io.forefetch.config.Percentage;
import io.forefetch.config.PrefetchSettings;
import io.forefetch.config.RefreshPolicyName;
import io.forefetch.config.Uplink;

/** The settings that a replay varies, on top of those that it starts from. */
final class SettingsDraft {
  private final PrefetchSettings start;
  Uplink uplink;
  Percentage maxWaste;
  RefreshPolicyName refreshPolicy;
  ObjectCount objects;
  LinkPolicyName linkPolicy;
  double threshold;
  double delayCostRatio;
  boolean embedded;

  SettingsDraft(PrefetchSettings start) {
    this.start = start;
    uplink = start.uplink();
    maxWaste = start.maxWaste();
    refreshPolicy = start.refresh().policy();
    objects = start.refresh().objects();
    linkPolicy = start.links().policy();
    threshold = start.links().threshold();
    delayCostRatio = start.links().delayCostRatio();
    embedded = start.embedded().enabled();
  }

  PrefetchSettings enabled() {
    PrefetchSettings.Refresh refresh = start.refresh();
    PrefetchSettings.Links links = start.links();
    return new PrefetchSettings(
        true,
        uplink,
        maxWaste,
        new PrefetchSettings.Refresh(
            refreshPolicy,
            refresh.interval(),
            objects,
            refresh.minLifetime(),
            refresh.k(),
            refresh.constraints()),
        new PrefetchSettings.Links(
            linkPolicy,
            links.minPageViews(),
            delayCostRatio,
            threshold,
            links.fadeTime(),
            links.perClient(),
            links.fairShares(),
            links.hints()),
        new PrefetchSettings.Embedded(embedded),
        start.packages(),
        start.partial());
  }
}
