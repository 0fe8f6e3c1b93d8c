package io.forefetch.packages.npm;

import java.util.HashMap;
import java.util.Map;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.semver4j.Semver;
import org.semver4j.range.RangeList;
import org.semver4j.range.RangeListFactory;

/** Ranges of versions as npm reads them, each parsed once. */
final class NpmRanges {
  static final int MAX_CHARS = 256;

  private static final int MAX_KEPT = 20_000;
  private static final Pattern SPACES = Pattern.compile("\\s+");

  private final Map<String, Predicate<Semver>> parsed = new HashMap<>();

  static @Nullable Semver version(String text) {
    try {
      return Semver.parse(text);
    } catch (RuntimeException overflow) {
      return null;
    }
  }

  /** What is no range, or too long a one, admits nothing. */
  boolean admits(String range, @Nullable Semver version) {
    if (parsed.size() == MAX_KEPT) {
      parsed.clear();
    }
    try {
      return version != null && parsed.computeIfAbsent(range, NpmRanges::parse).test(version);
    } catch (RuntimeException overflow) {
      return false;
    }
  }

  private static Predicate<Semver> parse(String range) {
    if (range.length() > MAX_CHARS) {
      return version -> false;
    }
    try {
      RangeList ranges = RangeListFactory.create(SPACES.matcher(range).replaceAll(" "));
      return ranges::isSatisfiedBy;
    } catch (RuntimeException malformed) {
      return version -> false;
    }
  }
}
