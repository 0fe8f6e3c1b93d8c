package io.forefetch.packages.maven;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class MavenProjectTest extends MavenFixture {
  @TempDir Path directory;

  private final MavenProject project = new MavenProject(ROOT, "Apache-Maven/3.9.16", repository);

  @Test
  void fetchesEveryScopeAndPluginOfEveryModuleButNotTheModules() throws IOException {
    String parent = named("parent", "top:${revision}");
    write(
        "pom.xml",
        "top:${revision}",
        POM,
        tag("properties", tag("revision", "1-SNAPSHOT")),
        tag("modules", tag("module", "one"), tag("module", "two")),
        manages(bom("bom:1")),
        tag("build", tag("plugins", named("plugin", "tool:1", needs("added:1")))));
    write("one/pom.xml", "one:", parent, needs(dependency("a:", tag("scope", "test"))));
    write("two/pom.xml", "two:", parent, needs("one:${project.version}"));
    publish("bom:1", POM, manages("a:2", "b:2"));
    publish("a:2", needs("b:1"));
    publish("tool:1", PLUGIN, needs("c:1"));
    publishLeaves("b:2", "c:1", "added:1");

    fetchAll();

    assertThat(guessed(".jar"))
        .containsExactlyInAnyOrder("a-2", "b-2", "tool-1", "c-1", "added-1", "maven-core-3.9.16");
    assertThat(guessed(".jar.sha1")).containsExactlyElementsOf(guessed(".jar"));
    assertThat(project.unresolved())
        .hasSize(6)
        .allMatch(line -> line.endsWith("gives this plugin's version"));
  }

  @Test
  void saysWhatItCouldNotResolveAndFetchesTheRest() throws IOException {
    write("pom.xml", "top:1", needs("a:1", "gone:1", "b:${v}", "c:1-SNAPSHOT", "d:[1,2)"));
    publish("a:1");

    fetchAll();
    project.fetchTheRest();

    assertThat(guessed(".jar")).contains("a-1");
    assertThat(project.unresolved())
        .filteredOn(line -> line.startsWith("org.example"))
        .containsExactly(
            "org.example:b:${v}: its name or version is not known",
            "org.example:c:1-SNAPSHOT: snapshots are not fetched",
            "org.example:d:[1,2): no such version",
            "org.example:gone:1: its POM could not be read");
  }

  @Test
  void namesAFileThatIsNoPom() throws IOException {
    Files.writeString(directory.resolve("pom.xml"), "<project>");

    assertThatThrownBy(this::fetchAll).hasMessageContaining("pom.xml: ");
  }

  private void fetchAll() throws IOException {
    project.fetchAll(directory.resolve("pom.xml"));
    repository.settle();
  }

  private void write(String path, String artifact, String... content) throws IOException {
    Files.createDirectories(directory.resolve(path).getParent());
    Files.writeString(directory.resolve(path), named("project", artifact, content));
  }
}
