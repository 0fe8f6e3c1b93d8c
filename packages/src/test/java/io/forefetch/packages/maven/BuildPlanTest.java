package io.forefetch.packages.maven;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.forefetch.packages.maven.MavenPlugins.Declared;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.Map;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.apache.maven.model.PluginExecution;
import org.junit.jupiter.api.Test;

class BuildPlanTest extends MavenFixture {
  private static final String COMPILER = "org.apache.maven.plugins:maven-compiler-plugin:3";
  private static final String SUREFIRE = "org.apache.maven.plugins:maven-surefire-plugin:3.5.2";

  @Test
  void aPluginIsARootOfItsOwn() {
    publish("bom:1", POM, manages("c:9"));
    publish(
        COMPILER,
        PLUGIN,
        manages("c:2", dependency("d:1", tag("scope", "provided"))),
        needs(
            dependency("b:1", tag("optional", "true")),
            dependency("api:1", tag("scope", "provided"))));
    publish("b:1", needs("c:1", "d:1"));
    publishLeaves("c:2", "d:1");

    ask("bom:1");
    ask(COMPILER);

    assertThat(guessed(".pom")).containsExactly("b-1", "c-2", "d-1");
    assertThat(guessed(".jar")).containsExactly("maven-compiler-plugin-3", "b-1", "c-2");
  }

  @Test
  void aPluginLoadedBeforeThePlanWaitsUntilItsFirstDependencyIsAskedFor() {
    publish("tool:1", PLUGIN, needs("b:1", "c:1"));
    publishLeaves("b:1", "c:1");
    ask("tool:1");
    assertThat(guessed("")).containsExactly("tool-1.jar");

    ask("b:1");

    assertThat(guessed("")).containsExactly("tool-1.jar", "c-1.pom", "b-1.jar", "c-1.jar");
  }

  @Test
  void aParentTellsWhichPluginsRunAndHowLate() {
    publishParent("parent:1");
    publish("early:1", PLUGIN, needs("b:1"));
    publish("late:1", PLUGIN, needs("c:1"));
    publish(COMPILER, PLUGIN);
    publish("org.apache.maven.plugins:maven-jar-plugin:3", PLUGIN);

    ask("parent:1");
    assertThat(guessed(".pom")).containsExactly("early-1", "maven-compiler-plugin-3");
    ask("late:1");
    ask("early:1");
    ask(COMPILER);
    assertThat(guessed(".pom")).contains("b-1", "added-1").doesNotContain("c-1");
    ask("org.apache.maven.plugins:maven-jar-plugin:3");
    assertThat(guessed(".pom")).contains("c-1");
  }

  @Test
  void whatMayBeABomNamesNoPluginsUntilTheClientAgreesOnOne() {
    publishParent("platform:1");
    publish(COMPILER, PLUGIN);
    ask("platform:1");
    assertThat(guessed("")).isEmpty();

    ask(COMPILER);

    assertThat(guessed(".pom")).containsExactly("early-1");
  }

  @Test
  void surefiresProviderSuitsTheTestFramework() {
    publish(SUREFIRE, PLUGIN);
    publish("org.junit.platform:junit-platform-commons:1.11.4");

    ask(SUREFIRE);
    ask("org.junit.platform:junit-platform-commons:1.11.4");

    assertThat(guessed(".pom"))
        .containsExactly("junit-platform-launcher-1.11.4", "surefire-junit-platform-3.5.2");
  }

  @Test
  void surefiresJarsComeAfterTheProjects() {
    publish(SUREFIRE, PLUGIN, needs("runner:1"));
    publishLeaves("runner:1", "a:1");
    ask(SUREFIRE);
    ask("a:1");
    assertThat(guessed(".jar")).containsExactly("maven-surefire-plugin-3.5.2", "a-1");

    ask("a:1", ".jar");

    assertThat(guessed(".jar")).endsWith("runner-1");
  }

  @Test
  void aPluginsJarTellsWhenItsGoalsRun() throws IOException {
    String descriptor =
        tag("mojo", tag("goal", "check"), tag("phase", "validate"))
            + tag("mojo", tag("goal", "help"))
            + tag("mojo", tag("goal", "attach"), tag("phase", "package"));
    PluginGoals goals =
        PluginGoals.PARSER.parse("", "", jar("META-INF/maven/plugin.xml", descriptor));
    PluginExecution check = new PluginExecution();
    check.addGoal("check");

    assertThat(goals.phaseByGoal()).isEqualTo(Map.of("check", "validate", "attach", "package"));
    assertThat(Declared.NOWHERE.runsUpTo("test", goals)).isFalse();
    assertThat(Declared.NOWHERE.runsUpTo("package", goals)).isTrue();
    assertThat(new Declared(id("a:1"), List.of(), List.of(check), true).runsUpTo("test", goals))
        .isTrue();
  }

  @Test
  void mavensCoreTellsItsDefaultVersions() throws IOException {
    String bindings = "org.apache.maven.plugins:maven-jar-plugin:2.4:jar,".repeat(2);

    assertThat(
            DefaultPlugins.PARSER
                .parse("", "", jar("META-INF/plexus/components.xml", bindings))
                .versionByName())
        .isEqualTo(Map.of("maven-jar-plugin", "2.4"));
  }

  private void publishParent(String artifact) {
    publish(
        artifact,
        POM,
        tag(
            "build",
            tag("pluginManagement", tag("plugins", named("plugin", COMPILER))),
            tag(
                "plugins",
                named("plugin", "early:1", runsIn("validate"), needs("added:1")),
                named("plugin", "late:1", runsIn("package")))));
  }

  private static String runsIn(String phase) {
    return tag("executions", tag("execution", tag("phase", phase), tag("goals", tag("goal", "g"))));
  }

  private static InputStream jar(String name, String text) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ZipOutputStream zip = new ZipOutputStream(bytes)) {
      zip.putNextEntry(new ZipEntry("Other.class"));
      zip.write(new byte[100]);
      zip.putNextEntry(new ZipEntry(name));
      zip.write(text.getBytes(UTF_8));
    }
    return new ByteArrayInputStream(bytes.toByteArray());
  }
}
