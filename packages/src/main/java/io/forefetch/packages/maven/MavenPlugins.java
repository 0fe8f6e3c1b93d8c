package io.forefetch.packages.maven;

import static io.forefetch.packages.maven.PluginGoals.reaches;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.apache.maven.artifact.versioning.ComparableVersion;
import org.apache.maven.model.Build;
import org.apache.maven.model.Dependency;
import org.apache.maven.model.Model;
import org.apache.maven.model.Plugin;
import org.apache.maven.model.PluginExecution;
import org.apache.maven.model.management.DefaultPluginManagementInjector;

/** What Maven fetches to run a project's plugins. */
final class MavenPlugins {
  static final String GROUP = "org.apache.maven.plugins";
  static final String SUREFIRE_GROUP = "org.apache.maven.surefire";
  static final String SUREFIRE = "maven-surefire-plugin";

  /** Those that run in {@code mvn test} without being declared. */
  static final List<String> UP_TO_TEST =
      List.of("maven-resources-plugin", "maven-compiler-plugin", SUREFIRE);

  private static final int MAX_PLUGINS = 128;

  /**
   * @param dependencies those that the project adds to the plugin's own
   * @param isUsed false if it is only managed
   */
  record Declared(
      Coordinates id, List<Dependency> dependencies, List<PluginExecution> runs, boolean isUsed) {
    static final Declared NOWHERE =
        new Declared(new Coordinates("", "", ""), List.of(), List.of(), false);

    /** Whether Maven reads its jar, if only to learn a phase. */
    boolean isLoadedUpTo(String last) {
      return isUsed
          && (UP_TO_TEST.contains(id.name())
              || runs.stream()
                  .anyMatch(run -> run.getPhase() == null || reaches(last, run.getPhase())));
    }

    /** If its executions are out of sight, they may be of any goal. */
    boolean runsUpTo(String last, PluginGoals goals) {
      Map<String, String> phases = goals.phaseByGoal();
      if (runs.isEmpty()) {
        return !phases.isEmpty() && phases.values().stream().allMatch(each -> reaches(last, each));
      }
      return runs.stream()
          .flatMap(
              run ->
                  run.getPhase() == null
                      ? run.getGoals().stream().map(goal -> phases.getOrDefault(goal, ""))
                      : Stream.of(run.getPhase()))
          .anyMatch(phase -> reaches(last, phase));
    }
  }

  private MavenPlugins() {}

  /**
   * By artifact: the model's plugins and extensions, and the implied ones, with what is managed.
   */
  static Map<String, Declared> of(Model model, List<String> implied) {
    if (model.getBuild() == null) {
      model.setBuild(new Build());
    }
    Build build = model.getBuild();
    for (String name : implied) {
      Plugin plugin = new Plugin();
      plugin.setArtifactId(name);
      if (!build.getPlugins().contains(plugin)) {
        build.addPlugin(plugin);
      }
    }
    new DefaultPluginManagementInjector().injectManagement(model, null, problem -> {});
    PomProperties properties = new PomProperties(model);
    Map<String, Declared> plugins = new LinkedHashMap<>();
    List<Plugin> managed =
        build.getPluginManagement() == null ? List.of() : build.getPluginManagement().getPlugins();
    for (List<Plugin> list : List.of(build.getPlugins(), managed)) {
      for (Plugin plugin : list.stream().limit(MAX_PLUGINS).toList()) {
        Coordinates id =
            properties.expand(plugin.getGroupId(), plugin.getArtifactId(), plugin.getVersion());
        List<PluginExecution> runs =
            plugin.getExecutions().stream().filter(run -> !run.getGoals().isEmpty()).toList();
        boolean isUsed = build.getPlugins().contains(plugin);
        plugins.putIfAbsent(
            id.artifact(),
            new Declared(id, properties.expand(plugin.getDependencies()), runs, isUsed));
      }
    }
    for (var each : build.getExtensions().stream().limit(MAX_PLUGINS).toList()) {
      Coordinates id =
          properties.expand(each.getGroupId(), each.getArtifactId(), each.getVersion());
      plugins.putIfAbsent(id.artifact(), new Declared(id, List.of(), List.of(), true));
    }
    return plugins;
  }

  /** A plugin's direct dependencies: unlike a library's, with the optional ones. */
  static List<Dependency> directDependencies(PomEntry plugin, List<Dependency> added) {
    List<Dependency> direct = new ArrayList<>(added);
    plugin.dependencies().stream()
        .limit(DependencyTree.MAX_FAN_OUT)
        .filter(DependencyTree::isInherited)
        .forEach(direct::add);
    return direct;
  }

  /** The plugin must be complete. */
  static DependencyTree resolve(
      PomLibrary library,
      PomEntry plugin,
      List<Dependency> added,
      Consumer<DependencyTree> whenSettled) {
    DependencyTree tree = new DependencyTree(library, true, whenSettled);
    tree.manage(plugin.effective.managed());
    tree.add(directDependencies(plugin, added), plugin.url);
    return tree;
  }

  static DependencyTree resolveProvider(
      PomLibrary library, Coordinates id, String namedBy, Consumer<DependencyTree> whenSettled) {
    DependencyTree tree = new DependencyTree(library, true, whenSettled);
    tree.add(List.of(id.asDependency()), namedBy);
    return tree;
  }

  /** What Surefire fetches while it runs, to suit the test framework among a project's jars. */
  static void testProviders(
      Coordinates surefire, List<DependencyTree.Branch> jars, Consumer<Coordinates> each) {
    Map<String, Coordinates> found = new LinkedHashMap<>();
    jars.forEach(jar -> found.put(jar.id().artifact(), jar.id()));
    Coordinates platform = found.get("org.junit.platform:junit-platform-commons");
    String provider = null;
    if (platform != null && isAtLeast(surefire, "2.22")) {
      provider = "surefire-junit-platform";
      if (isAtLeast(surefire, "3.0.0-M4")) {
        each.accept(
            new Coordinates(platform.group(), "junit-platform-launcher", platform.version()));
      }
    } else if (found.containsKey("org.testng:testng")) {
      provider = "surefire-testng";
    } else if (found.containsKey("junit:junit")) {
      provider = "surefire-junit4";
    }
    if (provider != null) {
      provider = isAtLeast(surefire, "3.6") ? "surefire-junit-platform" : provider;
      each.accept(new Coordinates(SUREFIRE_GROUP, provider, surefire.version()));
    }
  }

  private static boolean isAtLeast(Coordinates id, String version) {
    return id.isRelease()
        && new ComparableVersion(id.version()).compareTo(new ComparableVersion(version)) >= 0;
  }
}
