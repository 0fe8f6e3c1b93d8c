package io.forefetch.packages.npm;

import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * What a URL in a registry stands for.
 *
 * @param registry ends in a slash
 * @param version of a tarball; null for a listing
 */
record NpmAddress(String registry, String name, @Nullable String version) {
  static final int MAX_NAME_CHARS = 214;
  static final int MAX_VERSION_CHARS = 128;

  private static final int MAX_URL_CHARS = 1024;
  private static final String PART = "\\w[\\w.-]*+";
  private static final Pattern NAME = Pattern.compile("(?:@" + PART + "/)?" + PART);
  private static final Pattern VERSION = Pattern.compile("\\d[\\w.-]*+");
  private static final Pattern URL =
      Pattern.compile(
          "(https?://[^?]+?/)(?:(@P)(?:/|%2[fF]))?(P)(?:/-/(?:@P/)?\\3-(\\d[\\w.-]*)\\.tgz)?"
              .replace("P", PART));

  static @Nullable NpmAddress of(String url) {
    Matcher parts = URL.matcher(url);
    if (url.length() > MAX_URL_CHARS || !parts.matches() || parts.group(1).contains("/-/")) {
      return null;
    }
    String name = parts.group(2) == null ? parts.group(3) : parts.group(2) + "/" + parts.group(3);
    return new NpmAddress(parts.group(1), name, parts.group(4));
  }

  /** Whether it can be put in a URL as it is. */
  static boolean isName(String text) {
    return text.length() <= MAX_NAME_CHARS && NAME.matcher(text).matches();
  }

  static boolean isVersion(String text) {
    return text.length() <= MAX_VERSION_CHARS && VERSION.matcher(text).matches();
  }

  static String withoutScope(String name) {
    return name.substring(name.indexOf('/') + 1);
  }
}
