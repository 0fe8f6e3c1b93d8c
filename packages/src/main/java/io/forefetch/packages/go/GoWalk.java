package io.forefetch.packages.go;

import io.forefetch.packages.api.Fetcher;
import io.forefetch.packages.api.Guess;
import io.forefetch.packages.api.PackageRequest;
import io.forefetch.packages.api.Walk;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.semver4j.Semver;

/**
 * A module's version has three files, for which go asks in three rounds: a build begins with the
 * archives, {@code go mod download} ends with them. The versions that a {@code .mod} names are not
 * followed, since the project's own list overrides most of them.
 */
final class GoWalk implements Walk {
  private static final int MAX_MODULES = 4096;
  private static final long USUAL_ARCHIVE_BYTES = 512 << 10;
  private static final Pattern FILE =
      Pattern.compile(
          "([^?]+/@v/v)(\\d{1,9}\\.\\d{1,9}\\.\\d{1,9}(?:[-+][\\w.+-]{1,99})?)\\.(mod|info|zip)");

  private final Fetcher fetcher;

  /** Of those whose {@code .mod} was asked for. go selects the highest of each module. */
  private final Map<String, Semver> highest = new HashMap<>();

  private final Map<String, String> infoToGuess = new LinkedHashMap<>();

  GoWalk(Fetcher fetcher) {
    this.fetcher = fetcher;
  }

  @Override
  public void requested(PackageRequest request) {
    Matcher file = FILE.matcher(request.url());
    if (request.head() || !file.matches()) {
      return;
    }
    String release = file.group(1) + file.group(2);
    switch (file.group(3)) {
      case "zip" -> guess(request, release + ".mod", "go mod", 0);
      case "mod" -> note(file.group(1), file.group(2));
      default -> {
        // Otherwise it is only looking a version up.
        if (highest.containsKey(file.group(1))) {
          infoToGuess.values().forEach(url -> guess(request, url, "go info", 0));
          infoToGuess.clear();
          guess(request, release + ".zip", "go archive", USUAL_ARCHIVE_BYTES);
        }
      }
    }
  }

  private void note(String module, String text) {
    Semver known = highest.get(module);
    try {
      Semver version = Semver.parse(text);
      if (version != null
          && (known == null ? highest.size() < MAX_MODULES : version.isGreaterThan(known))) {
        highest.put(module, version);
        infoToGuess.put(module, module + text + ".info");
      }
    } catch (NumberFormatException tooLarge) {
      infoToGuess.remove(module);
    }
  }

  private void guess(PackageRequest after, String url, String kind, long sizeBytes) {
    double urgency = sizeBytes == 0 ? 1 : 0.5;
    fetcher.fetch(new Guess(url, after.negotiation(), kind, after.url(), urgency, sizeBytes));
  }
}
