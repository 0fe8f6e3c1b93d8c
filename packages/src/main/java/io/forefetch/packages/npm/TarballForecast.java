package io.forefetch.packages.npm;

import io.forefetch.packages.api.Guess;
import io.forefetch.packages.api.Negotiation;
import io.forefetch.packages.npm.NpmInstaller.Tool;
import io.forefetch.packages.npm.NpmRelease.Need;
import io.forefetch.packages.npm.NpmRelease.TarballName;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;

/**
 * Fetches tarballs once the client has begun to. npm and Yarn have read all listings by then, so a
 * release that needs any other is not in their tree. pnpm takes each tarball as soon as it has
 * picked it, which tells the versions at the top.
 */
final class TarballForecast {
  static final long MAX_DOUBTFUL_BYTES = 256 << 10;

  private static final long USUAL_BYTES = 32 << 10;
  private static final long USUAL_BINARY_BYTES = 4 << 20;
  private static final int USUAL_COMPRESSION = 4;

  /** From the weakest reason to the strongest. */
  private enum Ground {
    /** It is wrong unless the presumed version is right to its last digit. */
    PINNED("npm tarball pinned by a presumed version"),
    PRESUMED("npm tarball under a presumed version"),
    TAKEN("npm tarball");

    final String kind;

    Ground(String kind) {
      this.kind = kind;
    }
  }

  private final NpmRegistry registry;
  private final String tarballRegistry;
  private final Negotiation negotiation;
  private final boolean listingsComplete;
  private final Map<NpmRelease, Ground> followed = new IdentityHashMap<>();
  private final Map<NpmPackage, List<NpmRelease>> inTree = new HashMap<>();

  /** Clients rewrite the host that a listing gives, so their own request is the pattern. */
  TarballForecast(NpmRegistry registry, String tarballRegistry, Negotiation negotiation) {
    this.registry = registry;
    this.tarballRegistry = tarballRegistry;
    this.negotiation = negotiation;
    this.listingsComplete = registry.installer.tool() != Tool.PNPM;
  }

  /** Their own tarballs are left to the client: nothing tells one patch release from another. */
  void followPresumed() {
    for (NpmPackage known : registry.packages()) {
      if (known.presumed != null && isPossible(known.presumed)) {
        follow(known, known.presumed, Ground.PINNED);
      }
    }
  }

  void taken(NpmPackage known, NpmRelease release) {
    follow(known, release, Ground.TAKEN);
  }

  private void follow(NpmPackage known, NpmRelease release, Ground ground) {
    Ground earlier = followed.get(release);
    if (earlier == null) {
      inTree.computeIfAbsent(known, unused -> new ArrayList<>()).add(release);
    } else if (earlier.compareTo(ground) >= 0) {
      return;
    }
    followed.put(release, ground);
    for (Need need : release.needs()) {
      NpmPackage needed = need.role().isPeer() ? null : registry.meet(need.name());
      if (needed != null) {
        registry.whenRead(needed, listing -> reach(known, needed, listing, need.spec(), ground));
      }
    }
  }

  private void reach(
      NpmPackage parent, NpmPackage known, Packument listing, String spec, Ground ofParent) {
    List<NpmRelease> placed = inTree.getOrDefault(known, List.of());
    NpmRelease release = registry.resolve(known, listing, spec, placed);
    if (release == null || !isPossible(release) || !registry.installer.takes(release.platforms())) {
      return;
    }
    boolean pinned = release.version().equals(spec);
    if (!pinned && followed.containsKey(release)) {
      return;
    }
    Ground ground = ofParent == Ground.PINNED && !pinned ? Ground.PRESUMED : ofParent;
    long bytes = estimatedBytes(release);
    if (release.tarballName() != TarballName.UNUSUAL
        && (ground != Ground.PINNED || bytes <= MAX_DOUBTFUL_BYTES)) {
      String url = registry.installer.tarballUrl(tarballRegistry, known.name, release);
      double urgency = 0.2 + 0.1 * ground.ordinal();
      registry.fetcher.fetch(new Guess(url, negotiation, ground.kind, parent.url, urgency, bytes));
    }
    follow(known, release, ground);
  }

  private static long estimatedBytes(NpmRelease release) {
    if (release.unpackedBytes() > 0) {
      return release.unpackedBytes() / USUAL_COMPRESSION + 1;
    }
    return release.platforms().cpu().isEmpty() ? USUAL_BYTES : USUAL_BINARY_BYTES;
  }

  private boolean isPossible(NpmRelease release) {
    registry.spend(release.needs().size());
    return !listingsComplete
        || release.needs().stream()
            .allMatch(need -> need.role().isPeer() || registry.asked(need.name()) != null);
  }
}
