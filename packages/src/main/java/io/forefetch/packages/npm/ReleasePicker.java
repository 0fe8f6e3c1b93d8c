package io.forefetch.packages.npm;

import io.forefetch.packages.npm.NpmInstaller.Tool;
import java.util.Collection;
import org.jspecify.annotations.Nullable;
import org.semver4j.Semver;

/** Which release a client takes for a version, a range or a tag. */
final class ReleasePicker {
  private static final int RUNS = 2;
  private static final int SUPPORTED = 1;

  private final NpmInstaller installer;
  private final NpmRanges ranges = new NpmRanges();

  ReleasePicker(NpmInstaller installer) {
    this.installer = installer;
  }

  /** The first of those in the tree that will do, if the client uses such a one again. */
  @Nullable NpmRelease reuse(Collection<NpmRelease> inTree, String spec) {
    if (installer.tool() != Tool.LATER_YARN) {
      for (NpmRelease release : inTree) {
        if (release.version().equals(spec) || ranges.admits(spec, release.semver())) {
          return release;
        }
      }
    }
    return null;
  }

  /** For a version or a tag; null for a range. */
  private static @Nullable NpmRelease named(Packument listing, String spec) {
    return listing.releases().get(listing.tags().getOrDefault(spec, spec));
  }

  @Nullable NpmRelease pick(Packument listing, String spec) {
    NpmRelease named = named(listing, spec);
    if (named != null) {
      return named;
    }
    NpmRelease latest = named(listing, "latest");
    if (latest != null
        && installer.tool() != Tool.LATER_YARN
        && (spec.equals("*") || ranges.admits(spec, latest.semver()))
        && merit(latest) == RUNS + SUPPORTED) {
      return latest;
    }
    NpmRelease best = null;
    Semver bestVersion = Semver.ZERO;
    int bestMerit = -1;
    boolean prereleases = spec.contains("-");
    for (NpmRelease release : listing.releases().values()) {
      Semver version = prereleases ? release.semver() : release.stable();
      if (version != null && ranges.admits(spec, version)) {
        int merit = merit(release);
        if (merit > bestMerit || (merit == bestMerit && version.isGreaterThan(bestVersion))) {
          best = release;
          bestVersion = version;
          bestMerit = merit;
        }
      }
    }
    return best;
  }

  /** Only npm minds the version of Node.js, and Yarn 1 does not mind deprecation. */
  private int merit(NpmRelease release) {
    boolean runs =
        installer.tool() != Tool.NPM
            || installer.node() == null
            || release.node().isEmpty()
            || ranges.admits(release.node(), installer.node());
    boolean supported = installer.tool() == Tool.YARN_1 || !release.deprecated();
    return (runs ? RUNS : 0) + (supported ? SUPPORTED : 0);
  }
}
