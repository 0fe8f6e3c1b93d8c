package io.forefetch.packages.pypi;

import java.util.Arrays;
import java.util.Comparator;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A version as PEP 440 has it. Local labels are ordered as plain text. */
final class PythonVersion implements Comparable<PythonVersion> {
  private static final int MAX_CHARS = 128;
  private static final Pattern FORM =
      Pattern.compile(
          "v?(?:(?<epoch>\\d+)!)?(?<release>\\d+(?:\\.\\d+)*)"
              + "(?:[-_.]?(?<phase>alpha|a|beta|b|rc|c|preview|pre)[-_.]?(?<pre>\\d*))?"
              + "(?:(?:-(?=\\d)|[-_.]?(?:post|rev|r)[-_.]?)(?<post>\\d*))?"
              + "(?:[-_.]?dev[-_.]?(?<dev>\\d*))?(?:\\+(?<local>[a-z\\d._-]+))?");
  private static final long NO_POST = -1;
  private static final long NO_DEV = Long.MAX_VALUE;

  private enum Phase {
    DEVELOPMENT,
    ALPHA,
    BETA,
    CANDIDATE,
    FINAL
  }

  static final Comparator<PythonVersion> BY_RELEASE =
      (one, other) -> one.compareParts(other, Math.max(one.length(), other.length()));
  static final Comparator<PythonVersion> WITHOUT_LOCAL =
      BY_RELEASE
          .thenComparing(version -> version.phase)
          .thenComparingLong(version -> version.pre)
          .thenComparingLong(version -> version.post)
          .thenComparingLong(version -> version.dev);

  private final long epoch;
  private final long[] release;
  private final Phase phase;
  private final long pre;
  private final long post;
  private final long dev;
  private final String local;

  private PythonVersion(Matcher parts) {
    epoch = number(parts.group("epoch"), 0);
    release =
        Arrays.stream(parts.group("release").split("\\.", -1)).mapToLong(Long::parseLong).toArray();
    pre = number(parts.group("pre"), 0);
    post = number(parts.group("post"), NO_POST);
    dev = number(parts.group("dev"), NO_DEV);
    local = parts.group("local") == null ? "" : parts.group("local");
    String name = parts.group("phase");
    if (name == null) {
      phase = dev != NO_DEV && post == NO_POST ? Phase.DEVELOPMENT : Phase.FINAL;
    } else {
      phase =
          name.startsWith("a") ? Phase.ALPHA : name.startsWith("b") ? Phase.BETA : Phase.CANDIDATE;
    }
  }

  static @Nullable PythonVersion parse(String text) {
    Matcher parts = FORM.matcher(text.toLowerCase(Locale.ROOT));
    try {
      return text.length() <= MAX_CHARS && parts.matches() ? new PythonVersion(parts) : null;
    } catch (NumberFormatException tooLarge) {
      return null;
    }
  }

  boolean isPreRelease() {
    return phase != Phase.FINAL || dev != NO_DEV;
  }

  boolean isPostRelease() {
    return post != NO_POST;
  }

  boolean isLocal() {
    return !local.isEmpty();
  }

  /** How many numbers its release is written with. */
  int length() {
    return release.length;
  }

  /** Compares the epochs and that many numbers of the releases. */
  int compareParts(PythonVersion other, int count) {
    int order = Long.compare(epoch, other.epoch);
    for (int i = 0; order == 0 && i < count; i++) {
      order = Long.compare(part(i), other.part(i));
    }
    return order;
  }

  long part(int index) {
    return index < release.length ? release[index] : 0;
  }

  @Override
  public int compareTo(PythonVersion other) {
    int order = WITHOUT_LOCAL.compare(this, other);
    return order != 0 ? order : local.compareTo(other.local);
  }

  private static long number(@Nullable String digits, long absent) {
    return digits == null ? absent : digits.isEmpty() ? 0 : Long.parseLong(digits);
  }
}
