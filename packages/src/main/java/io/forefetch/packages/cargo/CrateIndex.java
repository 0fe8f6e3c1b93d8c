package io.forefetch.packages.cargo;

import io.forefetch.packages.api.Parsed;
import io.forefetch.packages.api.Parser;
import io.forefetch.packages.json.JsonPart;
import java.io.BufferedInputStream;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A crate's file in a sparse index. Of each series of compatible releases, such as 1 or 0.4, it
 * keeps the one published last.
 *
 * @param newest the series that was begun last; empty if there is none
 */
record CrateIndex(Map<String, Release> bySeries, String newest) implements Parsed {
  static final Parser<CrateIndex> PARSER = (url, contentType, body) -> parse(body);

  private static final int MAX_BYTES = 16 << 20;
  private static final int MAX_LINE_BYTES = 1 << 20;
  private static final int MAX_SERIES = 512;
  private static final int MAX_DEPENDENCIES = 256;
  private static final Pattern NAME = Pattern.compile("[\\w-]{1,64}");
  private static final Pattern STABLE = Pattern.compile("[\\d.]{5,32}(\\+[\\w.-]{1,64})?");
  private static final Pattern SERIES = Pattern.compile("[\\^~= ]*+(0\\.\\d{1,9}|\\d{1,9}).*");

  record Release(String name, String version, List<Dependency> dependencies) {}

  /**
   * @param name in lower case
   * @param series empty if its requirement allows several
   */
  record Dependency(String name, String series, boolean optional, boolean forAllTargets) {}

  @Override
  public int weightBytes() {
    return 64
        + bySeries.values().stream().mapToInt(each -> 256 + 160 * each.dependencies().size()).sum();
  }

  static String seriesOf(String versionOrRequirement) {
    Matcher series = SERIES.matcher(versionOrRequirement);
    return series.matches() ? series.group(1) : "";
  }

  private static CrateIndex parse(InputStream body) throws IOException {
    InputStream lines = new BufferedInputStream(body);
    Map<String, Release> bySeries = new LinkedHashMap<>();
    String newest = "";
    int unread = MAX_BYTES;
    for (byte[] line = nextLine(lines); line.length > 0; line = nextLine(lines)) {
      unread -= line.length;
      if (unread < 0) {
        throw new IOException("It is larger than " + (MAX_BYTES >> 20) + " MiB.");
      }
      List<Dependency> dependencies = new ArrayList<>();
      JsonPart release =
          JsonPart.read(
              new ByteArrayInputStream(line),
              (array, element) -> {
                if (array.equals("deps") && dependencies.size() < MAX_DEPENDENCIES) {
                  addDependency(element, dependencies);
                }
              });
      String name = release.text("name");
      String version = release.text("vers");
      if (NAME.matcher(name).matches()
          && STABLE.matcher(version).matches()
          && !release.text("yanked").equals("true")
          && bySeries.put(seriesOf(version), new Release(name, version, List.copyOf(dependencies)))
              == null) {
        newest = seriesOf(version);
      }
      if (bySeries.size() > MAX_SERIES) {
        throw new IOException("It has over " + MAX_SERIES + " series of releases.");
      }
    }
    return new CrateIndex(Map.copyOf(bySeries), newest);
  }

  /** The next one that is not blank; empty at the end. */
  private static byte[] nextLine(InputStream in) throws IOException {
    ByteArrayOutputStream line = new ByteArrayOutputStream(1024);
    for (int each = in.read(); each >= 0 && (each != '\n' || line.size() == 0); each = in.read()) {
      if (each != '\n' && each != '\r') {
        line.write(each);
      }
      if (line.size() > MAX_LINE_BYTES) {
        throw new IOException("A line is longer than " + (MAX_LINE_BYTES >> 20) + " MiB.");
      }
    }
    return line.toByteArray();
  }

  private static void addDependency(JsonPart json, List<Dependency> dependencies) {
    String name = json.text(json.text("package").isEmpty() ? "name" : "package");
    if (NAME.matcher(name).matches()
        && !json.text("kind").equals("dev")
        && json.text("registry").isEmpty()) {
      dependencies.add(
          new Dependency(
              name.toLowerCase(Locale.ROOT),
              seriesOf(json.text("req")),
              json.text("optional").equals("true"),
              json.text("target").isEmpty()));
    }
  }
}
