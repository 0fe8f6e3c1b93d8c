package io.forefetch.packages.maven;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.forefetch.packages.api.Parsed;
import io.forefetch.packages.api.Parser;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.TreeSet;
import java.util.regex.Pattern;
import org.apache.maven.artifact.versioning.ArtifactVersion;
import org.apache.maven.artifact.versioning.DefaultArtifactVersion;
import org.apache.maven.artifact.versioning.InvalidVersionSpecificationException;
import org.apache.maven.artifact.versioning.VersionRange;

/** The releases in a maven-metadata.xml, highest first. */
record VersionList(List<ArtifactVersion> versions) implements Parsed {
  private static final int MAX_VERSIONS = 4096;
  private static final Pattern VERSION = Pattern.compile("<version>([\\w.+-]{1,64})</version>");

  static final Parser<VersionList> PARSER = (url, type, body) -> read(body);

  private static VersionList read(InputStream body) throws IOException {
    // Maven's order has flaws on odd versions, which a sort would throw for and a tree does not.
    TreeSet<ArtifactVersion> versions = new TreeSet<>();
    VERSION
        .matcher(new String(Pom.readBounded(body), ISO_8859_1))
        .results()
        .map(found -> found.group(1))
        .filter(version -> !version.endsWith("-SNAPSHOT"))
        .limit(MAX_VERSIONS)
        .forEach(version -> versions.add(new DefaultArtifactVersion(version)));
    return new VersionList(List.copyOf(versions.descendingSet()));
  }

  List<String> within(String range, int most) {
    try {
      VersionRange allowed = VersionRange.createFromVersionSpec(range);
      return versions.stream()
          .filter(allowed::containsVersion)
          .limit(most)
          .map(Object::toString)
          .toList();
    } catch (InvalidVersionSpecificationException malformed) {
      return List.of();
    }
  }

  @Override
  public int weightBytes() {
    return 64 + 400 * versions.size();
  }
}
