package io.forefetch.packages.npm;

import io.forefetch.packages.api.Negotiation;
import io.forefetch.packages.npm.NpmRelease.Platforms;
import io.forefetch.packages.npm.NpmRelease.Role;
import io.forefetch.packages.npm.NpmRelease.TarballName;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.semver4j.Semver;

/** A client's habits, and what its User-Agent says of its machine. Yarn 2 and later say nothing. */
record NpmInstaller(Tool tool, @Nullable Semver node, String os, String cpu) {
  enum Tool {
    NPM("npm/"),
    PNPM("pnpm/"),
    YARN_1("yarn/"),
    LATER_YARN("got (");

    final String userAgent;

    Tool(String userAgent) {
      this.userAgent = userAgent;
    }
  }

  private static final Pattern MACHINE = Pattern.compile(" node/v?(\\S{1,32}) (\\w+) (\\w+)");
  private static final String PNPM_FULL_LISTING = "application/json; q=1.0, */*";

  static NpmInstaller of(String userAgent) {
    Tool tool =
        Arrays.stream(Tool.values())
            .filter(candidate -> userAgent.startsWith(candidate.userAgent))
            .findFirst()
            .orElse(Tool.NPM);
    Matcher machine = MACHINE.matcher(userAgent);
    return machine.find()
        ? new NpmInstaller(
            tool, NpmRanges.version(machine.group(1)), machine.group(2), machine.group(3))
        : new NpmInstaller(tool, null, "", "");
  }

  String listingUrl(String registry, String name) {
    return registry + name.replace("/", tool == Tool.PNPM ? "%2F" : "%2f");
  }

  String tarballUrl(String registry, String name, NpmRelease release) {
    boolean plain = release.tarballName() == TarballName.PLAIN;
    String directory =
        plain && tool == Tool.LATER_YARN ? listingUrl(registry, name) : registry + name;
    String file = plain ? NpmAddress.withoutScope(name) : name;
    return directory + "/-/" + file + "-" + release.version() + ".tgz";
  }

  /** pnpm wants the full listing of an optional package, and of all below it. */
  Negotiation negotiation(Negotiation ofParent, Role role) {
    return tool == Tool.PNPM && role == Role.OPTIONAL
        ? new Negotiation(PNPM_FULL_LISTING, ofParent.acceptEncoding())
        : ofParent;
  }

  /** How it will ask for tarballs. Null for pnpm, whose releases differ in that. */
  @Nullable Negotiation tarballNegotiation(Negotiation ofListing) {
    return switch (tool) {
      case NPM -> new Negotiation("*/*", ofListing.acceptEncoding());
      case YARN_1 -> new Negotiation(ofListing.accept(), "gzip");
      case LATER_YARN -> ofListing;
      case PNPM -> null;
    };
  }

  /** npm reads the listings even of optional peers, to see whether they would conflict. */
  boolean readsListingOf(Role role) {
    return !role.isPeer() || tool == Tool.NPM || (tool == Tool.PNPM && role == Role.PEER);
  }

  /** npm and pnpm look for a newer version of themselves. */
  boolean isItself(String name) {
    return tool.userAgent.equals(name + "/");
  }

  /** Whether it is sure to download such a tarball. No client tells its C library. */
  boolean takes(Platforms platforms) {
    return tool == Tool.YARN_1
        || (allows(platforms.os(), os)
            && allows(platforms.cpu(), cpu)
            && platforms.libc().isEmpty());
  }

  private static boolean allows(List<String> list, String value) {
    if (list.isEmpty() || list.contains("any")) {
      return true;
    }
    return !value.isEmpty()
        && !list.contains("!" + value)
        && (list.contains(value) || list.stream().allMatch(entry -> entry.startsWith("!")));
  }
}
