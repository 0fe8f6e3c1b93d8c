package io.forefetch.packages.maven;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class MavenWalkTest extends MavenFixture {
  @Test
  void onePomBringsItsTreeWithJarsAndChecksums() {
    userAgent = "Apache-Maven/3.8.9 (Java 17.0.15; Linux 6.1)";
    publish("a:1", needs("b:1"));
    publish("b:1", needs("c:1"));
    publish("c:1");

    ask("a:1");

    assertThat(guessed(".pom")).containsExactly("b-1", "c-1");
    assertThat(guessed(".jar")).containsExactly("a-1", "b-1", "c-1");
    assertThat(guessed(".pom.sha1")).containsExactly("a-1", "b-1", "c-1");
    assertThat(guessed(".jar.sha1")).containsExactly("a-1", "b-1", "c-1");
    assertThat(repository.guesses.get(url("c:1", ".pom")).namedBy()).isEqualTo(url("b:1", ".pom"));
  }

  @Test
  void maven39GetsChecksumsOnlyOnceItAsksForOne() {
    publish("a:1", needs("b:1"));
    ask("a:1");
    assertThat(guessed(".sha1")).isEmpty();

    ask("a:1", ".pom.sha1");

    assertThat(guessed(".sha1")).containsExactly("b-1.pom");
  }

  @Test
  void maven39GetsChecksumsWhereNoFieldHasThemUntilItShowsThatItWantsNone() {
    fields = Map.of();
    for (int i = 0; i < 12; i++) {
      publish("a" + i + ":1");
      ask("a" + i + ":1");
    }

    assertThat(guessed(".pom.sha1")).contains("a0-1", "a5-1").doesNotContain("a9-1");
  }

  @Test
  void inheritsInterpolatesAndImports() {
    publish(
        "parent:1",
        POM,
        tag("properties", tag("v", "1")),
        manages("b:${v}", bom("bom:${v}")),
        needs("d:${project.version}"));
    publish("bom:2", POM, manages("b:9", "c:3"));
    publish(
        "a:7", named("parent", "parent:1"), tag("properties", tag("v", "2")), needs("b:", "c:"));

    ask("a:7");

    assertThat(guessed(".pom")).containsExactlyInAnyOrder("parent-1", "bom-2", "b-2", "c-3", "d-7");
  }

  @Test
  void whatIsCertainDoesNotWaitForTheParent() {
    publish("a:1", named("parent", "slow:1"), manages(bom("bom:1")), needs("b:1", "c:", "d:${v}"));

    ask("a:1");

    assertThat(guessed(".pom")).containsExactlyInAnyOrder("slow-1", "bom-1", "b-1");
  }

  @Test
  void leavesOutWhatIsNotPassedOn() {
    publish(
        "a:1",
        needs(
            dependency("test:1", tag("scope", "test")),
            dependency("provided:1", tag("scope", "provided")),
            dependency("optional:1", tag("optional", "true")),
            dependency("snapshot:1-SNAPSHOT"),
            dependency("b:1", tag("scope", "runtime"), excluding("unwanted"))));
    publish("b:1", needs("c:1"));
    publish("c:1", needs("unwanted:1"));

    ask("a:1");

    assertThat(guessed(".pom")).containsExactly("b-1", "c-1");
    assertThat(guessed(".jar")).containsExactly("a-1", "b-1", "c-1");
  }

  @Test
  void readsEveryVersionButTakesTheNearestJar() {
    publish("a:1", needs("b:1", "c:1"));
    publish("b:1", needs("c:2"), manages("loser:9"));
    publish("c:2", needs("loser:1"));
    publishLeaves("c:1", "loser:1");

    ask("a:1");

    assertThat(guessed(".pom")).containsExactlyInAnyOrder("b-1", "c-1", "c-2", "loser-1");
    assertThat(guessed(".jar")).containsExactly("a-1", "b-1", "c-1");
  }

  @Test
  void theProjectsBomsManageInTheOrderOfAsking() {
    publish("first:1", POM, manages("b:2"));
    publish("second:1", POM, manages("b:3", dependency("c:2", excluding("d"))));
    publish("a:1", needs("b:1", "c:1"));
    publish("c:2", needs("d:1"));

    ask("first:1");
    ask("second:1");
    ask("a:1");

    assertThat(guessed(".pom")).containsExactly("b-2", "c-2");
  }

  @Test
  void aLibrarysParentDoesNotManageTheNextModule() {
    publish("parent:1", POM, manages("c:2"));
    publish("a:1", named("parent", "parent:1"));
    publish("b:1", needs("c:1"));

    ask("a:1");
    ask("parent:1");
    ask("a:1", ".jar");
    ask("b:1");

    assertThat(guessed(".pom")).containsExactly("parent-1", "c-1");
  }

  @Test
  void inALargeTreeAJarWaitsForItsPomAndAnotherVersionOverrulesIt() {
    String[] many = IntStream.range(0, 20).mapToObj(i -> "b" + i + ":1").toArray(String[]::new);
    publish("a:1", needs(many));
    publishLeaves(many);
    publish("b1:2");

    ask("a:1");
    ask("b0:1");
    ask("b1:2");
    ask("b1:1");

    assertThat(guessed(".jar")).containsExactly("a-1", "b0-1", "b1-2");
  }

  @Test
  void aPomThatNeverComesHoldsJarsUpOnlyUntilTheClientWantsOne() {
    publish("a:1", needs("b:1", "missing:1"));
    publish("b:1");
    ask("a:1");
    assertThat(guessed(".jar")).isEmpty();

    ask("a:1", ".jar");

    assertThat(guessed(".jar")).containsExactly("b-1");
  }

  @Test
  void followsClassifiersTypesAndRelocations() {
    publish(
        "a:1",
        needs(
            dependency("b:1", tag("classifier", "linux")),
            dependency("b:1", tag("type", "test-jar")),
            dependency("c:1", tag("type", "zip")),
            dependency("d:1", tag("type", "pom")),
            "old:1"));
    publish("old:1", tag("distributionManagement", tag("relocation", tag("artifactId", "new"))));
    publishLeaves("b:1", "c:1", "d:1", "new:1");

    ask("a:1");

    assertThat(guessed(".jar")).containsExactly("a-1", "b-1-linux", "b-1-tests", "new-1");
    assertThat(guessed(".zip")).containsExactly("c-1");
  }

  @Test
  void readsAllOfARangeAndTakesTheHighest() {
    publish("a:1", needs("b:[1.2,2)"));
    publishLeaves("b:1.2", "b:1.10");
    repository.serve(
        ROOT + "org/example/b/maven-metadata.xml",
        tag("versions", tag("version", "1.1"), tag("version", "1.2"), tag("version", "1.10")));

    ask("a:1");

    assertThat(guessed(".pom")).containsExactly("b-1.10", "b-1.2");
    assertThat(guessed(".jar")).containsExactly("a-1", "b-1.10");
  }

  @Test
  void aRangeOfOneVersionNeedsNoList() {
    publish("a:1", needs("b:[2]"));
    publish("b:2");

    ask("a:1");

    assertThat(guessed("")).containsExactly("b-2.pom", "a-1.jar", "b-2.jar");
  }

  @Test
  void aSnapshotLeadsToReleases() {
    repository.serve(
        url("a:1-SNAPSHOT", ".pom"), named("project", "a:1-SNAPSHOT", needs("b:1")), fields);
    publish("b:1");

    ask("a:1-SNAPSHOT");

    assertThat(guessed("")).containsExactly("b-1.pom", "b-1.jar");
  }

  @Test
  void profilesGoByTheClientAndNeverByThisMachine() {
    userAgent = "Apache-Maven/3.9.16 (Java 1.8.0_402; Windows 11 10.0)";
    publish(
        "a:1",
        tag(
            "profiles",
            profile("old", tag("jdk", "1.8")),
            profile("new", tag("jdk", "[9,)")),
            profile("windows", tag("os", tag("family", "windows"))),
            profile("linux", tag("os", tag("name", "linux"))),
            profile("file", tag("file", tag("exists", "/"))),
            profile("property", tag("property", tag("name", "java.home"))),
            profile("default", tag("activeByDefault", "true"))),
        needs("x:${java.vm.specification.version}", "y:${env.USER}", "z:${class.simpleName}"));

    ask("a:1");

    assertThat(guessed(".pom")).containsExactly("old-1", "windows-1");
  }

  @Test
  void guessesWhereThePublisherWasLastFoundAndNeverWhereAPomSays() {
    publish("com.other:open:1");
    ask("com.other:open:1");
    root = "https://own.test/repository/releases/";
    String elsewhere = tag("repositories", tag("repository", tag("url", "https://third.test/")));
    publish("a:1", elsewhere, needs("b:1", "com.other:c:1"));

    ask("a:1");

    assertThat(repository.guesses.keySet())
        .filteredOn(url -> url.endsWith(".pom"))
        .containsExactly(url("b:1", ".pom"), ROOT + "com/other/c/1/c-1.pom");
  }

  @Test
  void twoBuildsOnOneAddressKeepTheirOwnVersions() {
    publish("one:1", POM, manages("c:2"));
    publish("other:1", POM, manages("c:3", "d:3"));
    publish("a:1", needs("c:1", "d:1"));
    publish("b:1", needs("c:1"));

    ask("one:1");
    connection = 2;
    ask("other:1");
    ask("b:1");
    connection = 1;
    ask("a:1");

    assertThat(guessed(".pom")).containsExactly("c-3", "c-2", "d-1");
  }

  private static String profile(String name, String activation) {
    return tag("profile", tag("id", name), tag("activation", activation), needs(name + ":1"));
  }
}
