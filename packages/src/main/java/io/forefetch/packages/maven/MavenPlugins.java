package io.forefetch.packages.maven;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.apache.maven.artifact.versioning.ComparableVersion;
import org.apache.maven.model.Build;
import org.apache.maven.model.Dependency;
import org.apache.maven.model.Model;
import org.apache.maven.model.Plugin;
import org.apache.maven.model.management.DefaultPluginManagementInjector;

/** What Maven fetches to run a project's plugins. */
final class MavenPlugins {
  static final String GROUP = "org.apache.maven.plugins";
  static final String RESOURCES = "maven-resources-plugin";
  static final String SUREFIRE = "maven-surefire-plugin";

  /** Those that run in {@code mvn test} without being declared. */
  static final List<String> UP_TO_TEST = List.of(RESOURCES, "maven-compiler-plugin", SUREFIRE);

  private static final int MAX_PLUGINS = 128;
  private static final Set<String> PHASES_AFTER_TEST =
      Set.of(
          "prepare-package",
          "package",
          "pre-integration-test",
          "integration-test",
          "post-integration-test",
          "verify",
          "install",
          "deploy",
          "pre-clean",
          "clean",
          "post-clean",
          "pre-site",
          "site",
          "post-site",
          "site-deploy",
          "none",
          "");

  /**
   * @param dependencies those that the project adds to the plugin's own
   * @param isLoadedForTest whether {@code mvn test} reads its descriptor, if only to learn a phase
   */
  record Declared(Coordinates id, List<Dependency> dependencies, boolean isLoadedForTest) {}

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
    for (Plugin plugin : build.getPlugins().stream().limit(MAX_PLUGINS).toList()) {
      Coordinates id =
          properties.expand(plugin.getGroupId(), plugin.getArtifactId(), plugin.getVersion());
      boolean isLoaded =
          UP_TO_TEST.contains(id.name())
              || plugin.isExtensions()
              || plugin.getExecutions().stream()
                  .anyMatch(
                      run ->
                          !run.getGoals().isEmpty()
                              && (run.getPhase() == null
                                  || !PHASES_AFTER_TEST.contains(run.getPhase())));
      plugins.put(
          id.artifact(), new Declared(id, properties.expand(plugin.getDependencies()), isLoaded));
    }
    for (var each : build.getExtensions().stream().limit(MAX_PLUGINS).toList()) {
      Coordinates id =
          properties.expand(each.getGroupId(), each.getArtifactId(), each.getVersion());
      plugins.putIfAbsent(id.artifact(), new Declared(id, List.of(), true));
    }
    return plugins;
  }

  /** A plugin's direct dependencies: unlike a library's, with the optional ones. */
  static List<Dependency> directDependencies(PomEntry plugin, List<Dependency> added) {
    List<Dependency> direct = new ArrayList<>(added);
    plugin.dependencies().stream().filter(DependencyTree::isInherited).forEach(direct::add);
    return direct;
  }

  /** Fetches a complete plugin's tree and the jars of it. */
  static DependencyTree resolve(PomLibrary library, PomEntry plugin, List<Dependency> added) {
    List<Dependency> direct = directDependencies(plugin, added);
    DependencyTree tree = treeOfJars(library, true);
    tree.manage(plugin.effective.managed());
    tree.add(direct, plugin.url);
    return tree;
  }

  static DependencyTree treeOfJars(PomLibrary library, boolean isPlugin) {
    return new DependencyTree(
        library, isPlugin, settled -> settled.winners().forEach(settled::fetchJar));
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
      each.accept(new Coordinates("org.apache.maven.surefire", provider, surefire.version()));
    }
  }

  private static boolean isAtLeast(Coordinates id, String version) {
    return id.isRelease()
        && new ComparableVersion(id.version()).compareTo(new ComparableVersion(version)) >= 0;
  }
}
