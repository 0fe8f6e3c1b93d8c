package io.forefetch.packages.cargo;

import io.forefetch.packages.api.Fetcher;
import io.forefetch.packages.api.Guess;
import io.forefetch.packages.api.Negotiation;
import io.forefetch.packages.api.PackageRequest;
import io.forefetch.packages.api.Walk;
import io.forefetch.packages.cargo.CrateIndex.Dependency;
import io.forefetch.packages.cargo.CrateIndex.Release;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Runs ahead of cargo, which without HTTP/2 asks for two things at a time. It reads the index for
 * every dependency that is not optional, whatever its target. Its lock file is never seen here, so
 * crates are fetched only once it has shown that it takes the newest.
 */
final class CargoWalk implements Walk {
  private static final int MAX_CRATES = 4096;
  private static final int NEWEST_TO_BEGIN = 6;
  private static final long USUAL_CRATE_BYTES = 64 << 10;
  private static final Pattern DOWNLOAD = Pattern.compile("(.+/)([\\w-]+)/([^/]+)/download");

  private final Fetcher fetcher;
  private final Set<String> followed = new HashSet<>();

  /** The first mention of each crate, which tells what a request for its index is about. */
  private final Map<String, Dependency> mentions = new HashMap<>();

  /** Paths such as {@code serde/1.0.1}, each with the URL of the index that has it. */
  private final Map<String, String> forAllTargets = new LinkedHashMap<>();

  private final Set<String> newest = new HashSet<>();
  private int newestTaken;
  private int othersTaken;

  private record Index(String root, Negotiation negotiation) {}

  CargoWalk(Fetcher fetcher) {
    this.fetcher = fetcher;
  }

  @Override
  public void requested(PackageRequest request) {
    String url = request.url();
    String name = url.substring(url.lastIndexOf('/') + 1);
    Matcher download = DOWNLOAD.matcher(url);
    if (!name.isEmpty() && url.endsWith("/" + pathOf(name))) {
      String root = url.substring(0, url.length() - pathOf(name).length());
      Dependency wanted = mentions.getOrDefault(name, new Dependency(name, "", false, true));
      follow(new Index(root, request.negotiation()), wanted);
    } else if (download.matches()) {
      crateAsked(request, download.group(1), download.group(2) + "/" + download.group(3));
    }
  }

  private void crateAsked(PackageRequest request, String root, String path) {
    if (newest.contains(path)) {
      newestTaken++;
    } else {
      othersTaken++;
    }
    if (newestTaken >= NEWEST_TO_BEGIN * (1 + othersTaken)) {
      forAllTargets.forEach(
          (other, namedBy) ->
              fetcher.fetch(
                  new Guess(
                      root + other + "/download",
                      request.negotiation(),
                      "cargo crate",
                      namedBy,
                      0.5,
                      USUAL_CRATE_BYTES)));
      forAllTargets.clear();
    }
  }

  private void follow(Index index, Dependency crate) {
    String url = index.root() + pathOf(crate.name());
    if (followed.size() < MAX_CRATES
        && followed.add(url + " " + crate.series() + " " + crate.forAllTargets())) {
      fetcher.read(url, index.negotiation(), CrateIndex.PARSER, read -> found(index, crate, read));
    }
  }

  private void found(Index index, Dependency crate, CrateIndex file) {
    Release release =
        file.bySeries().get(crate.series().isEmpty() ? file.newest() : crate.series());
    if (release == null) {
      return;
    }
    String url = index.root() + pathOf(crate.name());
    String path = release.name() + "/" + release.version();
    newest.add(path);
    if (crate.forAllTargets()) {
      forAllTargets.put(path, url);
    }
    for (Dependency named : release.dependencies()) {
      Dependency next =
          new Dependency(
              named.name(),
              named.series(),
              named.optional(),
              named.forAllTargets() && crate.forAllTargets());
      if (mentions.size() < MAX_CRATES) {
        mentions.putIfAbsent(next.name(), next);
      }
      if (!next.optional() && followed.size() < MAX_CRATES) {
        String nextUrl = index.root() + pathOf(next.name());
        fetcher.fetch(new Guess(nextUrl, index.negotiation(), "cargo index", url, 1, 0));
        follow(index, next);
      }
    }
  }

  private static String pathOf(String name) {
    return switch (name.length()) {
      case 1, 2 -> name.length() + "/" + name;
      case 3 -> "3/" + name.charAt(0) + "/" + name;
      default -> name.substring(0, 2) + "/" + name.substring(2, 4) + "/" + name;
    };
  }
}
