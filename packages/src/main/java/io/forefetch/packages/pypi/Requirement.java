package io.forefetch.packages.pypi;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A dependency as PEP 508 writes it, with its names in their normal form.
 *
 * @param marker empty if it always applies
 */
record Requirement(String name, List<String> extras, List<Specifier> specifiers, String marker) {
  private static final int MAX_CHARS = 1024;
  private static final Pattern SEPARATORS = Pattern.compile("[-_.]+");
  private static final Pattern FORM =
      Pattern.compile(
          "([A-Za-z0-9][\\w.-]*+) *+(?:\\[([\\w., -]*+)])? *+\\(?([<>=!~][^;()]*+|)\\)? *+(?:;(.*))?");

  /** Null if it is malformed, or gives a URL and so is not looked up in an index. */
  static @Nullable Requirement parse(String text) {
    Matcher parts = FORM.matcher(text.strip());
    if (text.length() > MAX_CHARS || !parts.matches()) {
      return null;
    }
    String extras = parts.group(2) == null ? "" : parts.group(2);
    return new Requirement(
        normal(parts.group(1)),
        Arrays.stream(extras.split(",", -1))
            .filter(extra -> !extra.isBlank())
            .map(extra -> normal(extra.strip()))
            .toList(),
        Specifier.parseAll(parts.group(3)),
        parts.group(4) == null ? "" : parts.group(4));
  }

  static String normal(String name) {
    return SEPARATORS.matcher(name).replaceAll("-").toLowerCase(Locale.ROOT);
  }
}
