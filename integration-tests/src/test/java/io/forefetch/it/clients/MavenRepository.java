package io.forefetch.it.clients;

import static io.forefetch.it.clients.World.write;

import java.io.IOException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;

/**
 * Maven Central, and the same files on any other host. There they are behind an AWS load balancer,
 * and take uploads.
 */
abstract class MavenRepository implements Ecosystem {
  static final String CENTRAL = "repo.maven.apache.org";
  static final String GROUP = "test.example";
  static final String PROJECT =
      """
      <project><modelVersion>4.0.0</modelVersion>
        <groupId>%s</groupId><artifactId>%s</artifactId><version>%s</version>%s
      </project>
      """;

  private static final String METADATA =
      """
      <metadata><groupId>test.example</groupId><artifactId>greeting</artifactId><versioning>
        <release>%s</release><versions><version>%1$s</version></versions>
      </versioning></metadata>
      """;

  /** Central gives checksums and no lifetime, and is behind Cloudflare. */
  private static final String DIRECTIVES =
      """
      set $known "";
      %s
      set $sha1 "";
      set $age "";
      set $cookie "AWSALB=$request_id; Path=/";
      if ($host = repo.maven.apache.org) {
        set $sha1 $known;
        set $age 3294;
        set $cookie "__cf_bm=$request_id; path=/; domain=.maven.apache.org; HttpOnly; Secure";
      }
      add_header Age $age;
      add_header Set-Cookie $cookie always;
      add_header Vary Accept-Encoding;
      add_header X-Checksum-SHA1 $sha1;
      dav_methods PUT;
      create_full_put_path on;
      """;

  private final Map<String, String> checksums = new TreeMap<>();

  /** The server knows the checksums only of the releases that were there when it started. */
  @Override
  public String directives() {
    StringBuilder known = new StringBuilder();
    checksums.forEach(
        (path, sha1) -> known.append("if ($uri = /%s) { set $known %s; }\n".formatted(path, sha1)));
    return DIRECTIVES.formatted(known);
  }

  @Override
  public void publish(Path repository, String version, String text) throws IOException {
    release(repository, GROUP, "greeting", version, text);
    Path metadata =
        Indexes.write(
            repository.resolve("maven2/test/example/greeting/maven-metadata.xml"),
            METADATA.formatted(version));
    Indexes.write(Path.of(metadata + ".sha1"), Archives.digest("SHA-1", metadata));
  }

  @Override
  public boolean isArtifact(String target) {
    return !target.contains("maven-metadata");
  }

  /** The POM, and a jar that carries the text. */
  void release(Path repository, String group, String artifact, String version, String text)
      throws IOException {
    release(repository, group, artifact, version, text, "");
  }

  void release(
      Path repository, String group, String artifact, String version, String text, String inPom)
      throws IOException {
    String stem = "maven2/%s/%s/%s/%2$s-%3$s".formatted(group.replace('.', '/'), artifact, version);
    write(repository.resolve(stem + ".pom"), PROJECT.formatted(group, artifact, version, inPom));
    Archives.zip(repository.resolve(stem + ".jar"), Map.of("greeting", text));
    for (String path : new String[] {stem + ".pom", stem + ".jar"}) {
      String sha1 = Archives.digest("SHA-1", repository.resolve(path));
      write(repository.resolve(path + ".sha1"), sha1);
      checksums.put(path, sha1);
    }
  }

  /** The text of the one jar that a client has put under this directory. */
  static String textUnder(Path directory) throws IOException {
    try (Stream<Path> files = Files.walk(directory);
        FileSystem jar =
            FileSystems.newFileSystem(
                files.filter(file -> file.toString().endsWith(".jar")).findAny().orElseThrow())) {
      return Files.readString(jar.getPath("greeting"));
    }
  }
}
