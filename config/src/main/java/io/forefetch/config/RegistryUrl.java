package io.forefetch.config;

/** The root of a package repository. Its text ends in a slash. */
public record RegistryUrl(String text) implements Confidential {
  public static RegistryUrl parse(String text) {
    if (!text.matches("(?i)https?://[^/?#@\\s]+(/[^?#\\s]*)?")) {
      throw new IllegalArgumentException(
          "expected an http or https URL without a query or a password");
    }
    return new RegistryUrl(text.endsWith("/") ? text : text + "/");
  }

  @Override
  public String toString() {
    return text;
  }
}
