package io.forefetch.packages.npm;

import io.forefetch.packages.api.Guess;
import io.forefetch.packages.api.Negotiation;
import io.forefetch.packages.npm.NpmInstaller.Tool;
import io.forefetch.packages.npm.NpmRelease.Need;
import io.forefetch.packages.npm.NpmRelease.TarballName;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Fetches tarballs, most of them only once the client has begun to. npm and Yarn have read all
 * listings by then, so a release that needs any other is not in their tree. pnpm takes each tarball
 * as soon as it has picked it, which tells the versions at the top.
 */
final class TarballForecast {
  private static final long USUAL_BYTES = 32 << 10;
  private static final long USUAL_BINARY_BYTES = 4 << 20;
  private static final int USUAL_COMPRESSION = 4;

  /** From the weakest reason to the strongest. */
  private enum Ground {
    /** It is wrong unless the presumed version is right to its last digit. */
    PINNED("npm tarball of an exact presumed version", 256 << 10),
    PRESUMED("npm tarball under a presumed version", 1 << 20),
    ONLY_LINE("npm tarball under the only major version", Long.MAX_VALUE),
    TAKEN("npm tarball under a known version", Long.MAX_VALUE);

    final String kind;
    final long maxBytes;

    Ground(String kind, long maxBytes) {
      this.kind = kind;
      this.maxBytes = maxBytes;
    }
  }

  private record Pattern(String registry, Negotiation negotiation) {}

  private final NpmRegistry registry;
  private final IdentityHashMap<NpmRelease, Ground> followed = new IdentityHashMap<>();
  private final Map<NpmPackage, List<NpmRelease>> inTree = new HashMap<>();
  private @Nullable Pattern pattern;
  private boolean allListingsAsked;

  TarballForecast(NpmRegistry registry) {
    this.registry = registry;
  }

  /** Clients rewrite the host that a listing gives, so their own request is the best pattern. */
  void askLike(String tarballRegistry, Negotiation negotiation) {
    pattern = new Pattern(tarballRegistry, negotiation);
    allListingsAsked = registry.installer.tool() != Tool.PNPM;
  }

  /** Any range leads to much the same tree, so there is no need to wait. */
  void followOnlyLine(
      NpmPackage known, Packument listing, NpmRelease release, Negotiation ofListing) {
    Negotiation negotiation = registry.installer.tarballNegotiation(ofListing);
    if (pattern == null && negotiation != null && listing.tarballsAtHome()) {
      pattern = new Pattern(registry.url, negotiation);
    }
    if (pattern != null && registry.installer.takes(release.platforms())) {
      // A listing is asked for after tarballs only by another build, or by pnpm.
      allListingsAsked = false;
      guess(known, release, Ground.PINNED, known);
      follow(known, release, listing.releases().size() == 1 ? Ground.ONLY_LINE : Ground.PINNED);
    }
  }

  /**
   * First the top of the tree, then whatever that leaves unexplained. The tarballs of these are
   * left to the client: nothing tells one patch release from the next.
   */
  void followAllAsked() {
    List<NpmPackage> all = List.copyOf(registry.packages());
    registry.spend(all.size());
    registry.run(
        () -> all.stream().filter(known -> known.presumed != null).forEach(this::followLikeliest));
    for (NpmPackage known : all) {
      if (known.expected && !inTree.containsKey(known)) {
        registry.run(() -> followLikeliest(known));
      }
    }
  }

  void taken(NpmPackage known, NpmRelease release) {
    follow(known, release, Ground.TAKEN);
  }

  private void followLikeliest(NpmPackage known) {
    Packument listing = known.listing;
    if (known.asked == null || listing == null) {
      return;
    }
    if (known.presumed != null && isPossible(known.presumed)) {
      follow(known, known.presumed, Ground.PINNED);
    } else {
      listing.releases().values().stream()
          .filter(release -> release.stable() != null && isPossible(release))
          .max(
              Comparator.comparingLong(known::cluesExplainedBy)
                  .thenComparing(release -> Objects.requireNonNull(release.stable())))
          .ifPresent(release -> follow(known, release, Ground.PINNED));
    }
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
    // Whichever version the project itself has will do for such a range.
    if (spec.equals("*") || (spec.startsWith(">") && !spec.contains("<"))) {
      return;
    }
    NpmRelease release =
        registry.resolve(known, listing, spec, inTree.getOrDefault(known, List.of()));
    if (release == null || !isPossible(release) || !registry.installer.takes(release.platforms())) {
      return;
    }
    boolean pinned = release.version().equals(spec);
    if (pinned || !followed.containsKey(release)) {
      Ground ground = ofParent == Ground.PINNED && !pinned ? Ground.PRESUMED : ofParent;
      guess(known, release, ground, parent);
      follow(known, release, ground);
    }
  }

  private void guess(NpmPackage known, NpmRelease release, Ground ground, NpmPackage namedBy) {
    long bytes = estimatedBytes(release);
    if (pattern != null
        && release.tarballName() != TarballName.UNUSUAL
        && bytes <= ground.maxBytes) {
      String url = registry.installer.tarballUrl(pattern.registry(), known.name, release);
      double urgency = ground == Ground.PINNED ? 0.1 : 0.3;
      registry.fetcher.fetch(
          new Guess(url, pattern.negotiation(), ground.kind, namedBy.url, urgency, bytes));
    }
  }

  private static long estimatedBytes(NpmRelease release) {
    if (release.unpackedBytes() > 0) {
      return release.unpackedBytes() / USUAL_COMPRESSION + 1;
    }
    return release.platforms().cpu().isEmpty() ? USUAL_BYTES : USUAL_BINARY_BYTES;
  }

  private boolean isPossible(NpmRelease release) {
    registry.spend(1 + release.needs().size() / 10);
    return !allListingsAsked
        || release.needs().stream()
            .allMatch(need -> need.role().isPeer() || registry.asked(need.name()) != null);
  }
}
