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

  /** Parsing is the slow part, so one walk parses only so much. */
  static final int MAX_TOTAL_CHARS = 200_000;

  private static final Pattern SPACES = Pattern.compile("\\s+");

  private final Map<String, Predicate<Semver>> parsed = new HashMap<>();
  private int totalChars;

  static @Nullable Semver version(String text) {
    try {
      return Semver.parse(text);
    } catch (RuntimeException overflow) {
      return null;
    }
  }

  /** What is no range, or over a limit, admits nothing. */
  boolean admits(String range, @Nullable Semver version) {
    Predicate<Semver> test = parsed.get(range);
    if (test == null && range.length() <= MAX_CHARS && totalChars < MAX_TOTAL_CHARS) {
      totalChars += range.length();
      test = parse(range);
      parsed.put(range, test);
    }
    try {
      return test != null && version != null && test.test(version);
    } catch (RuntimeException overflow) {
      return false;
    }
  }

  private static Predicate<Semver> parse(String range) {
    try {
      RangeList ranges = RangeListFactory.create(SPACES.matcher(range).replaceAll(" "));
      return ranges::isSatisfiedBy;
    } catch (RuntimeException malformed) {
      return version -> false;
    }
  }
}
