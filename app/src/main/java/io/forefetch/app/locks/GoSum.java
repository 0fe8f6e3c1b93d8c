package io.forefetch.app.locks;

import java.io.IOException;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** go.sum. go does not ask the checksum database about what stands there. */
final class GoSum {
  private static final Pattern LINE =
      Pattern.compile("(\\S++)\\s++([^\\s/]++)(/go\\.mod)?\\s++h1:[A-Za-z0-9+/]{43}=");
  private static final Pattern MODULE = Pattern.compile("(?!.*/[./])\\w[\\w.~/-]*+(?<!/)");
  private static final Pattern VERSION = Pattern.compile("v\\d++\\.\\d++\\.\\d[\\w.+-]*+");
  private static final Pattern CAPITAL = Pattern.compile("[A-Z]");

  private GoSum() {}

  static LockedPackages read(String text, String source, String root) throws IOException {
    LockedPackages packages = new LockedPackages(source, "Go-http-client/2.0");
    List<String> lines = text.lines().map(String::strip).toList();
    for (int line = 1; line <= lines.size(); line++) {
      Matcher sum = LINE.matcher(lines.get(line - 1));
      if (lines.get(line - 1).isEmpty()) {
        continue;
      } else if (!sum.matches()) {
        throw LockNode.malformed(line, "It is cut short, or not a module, a version and a hash.");
      } else if (!MODULE.matcher(sum.group(1)).matches()
          || !VERSION.matcher(sum.group(2)).matches()) {
        packages.problem(line, "This is not a module's path and version.");
        continue;
      }
      String stem = root + escaped(sum.group(1)) + "/@v/" + escaped(sum.group(2));
      packages.add(stem + ".mod");
      if (sum.group(3) == null) {
        packages.add(stem + ".zip");
        packages.add(stem + ".info");
      } else {
        // go list and go mod download ask for it if this version is the one selected.
        packages.addOptional(stem + ".info");
      }
    }
    return packages;
  }

  /** The protocol allows for file systems that ignore case. */
  private static String escaped(String text) {
    return CAPITAL.matcher(text).replaceAll(each -> "!" + each.group().toLowerCase(Locale.ROOT));
  }
}
