package io.forefetch.app.locks;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.net.URLDecoder;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** yarn.lock, of Yarn 1 and of its successors. */
final class YarnLock {
  /** Where a registry's tarballs are not in the usual place. */
  private static final Pattern ARCHIVE = Pattern.compile("[:&]__archiveUrl=([^&]++)");

  private static final Pattern BROKEN_ESCAPE = Pattern.compile("%(?!\\p{XDigit}{2})");

  private YarnLock() {}

  static LockedPackages readClassic(String text, String source, String root) throws IOException {
    LockedPackages packages = new LockedPackages(source, "yarn/1.22 Forefetch");
    NpmDownloads registry = new NpmDownloads(root, packages);
    for (LockNode entry : LockSyntax.yarn(text).children()) {
      entry.required("version");
      // Only what is local has no URL, and its range is then a path or a workspace's version.
      registry.addLocation(entry.line(), entry.key(), entry.text("resolved"));
    }
    return packages;
  }

  static LockedPackages readBerry(String text, String source, String root) throws IOException {
    LockedPackages packages =
        new LockedPackages(source, "got (https://github.com/sindresorhus/got)");
    NpmDownloads registry = new NpmDownloads(root, packages);
    for (LockNode entry : LockSyntax.yaml(text).get("").children()) {
      if (!entry.key().equals("__metadata")) {
        add(entry.line(), entry.required("resolution"), registry);
      }
    }
    return packages;
  }

  private static void add(int line, String resolution, NpmDownloads registry) {
    String name = NpmDownloads.nameIn(resolution);
    String reference = NpmDownloads.restOf(resolution);
    Matcher archive = ARCHIVE.matcher(reference);
    if (reference.startsWith("patch:") || reference.equals("workspace:.")) {
      return; // What is patched has an entry of its own.
    }
    if (!reference.startsWith("npm:")) {
      registry.addLocation(line, name, reference);
    } else if (archive.find() && !BROKEN_ESCAPE.matcher(archive.group(1)).find()) {
      registry.addLocation(line, name, URLDecoder.decode(archive.group(1), UTF_8));
    } else if (registry.check(line, name, reference.substring(4))) {
      registry.addTarball(name.replace("/", "%2f"), name, reference.substring(4));
    }
  }
}
