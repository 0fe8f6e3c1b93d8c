package io.forefetch.packages.pypi;

import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * What the name of a wheel or a source archive says.
 *
 * @param project as it is spelled there
 * @param tags such as {@code py2.py3-none-any}; empty for a source archive
 */
record DistributionName(String project, PythonVersion version, int build, String tags) {
  private static final int MAX_CHARS = 255;
  private static final Pattern WHEEL =
      Pattern.compile(
          "([\\w.]++)-([^-]++)(?:-(\\d{1,9})[^-]*+)?-([\\w.]++-[\\w.]++-[\\w.]+)\\.whl");
  private static final Pattern SOURCE =
      Pattern.compile("([\\w.-]+)-(\\d[^-]*)\\.(?:tar\\.gz|zip|tar\\.bz2)");

  /** Null unless that URL ends in such a name. */
  static @Nullable DistributionName in(String url) {
    String name = url.substring(url.lastIndexOf('/') + 1).replace("%2B", "+").replace("%21", "!");
    boolean isWheel = name.endsWith(".whl");
    Matcher parts = (isWheel ? WHEEL : SOURCE).matcher(name);
    PythonVersion version =
        name.length() <= MAX_CHARS && parts.matches() ? PythonVersion.parse(parts.group(2)) : null;
    if (version == null) {
      return null;
    }
    int build = isWheel && parts.group(3) != null ? Integer.parseInt(parts.group(3)) : -1;
    return new DistributionName(parts.group(1), version, build, isWheel ? parts.group(4) : "");
  }

  boolean isWheel() {
    return !tags.isEmpty();
  }
}
