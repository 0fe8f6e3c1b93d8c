package io.forefetch.app.locks;

import io.forefetch.packages.api.Negotiation;
import java.util.regex.Pattern;

/**
 * Adds the packages of npm, pnpm and Yarn.
 *
 * @param root with a final slash
 */
record NpmDownloads(String root, LockedPackages packages) {
  static final Negotiation FULL_LISTING = new Negotiation("application/json", "gzip");
  static final Negotiation SHORT_LISTING =
      new Negotiation(
          "application/vnd.npm.install-v1+json; q=1.0, application/json; q=0.8, */*", "gzip");

  private static final Pattern NAME =
      Pattern.compile("(?:@[\\w.~-]++/)?+(?!\\.\\.?$)[\\w.~!*'()-]++");
  private static final Pattern VERSION = Pattern.compile("\\d++\\.\\d++\\.\\d[\\w.+-]*+");
  private static final Pattern GIT =
      Pattern.compile(
          "git[+:@]|(?:github|gitlab|bitbucket|gist|ssh):|https://codeload\\.github\\.com/"
              + "|https?://[^#]*(?:\\.git(?:#|$)|#commit=)");
  private static final Pattern LOCAL =
      Pattern.compile("(?:file|link|portal|workspace|exec):|[^:]*+$");

  static boolean isVersion(String text) {
    return VERSION.matcher(text).matches();
  }

  /** Whether they are fit to make a URL of. If not, that is a problem. */
  boolean check(int line, String name, String version) {
    boolean valid = NAME.matcher(name).matches() && isVersion(version);
    if (!valid) {
      packages.problem(line, "This is not a package's name and version.");
    }
    return valid;
  }

  /** {@code directory} is the name as the client spells it there. */
  void addTarball(String directory, String name, String version) {
    packages.add(
        root + directory + "/-/" + name.substring(name.indexOf('/') + 1) + "-" + version + ".tgz");
  }

  void addListing(String name, Negotiation form) {
    packages.add(packages.guess(root + name.replace("/", "%2f"), form));
  }

  /** Adds a package that is given by its URL, or says why not. */
  void addLocation(int line, String name, String location) {
    if (GIT.matcher(location).lookingAt()) {
      packages.skipGit(line, name);
    } else if (location.startsWith("https://") || location.startsWith("http://")) {
      packages.add(location.split("#", 2)[0]);
    } else if (LOCAL.matcher(location).lookingAt()) {
      packages.skipLocal(line, name);
    } else {
      packages.skip(line, name, "does not come from a registry");
    }
  }

  /** Where the name ends in {@code name@rest}; the length if there is no rest. */
  private static int endOfName(String descriptor) {
    int at = descriptor.indexOf('@', 1);
    return at < 0 ? descriptor.length() : at;
  }

  static String nameIn(String descriptor) {
    return descriptor.substring(0, endOfName(descriptor));
  }

  static String restOf(String descriptor) {
    return descriptor.substring(Math.min(descriptor.length(), endOfName(descriptor) + 1));
  }
}
