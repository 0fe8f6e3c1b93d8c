package io.forefetch.packages.maven;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.forefetch.packages.api.Parsed;
import io.forefetch.packages.api.Parser;
import java.io.IOException;
import java.io.InputStream;
import java.util.HashMap;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;

/** The plugin versions that a release of Maven 3 falls back on, from the jar of its core. */
record DefaultPlugins(Map<String, String> versionByName) implements Parsed {
  static final Parser<DefaultPlugins> PARSER = (url, type, body) -> read(body);

  private static final int MAX_UNPACKED_BYTES = 32 << 20;
  private static final Pattern BINDING =
      Pattern.compile("org\\.apache\\.maven\\.plugins:([\\w-]{1,64}):([\\w.-]{1,32}):");

  private static DefaultPlugins read(InputStream body) throws IOException {
    Map<String, String> versions = new HashMap<>();
    ZipInputStream jar = new ZipInputStream(body, ISO_8859_1);
    int unpacked = 0;
    for (ZipEntry entry = jar.getNextEntry(); entry != null; entry = jar.getNextEntry()) {
      byte[] bytes = Pom.readBounded(jar);
      unpacked += bytes.length;
      if (unpacked > MAX_UNPACKED_BYTES) {
        throw new IOException("too large for Maven's core");
      }
      if (entry.getName().startsWith("META-INF/plexus/")) {
        BINDING
            .matcher(new String(bytes, ISO_8859_1))
            .results()
            .forEach(binding -> versions.put(binding.group(1), binding.group(2)));
      }
    }
    return new DefaultPlugins(versions);
  }

  @Override
  public int weightBytes() {
    return 64 + 256 * versionByName.size();
  }
}
