package io.forefetch.packages.npm;

import io.forefetch.packages.npm.NpmRelease.Need;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.semver4j.Semver;

/**
 * A release that would explain why the client has asked for a listing that nothing foretold.
 *
 * @param clues how many such requests it explains
 * @param support how many of its dependencies the client has asked for, up to this one
 */
record OtherRelease(NpmPackage of, NpmRelease release, Semver version, long clues, int support) {
  static @Nullable OtherRelease needing(String name, NpmRegistry registry) {
    OtherRelease best = null;
    registry.spend(registry.packages().size() / 10);
    for (NpmPackage known : registry.packages()) {
      Packument listing = known.listing;
      if (known.asked != null && listing != null && listing.everNeeded().contains(name)) {
        OtherRelease other = newestNeeding(name, known, listing, registry);
        if (other != null && (best == null || other.support > best.support)) {
          best = other;
        }
      }
    }
    return best;
  }

  private static @Nullable OtherRelease newestNeeding(
      String name, NpmPackage known, Packument listing, NpmRegistry registry) {
    OtherRelease best = null;
    for (NpmRelease release : listing.releases().values()) {
      Semver version = release.stable();
      if (version == null || !registry.spend(1 + release.needs().size() / 10)) {
        continue;
      }
      int support = support(release.needs(), name, registry);
      if (support > 0) {
        long clues = known.cluesExplainedBy(release);
        if (best == null
            || clues > best.clues
            || (clues == best.clues && version.isGreaterThan(best.version))) {
          best = new OtherRelease(known, release, version, clues, support);
        }
      }
    }
    return best;
  }

  /** Clients go through a release's dependencies in order, so none before this may be missing. */
  private static int support(List<Need> needs, String name, NpmRegistry registry) {
    int asked = 0;
    for (Need need : needs) {
      if (!need.role().isPeer()) {
        if (registry.asked(need.name()) == null) {
          return 0;
        }
        asked++;
        if (need.name().equals(name)) {
          return asked;
        }
      }
    }
    return 0;
  }
}
