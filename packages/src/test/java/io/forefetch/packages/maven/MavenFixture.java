package io.forefetch.packages.maven;

import io.forefetch.packages.FakeRepository;
import io.forefetch.packages.api.Negotiation;
import io.forefetch.packages.api.PackageRequest;
import io.forefetch.packages.api.Walk;
import java.util.List;
import java.util.Map;

/** Artifacts are written name:version, and are all of the group org.example. */
abstract class MavenFixture {
  static final String ROOT = "https://repo.test/maven2/";
  static final String POM = "<packaging>pom</packaging>";
  static final String PLUGIN = "<packaging>maven-plugin</packaging>";

  final FakeRepository repository = new FakeRepository();
  final Walk walk = repository.begin(new MavenEcosystem());
  String userAgent = "Apache-Maven/3.9.16 (Java 17.0.15; Linux 6.1)";
  String root = ROOT;
  Map<String, String> fields = Map.of("x-checksum-sha1", "0a1b");
  long connection = 1;

  /** With a group in front, it is of that group. */
  static Coordinates id(String artifact) {
    String[] parts = artifact.split(":", -1);
    return parts.length == 3
        ? new Coordinates(parts[0], parts[1], parts[2])
        : new Coordinates("org.example", parts[0], parts[1]);
  }

  static String tag(String name, String... content) {
    return "<%s>%s</%1$s>".formatted(name, String.join("", content));
  }

  static String named(String element, String artifact, String... more) {
    Coordinates id = id(artifact);
    return tag(
        element,
        tag("groupId", id.group()),
        tag("artifactId", id.name()),
        id.version().isEmpty() ? "" : tag("version", id.version()),
        String.join("", more));
  }

  static String dependency(String artifact, String... more) {
    return named("dependency", artifact, more);
  }

  /** Each is an artifact or a whole element. */
  static String needs(String... dependencies) {
    return tag(
        "dependencies",
        List.of(dependencies).stream()
            .map(each -> each.startsWith("<") ? each : dependency(each))
            .toArray(String[]::new));
  }

  static String manages(String... dependencies) {
    return tag("dependencyManagement", needs(dependencies));
  }

  static String bom(String artifact) {
    return dependency(artifact, tag("type", "pom"), tag("scope", "import"));
  }

  static String excluding(String name) {
    return tag("exclusions", named("exclusion", name + ":"));
  }

  String url(String artifact, String ending) {
    return root + id(artifact).directory() + id(artifact).fileName(ending);
  }

  void publish(String artifact, String... content) {
    repository.serve(url(artifact, ".pom"), named("project", artifact, content), fields);
  }

  void publishLeaves(String... artifacts) {
    List.of(artifacts).forEach(this::publish);
  }

  void ask(String artifact) {
    ask(artifact, ".pom");
  }

  void ask(String artifact, String ending) {
    Negotiation any = new Negotiation(null, "gzip");
    repository.ask(
        walk,
        new PackageRequest(0, connection, url(artifact, ending), false, userAgent, any, false));
  }

  /** The names of the files guessed with that ending, without it. */
  List<String> guessed(String ending) {
    return repository.guesses.keySet().stream()
        .filter(url -> url.endsWith(ending))
        .map(url -> url.substring(url.lastIndexOf('/') + 1, url.length() - ending.length()))
        .toList();
  }
}
