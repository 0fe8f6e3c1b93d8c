package io.forefetch.app.locks;

import java.io.IOException;

/** package-lock.json and npm-shrinkwrap.json, as {@code npm ci} reads them. */
record NpmLock(NpmDownloads registry) {
  private static final String MODULES = "node_modules/";

  /** To npm, this host in a lock file means whichever registry it is set to. */
  private static final String DEFAULT_HOST = "^https?://registry\\.npmjs\\.org/";

  static LockedPackages read(String text, String source, String root) throws IOException {
    LockNode lock = LockSyntax.json(text).get("");
    if (!lock.has("lockfileVersion")) {
      throw new IOException("It is JSON without a lockfileVersion, so it is no package-lock.json.");
    }
    LockedPackages packages = new LockedPackages(source, "npm/11 Forefetch");
    NpmLock reader = new NpmLock(new NpmDownloads(root, packages));
    if (lock.has("packages")) {
      lock.get("packages").children().forEach(reader::addInstalled);
    } else if (lock.text("lockfileVersion").equals("1")) {
      reader.addTree(lock);
    } else {
      throw new IOException("It has no \"packages\", which npm writes from lockfileVersion 2 on.");
    }
    return packages;
  }

  /** The other keys are the project and the targets of its links. */
  private void addInstalled(LockNode entry) {
    int modules = entry.key().lastIndexOf(MODULES);
    if (modules >= 0 && !entry.text("inBundle").equals("true")) {
      String folder = entry.key().substring(modules + MODULES.length());
      add(entry, entry.has("name") ? entry.text("name") : folder, entry.text("version"));
    }
  }

  /** Version 1, where a version may be an alias or a location. */
  private void addTree(LockNode parent) {
    for (LockNode entry : parent.get("dependencies").children()) {
      addTree(entry);
      String name = entry.key();
      String version = entry.text("version");
      if (version.startsWith("npm:")) {
        name = NpmDownloads.nameIn(version.substring(4));
        version = NpmDownloads.restOf(version.substring(4));
      }
      if (entry.text("bundled").equals("true")) {
        continue;
      }
      if (version.contains(":")) {
        registry.addLocation(entry.line(), name, version);
      } else if (registry.check(entry.line(), name, version)) {
        // Since npm 7, what this version lacks is looked up at each install.
        registry.addListing(name, NpmDownloads.FULL_LISTING);
        add(entry, name, version);
      }
    }
  }

  private void add(LockNode entry, String name, String version) {
    String resolved = entry.text("resolved");
    if (!resolved.isEmpty() && !resolved.equals("false")) {
      String path = resolved.replaceFirst(DEFAULT_HOST, "");
      registry.addLocation(
          entry.line(), name, path.equals(resolved) ? resolved : registry.root() + path);
    } else if (registry.check(entry.line(), name, version)) {
      registry.addListing(name, NpmDownloads.SHORT_LISTING);
      registry.addTarball(name, name, version);
    }
  }
}
