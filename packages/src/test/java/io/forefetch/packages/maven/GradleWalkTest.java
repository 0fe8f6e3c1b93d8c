package io.forefetch.packages.maven;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class GradleWalkTest extends MavenFixture {
  static final String MODULE =
      """
      {"variants": [
        {"attributes": {"org.gradle.usage": "java-api"}, "files": [{"url": "api.jar"}]},
        {"attributes": {"org.gradle.usage": "java-runtime", "org.gradle.category": "documentation"},
         "files": [{"url": "sources.jar"}]},
        {"attributes": {"org.gradle.usage": "java-runtime"},
         "dependencies": [
           {"group": "org.example", "module": "b", "version": {"requires": "1"},
            "excludes": [{"group": "*", "module": "c"}]}],
         "files": [{"url": "a-jre.jar", "size": 1234}, {"url": "../../other.jar"}]}]}
      """;

  @BeforeEach
  void beGradle() {
    userAgent = "Gradle/9.3.1 (Linux;6.1;amd64) (Debian;17.0.15;17.0.15+6)";
    fields = Map.of();
  }

  @Test
  void takesTheHighestVersionAndNoChecksums() {
    publish("a:1", needs("b:1", "c:1.9"));
    publish("b:1", needs("c:1.10"));
    publishLeaves("c:1.9", "c:1.10");

    ask("a:1");

    assertThat(guessed(".jar")).containsExactly("a-1", "b-1", "c-1.10");
    assertThat(guessed(".sha1")).isEmpty();
  }

  @Test
  void aPlatformRaisesVersionsButLowersNone() {
    publish("platform:1", POM, manages("b:2", "c:2"));
    publish("a:1", needs("b:1", "c:3"));

    ask("platform:1");
    ask("a:1");

    assertThat(guessed(".pom")).containsExactly("b-2", "c-3");
  }

  @Test
  void aPlatformsOwnDependenciesAreLeftAlone() {
    publish("platform:1", POM, manages("b:2"), needs("b:2", "c:1"));

    ask("platform:1");

    assertThat(guessed("")).isEmpty();
  }

  @Test
  void aPomThatManagesNothingBringsItsDependencies() {
    publish("all:1", POM, needs("b:2", "c:1"));

    ask("all:1");

    assertThat(guessed(".pom")).containsExactly("b-2", "c-1");
  }

  @Test
  void aModuleFileHasTheLastWord() {
    publish("a:1", "<!-- do_not_remove: published-with-gradle-metadata -->");
    repository.serve(url("a:1", ".module"), MODULE);
    publish("b:1", needs("c:1"));

    ask("a:1");

    assertThat(guessed("")).containsExactly("a-1.module", "b-1.pom", "a-jre.jar", "b-1.jar");
    assertThat(repository.guesses.get(ROOT + "org/example/a/1/a-jre.jar").sizeBytes())
        .isEqualTo(1234);
  }
}
