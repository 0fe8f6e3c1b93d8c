package io.forefetch.packages.maven;

import static java.util.stream.Collectors.toMap;

import io.forefetch.packages.api.Parsed;
import io.forefetch.packages.api.Parser;
import java.io.IOException;
import java.io.InputStream;
import java.util.Map;
import java.util.regex.Pattern;

/** The plugin versions that a release of Maven 3 falls back on, from the jar of its core. */
record DefaultPlugins(Map<String, String> versionByName) implements Parsed {
  static final Parser<DefaultPlugins> PARSER = (url, type, body) -> read(body);

  private static final Pattern BINDING =
      Pattern.compile("org\\.apache\\.maven\\.plugins:([\\w-]{1,64}):([\\w.-]{1,32}):");

  private static DefaultPlugins read(InputStream body) throws IOException {
    return new DefaultPlugins(
        BINDING
            .matcher(JarText.of(body, "META-INF/plexus/components.xml"))
            .results()
            .collect(toMap(found -> found.group(1), found -> found.group(2), (one, same) -> one)));
  }

  @Override
  public int weightBytes() {
    return 64 + 256 * versionByName.size();
  }
}
