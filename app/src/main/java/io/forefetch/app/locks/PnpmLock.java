package io.forefetch.app.locks;

import io.forefetch.packages.api.Negotiation;
import java.io.IOException;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** pnpm-lock.yaml, from version 5 on. */
final class PnpmLock {
  /** {@code /name/1.0.0_peers} in version 5, {@code /name@1.0.0(peers)} in 6, no slash from 9. */
  private static final Pattern KEY = Pattern.compile("/?((?:@[^/]++/)?+[^/@]++)[/@]([^_(]++).*");

  private static final Negotiation FULL_LISTING =
      new Negotiation("application/json; q=1.0, */*", "gzip");

  private PnpmLock() {}

  static LockedPackages read(String text, String source, String root) throws IOException {
    LockedPackages packages = new LockedPackages(source, "pnpm/10 Forefetch");
    NpmDownloads registry = new NpmDownloads(root, packages);
    // A first document may lock pnpm itself.
    for (LockNode document : LockSyntax.yaml(text).children()) {
      if (document.text("lockfileVersion").matches("[0-4](\\..*)?")) {
        throw new IOException("Its lockfileVersion is older than 5.");
      }
      boolean current = !document.text("lockfileVersion").matches("[5-8](\\..*)?");
      for (LockNode entry : document.get("packages").children()) {
        add(entry, registry, current);
      }
    }
    return packages;
  }

  private static void add(LockNode entry, NpmDownloads registry, boolean current)
      throws IOException {
    LockNode resolution = entry.get("resolution");
    if (resolution.children().isEmpty()) {
      throw LockNode.malformed(
          entry.line(), "This entry has no resolution. Is the file cut short?");
    }
    Matcher key = KEY.matcher(entry.key());
    boolean known = key.matches();
    String name = entry.has("name") || !known ? entry.text("name") : key.group(1);
    String version = entry.has("version") || !known ? entry.text("version") : key.group(2);
    String tarball = resolution.text("tarball");
    String type = resolution.text("type");
    if (type.equals("directory")) {
      registry.packages().skipLocal(entry.line(), name);
    } else if (type.equals("git")) {
      registry.packages().skipGit(entry.line(), name);
    } else if (!type.isEmpty()) {
      registry.packages().skip(entry.line(), name, "does not come from a registry");
    } else if (tarball.contains(":")) {
      registry.addLocation(entry.line(), name, tarball);
      if (current
          && known
          && NpmDownloads.isVersion(key.group(2))
          && tarball.startsWith(registry.root())) {
        addListings(entry.line(), name, version, registry);
      }
    } else if (!tarball.isEmpty()) {
      registry.packages().add(registry.root() + tarball.replaceFirst("^/", ""));
    } else if (registry.check(entry.line(), name, version)) {
      registry.addTarball(name, name, version.split("\\+", 2)[0]);
      if (current) {
        addListings(entry.line(), name, version, registry);
      }
    }
  }

  /**
   * pnpm 12 checks each version's age: in the short listing, or if that is new, in the full one.
   */
  private static void addListings(int line, String name, String version, NpmDownloads registry) {
    if (registry.check(line, name, version)) {
      registry.addListing(name, NpmDownloads.SHORT_LISTING);
      registry.addListing(name, FULL_LISTING);
    }
  }
}
