package io.forefetch.packages.npm;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.semver4j.Semver;

/**
 * One version in a listing.
 *
 * @param stable null for a prerelease: listings hold thousands, and few ranges admit one
 * @param needs those that come from a registry, in the order in which npm asks for them
 * @param node the range of Node.js versions that it runs on
 * @param unpackedBytes 0 if the listing does not say
 */
record NpmRelease(
    String version,
    @Nullable Semver stable,
    List<Need> needs,
    boolean deprecated,
    String node,
    Platforms platforms,
    TarballName tarballName,
    long unpackedBytes) {

  /**
   * @param name of the package itself, not of an alias
   * @param spec a version, a range or a tag
   */
  record Need(String name, String spec, Role role) {}

  enum Role {
    PEER,
    OPTIONAL_PEER,
    REQUIRED,
    OPTIONAL;

    boolean isPeer() {
      return this == PEER || this == OPTIONAL_PEER;
    }
  }

  /** An empty list allows all. */
  record Platforms(List<String> os, List<String> cpu, List<String> libc) {}

  enum TarballName {
    PLAIN,
    WITH_SCOPE,
    UNUSUAL
  }

  @Nullable Semver semver() {
    return stable != null ? stable : NpmRanges.version(version);
  }
}
