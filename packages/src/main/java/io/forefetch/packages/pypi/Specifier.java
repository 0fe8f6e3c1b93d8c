package io.forefetch.packages.pypi;

import static io.forefetch.packages.pypi.PythonVersion.BY_RELEASE;
import static io.forefetch.packages.pypi.PythonVersion.WITHOUT_LOCAL;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** One of PEP 440's conditions on a version, such as {@code >=1.2} or {@code !=3.0.*}. */
record Specifier(String operator, PythonVersion bound, boolean wildcard) {
  private static final int MAX_IN_LIST = 32;
  private static final Pattern FORM = Pattern.compile("(===|[=!~<>]=|[<>]) *+(\\S+?)(\\.\\*)?");

  static @Nullable Specifier parse(String text) {
    Matcher parts = FORM.matcher(text.strip());
    PythonVersion bound = parts.matches() ? PythonVersion.parse(parts.group(2)) : null;
    return bound == null ? null : new Specifier(parts.group(1), bound, parts.group(3) != null);
  }

  /** Leaves out those that are malformed. */
  static List<Specifier> parseAll(String text) {
    return Arrays.stream(text.split(",", -1))
        .limit(MAX_IN_LIST)
        .map(Specifier::parse)
        .filter(Objects::nonNull)
        .toList();
  }

  static boolean allAllow(List<Specifier> specifiers, PythonVersion version) {
    return specifiers.stream().allMatch(specifier -> specifier.allows(version));
  }

  boolean pins() {
    return operator.startsWith("==") && !wildcard;
  }

  boolean invitesPreReleases() {
    return bound.isPreRelease() && !operator.equals("!=");
  }

  boolean allows(PythonVersion version) {
    int order = WITHOUT_LOCAL.compare(version, bound);
    boolean sameRelease = BY_RELEASE.compare(version, bound) == 0;
    return switch (operator) {
      case "<=" -> order <= 0;
      case ">=" -> order >= 0;
      case "<" -> order < 0 && !(sameRelease && version.isPreRelease() && !bound.isPreRelease());
      case ">" -> order > 0 && !(sameRelease && version.isPostRelease() && !bound.isPostRelease());
      case "~=" -> order >= 0 && version.compareParts(bound, bound.length() - 1) == 0;
      case "!=" -> !matches(version);
      default -> matches(version);
    };
  }

  private boolean matches(PythonVersion version) {
    if (wildcard) {
      return version.compareParts(bound, bound.length()) == 0;
    }
    return (bound.isLocal() ? version.compareTo(bound) : WITHOUT_LOCAL.compare(version, bound))
        == 0;
  }
}
