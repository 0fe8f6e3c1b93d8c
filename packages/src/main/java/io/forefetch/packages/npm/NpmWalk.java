package io.forefetch.packages.npm;

import io.forefetch.packages.api.Fetcher;
import io.forefetch.packages.api.Memory;
import io.forefetch.packages.api.Negotiation;
import io.forefetch.packages.api.PackageRequest;
import io.forefetch.packages.api.Walk;
import io.forefetch.packages.npm.NpmInstaller.Tool;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import org.semver4j.Semver;

/** Hands each request to the forecasts for its registry, and remembers the versions taken. */
final class NpmWalk implements Walk {
  static final int MAX_REGISTRIES = 8;

  private static final long AUDIT_MILLIS = 10_000;
  private static final String SHORT_LISTING = "application/vnd.npm.install-v1+json";
  private static final String MEMORY_PREFIX = "npm 1 ";

  private final Fetcher fetcher;
  private final Memory memory;
  private final Map<String, Forecasts> byRegistry = new HashMap<>();
  private final Map<String, Semver> highestTaken = new HashMap<>();
  private long auditUntilMillis = Long.MIN_VALUE;

  NpmWalk(Fetcher fetcher, Memory memory) {
    this.fetcher = fetcher;
    this.memory = memory;
  }

  @Override
  public void requested(PackageRequest request) {
    NpmAddress address = request.head() ? null : NpmAddress.of(request.url());
    if (address == null) {
      return;
    }
    String version = address.version();
    if (version != null) {
      remember(address.name(), version);
      boolean listed = false;
      for (Forecasts forecasts : byRegistry.values()) {
        listed |= forecasts.tarball(address, version, request.negotiation());
      }
      if (!listed) {
        auditUntilMillis = request.timeMillis() + AUDIT_MILLIS;
      }
    } else if (!isAudit(request)
        && (byRegistry.size() < MAX_REGISTRIES || byRegistry.containsKey(address.registry()))) {
      byRegistry
          .computeIfAbsent(address.registry(), url -> new Forecasts(url, request.userAgent()))
          .listing(address.name(), request.negotiation());
    }
  }

  /** Beside the tarballs of a lock file, npm reads the short listings of vulnerable packages. */
  private boolean isAudit(PackageRequest request) {
    String accept = request.negotiation().accept();
    return request.timeMillis() < auditUntilMillis
        && request.userAgent().startsWith(Tool.NPM.userAgent)
        && accept != null
        && accept.startsWith(SHORT_LISTING);
  }

  /** Of several versions in one tree, the project's own is usually the highest. */
  private void remember(String name, String version) {
    Semver taken = NpmRanges.version(version);
    Semver highest = highestTaken.get(name);
    if (taken != null
        && (highest == null
            ? highestTaken.size() < NpmRegistry.MAX_PACKAGES
            : taken.compareTo(highest) > 0)) {
      highestTaken.put(name, taken);
      memory.remember(MEMORY_PREFIX + name, version);
    }
  }

  private String recall(String name) {
    return Objects.requireNonNullElse(memory.recall(MEMORY_PREFIX + name), "");
  }

  private final class Forecasts {
    private final NpmRegistry registry;
    private final ListingForecast listings;
    private final TarballForecast tarballs;
    private boolean newListings;

    Forecasts(String url, String userAgent) {
      registry = new NpmRegistry(url, NpmInstaller.of(userAgent), fetcher);
      tarballs = new TarballForecast(registry);
      listings = new ListingForecast(registry, tarballs, NpmWalk.this::recall);
    }

    void listing(String name, Negotiation negotiation) {
      NpmPackage known = registry.installer.isItself(name) ? null : registry.meet(name);
      if (known != null && known.asked == null) {
        newListings = true;
        registry.run(() -> listings.asked(known, negotiation));
      }
    }

    /** False if its listing was not read: then it is from a lock file, and tells of no other. */
    boolean tarball(NpmAddress address, String version, Negotiation negotiation) {
      NpmPackage known = registry.asked(address.name());
      if (known == null) {
        return false;
      }
      tarballs.askLike(address.registry(), negotiation);
      boolean resolving = registry.installer.tool() == Tool.PNPM;
      if (newListings && !resolving) {
        tarballs.followAllAsked();
      }
      newListings = false;
      registry.whenRead(
          known,
          listing -> {
            NpmRelease release = listing.releases().get(version);
            if (release != null && known.asked != null) {
              if (resolving) {
                listings.taken(known, release, known.asked);
              }
              tarballs.taken(known, release);
            }
          });
      return true;
    }
  }
}
