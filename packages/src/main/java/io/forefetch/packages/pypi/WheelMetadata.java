package io.forefetch.packages.pypi;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.forefetch.packages.api.Parsed;
import io.forefetch.packages.api.Parser;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;

/** What a wheel requires, from the {@code .metadata} beside it or from the wheel itself. */
record WheelMetadata(List<Requirement> requirements) implements Parsed {
  static final Parser<WheelMetadata> PARSER =
      (url, contentType, body) -> url.endsWith(".whl") ? inWheel(body) : parse(body);
  static final int MAX_REQUIREMENTS = 1024;

  private static final int MAX_BYTES = 1 << 20;
  private static final long MAX_UNPACKED_BYTES = 64 << 20;
  private static final String FIELD = "Requires-Dist:";
  private static final Pattern ENTRY = Pattern.compile("[^/]+\\.dist-info/METADATA");

  @Override
  public int weightBytes() {
    return 64
        + requirements.stream()
            .mapToInt(
                each ->
                    200
                        + each.name().length()
                        + each.marker().length()
                        + 200 * each.specifiers().size()
                        + 64 * each.extras().size())
            .sum();
  }

  private static WheelMetadata parse(InputStream body) throws IOException {
    return new WheelMetadata(
        new String(body.readNBytes(MAX_BYTES), ISO_8859_1)
            .lines()
            .takeWhile(line -> !line.isEmpty())
            .filter(line -> line.regionMatches(true, 0, FIELD, 0, FIELD.length()))
            .limit(MAX_REQUIREMENTS)
            .map(line -> Requirement.parse(line.substring(FIELD.length())))
            .filter(Objects::nonNull)
            .toList());
  }

  private static WheelMetadata inWheel(InputStream body) throws IOException {
    try (ZipInputStream zip = new ZipInputStream(body, ISO_8859_1)) {
      long leftBytes = MAX_UNPACKED_BYTES;
      for (ZipEntry entry; leftBytes > 0 && (entry = zip.getNextEntry()) != null; ) {
        if (ENTRY.matcher(entry.getName()).matches()) {
          return parse(zip);
        }
        while (leftBytes > 0 && zip.read() >= 0) {
          leftBytes -= 1 + zip.skip(leftBytes);
        }
      }
    } catch (IllegalArgumentException malformedName) {
      throw new IOException(malformedName);
    }
    throw new IOException("It has no metadata in its first 64 MiB.");
  }
}
