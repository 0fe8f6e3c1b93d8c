package io.forefetch.packages.maven;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class MavenLimitsTest extends MavenFixture {
  @Test
  void namesThatLeadElsewhereMakeNoUrl() {
    publish(
        "a:1",
        named("parent", "..:1"),
        needs("b:../../x", "c/d:1", "e:1?x", "f:1#x", "%2e%2e:1", "org..x:g:1", "fine:1"));

    ask("a:1");

    assertThat(guessed("")).containsExactly("fine-1.pom");
  }

  @Test
  void entitiesAreNotExpanded(@TempDir Path directory) throws IOException {
    Path file = Files.writeString(directory.resolve("version"), "7");
    for (String entity : List.of("SYSTEM '" + file.toUri() + "'", "'7'")) {
      String pom = "<!DOCTYPE project [<!ENTITY v " + entity + ">]>" + named("project", "a:&v;");
      assertThatThrownBy(() -> read(pom)).isInstanceOf(IOException.class);
    }
  }

  @Test
  void refusesWhatIsTooLargeOrDeepOrCrowded() {
    assertThatThrownBy(() -> read(tag("project", " ".repeat(Pom.MAX_BYTES))))
        .hasMessage("larger than 4 MiB");
    assertThatThrownBy(() -> read(tag("project", "<a>".repeat(100), "</a>".repeat(100))))
        .hasMessage("nested deeper than 64");
    assertThatThrownBy(() -> read("<project" + " a='1'".repeat(1000) + "/>"))
        .hasMessage("too many attributes");
  }

  @Test
  void propertiesNeitherExplodeNorLoop() {
    String[] doubling = times(60, "<p%1$d>${p%2$d}${p%2$d}</p%1$d>");
    publish(
        "a:1",
        tag("properties", String.join("", doubling), tag("p60", "1"), tag("self", "${self}")),
        needs("b:${p0}", "c:${self}", "d:${p58}"));

    ask("a:1");

    assertThat(guessed(".pom")).containsExactly("d-1111");
  }

  @Test
  void survivesCycles() {
    publish("a:1", needs("b:1", "c:1", "d:1"));
    publish("b:1", needs("a:1"));
    publish("c:1", named("parent", "p:1"));
    publish("p:1", named("parent", "c:1"));
    publish("d:1", manages(bom("q:1")));
    publish("q:1", manages(bom("d:1")));

    ask("a:1");

    assertThat(guessed(".pom")).containsExactlyInAnyOrder("b-1", "c-1", "d-1", "p-1", "q-1");
  }

  @Test
  void stopsAtADepth() {
    IntStream.range(0, 50).forEach(i -> publish("a:" + i, needs("a:" + (i + 1))));

    ask("a:0");

    assertThat(guessed(".pom")).hasSize(DependencyTree.MAX_DEPTH - 1);
  }

  @Test
  void stopsAtAFanOut() {
    publish("a:1", needs(times(600, "b%d:1")));

    ask("a:1");

    assertThat(guessed(".pom")).hasSize(DependencyTree.MAX_FAN_OUT);
  }

  @Test
  void stopsClimbingParents() {
    IntStream.range(0, 50).forEach(i -> publish("a:" + i, named("parent", "a:" + (i + 1))));

    ask("a:0");

    assertThat(guessed(".pom")).hasSize(PomLibrary.MAX_GENERATIONS);
  }

  @Test
  void stopsWhenInheritanceMultipliesTheWork() {
    publish("p:1", POM, tag("properties", times(20_000, "<p%1$d>1</p%1$d>")));
    publish("a:1", needs(times(100, "b%d:1")));
    for (int i = 0; i < 100; i++) {
      publish("b" + i + ":1", POM, named("parent", "p:1"), needs("c" + i + ":${p1}"));
    }

    ask("a:1");

    assertThat(guessed(".pom")).filteredOn(name -> name.startsWith("c")).hasSizeBetween(1, 25);
  }

  @Test
  void damagedDocumentsNeverThrowOrLeaveTheRepository() {
    String pom =
        named(
            "project",
            "a:1",
            "<!-- published-with-gradle-metadata -->",
            PLUGIN,
            named("parent", "p:1"),
            tag("properties", tag("v", "1")),
            manages(bom("bom:${v}"), "c:2"),
            needs(dependency("b:[1,2)", excluding("x"), tag("classifier", "k")), "c:"),
            tag("profiles", tag("profile", tag("activation", tag("jdk", "[9,)")), needs("d:1"))),
            tag("build", tag("plugins", named("plugin", "t:1", needs("c:2")))));
    Random random = new Random(1);
    int guesses = 0;
    for (int round = 0; round < 1500; round++) {
      MavenFixture fresh = new MavenFixture() {};
      fresh.userAgent = round % 2 == 0 ? userAgent : "Gradle/9";
      String packaging = List.of("jar", "pom", "maven-plugin").get(round % 3);
      fresh.repository.serve(
          url("a:1", ".pom"), damage(pom.replace("maven-plugin", packaging), random));
      fresh.repository.serve(url("a:1", ".module"), damage(GradleWalkTest.MODULE, random));
      fresh.repository.serve(
          ROOT + "org/example/b/maven-metadata.xml", damage(tag("version", "1.5"), random));
      fresh.publishLeaves("p:1", "bom:1", "b:1.5", "c:2", "d:1");

      fresh.ask("a:1");
      fresh.ask("b:1.5");

      guesses += fresh.repository.guesses.size();
      assertThat(fresh.repository.guesses.keySet())
          .allMatch(url -> url.matches(ROOT + "(\\w[\\w.+-]*/)+\\w[\\w.+-]*"));
    }
    assertThat(guesses).as("enough were still readable").isGreaterThan(3000);
  }

  /** Drops a whole element, or puts something else in place of a few characters. */
  private static String damage(String text, Random random) {
    int at = random.nextInt(text.length());
    if (random.nextBoolean()) {
      return text.substring(0, at) + text.substring(at).replaceFirst("<(\\w+)>.*?</\\1>", "");
    }
    List<String> pieces = List.of("", "..", "/", "${", "}", "[", "]", ",", "\"", "<", "&", "é");
    return text.substring(0, at)
        + pieces.get(random.nextInt(pieces.size()))
        + text.substring(Math.min(text.length(), at + random.nextInt(3)));
  }

  private static String[] times(int count, String pattern) {
    return IntStream.range(0, count)
        .mapToObj(i -> pattern.formatted(i, i + 1))
        .toArray(String[]::new);
  }

  private static void read(String text) throws IOException {
    Pom.read(new ByteArrayInputStream(text.getBytes(UTF_8)));
  }
}
