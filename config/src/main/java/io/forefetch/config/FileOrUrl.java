package io.forefetch.config;

import java.util.regex.Pattern;

/**
 * A path, an http or https URL, or an image as {@code docker://NAME}. A URL prints without its
 * query, which may hold a secret.
 */
public record FileOrUrl(String text) implements Confidential {
  private static final Pattern ANY_URL = Pattern.compile("[A-Za-z][A-Za-z0-9+.-]*://");
  private static final Pattern WEB_URL = Pattern.compile("(?i)https?://[^/?#@\\s]+([/?#]\\S*)?");
  private static final Pattern IMAGE = Pattern.compile("docker://[\\w.:/-]+(@sha256:\\w+)?");

  public static FileOrUrl parse(String text) {
    FileOrUrl parsed = new FileOrUrl(text);
    if (parsed.isUrl() && !parsed.isImage() && !WEB_URL.matcher(text).matches()) {
      throw new IllegalArgumentException(
          "expected a file, docker://IMAGE, or an http or https URL without spaces or a password");
    }
    return parsed;
  }

  public boolean isImage() {
    return IMAGE.matcher(text).matches();
  }

  public boolean isUrl() {
    return ANY_URL.matcher(text).lookingAt();
  }

  @Override
  public String toString() {
    return isUrl() ? text.replaceFirst("\\?.+", "?***") : text;
  }
}
