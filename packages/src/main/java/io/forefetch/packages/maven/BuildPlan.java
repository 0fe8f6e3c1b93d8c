package io.forefetch.packages.maven;

import io.forefetch.packages.maven.MavenPlugins.Declared;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import org.apache.maven.model.Dependency;
import org.jspecify.annotations.Nullable;

/**
 * The plugins of one Maven build. Maven first loads those whose executions name no phase, only to
 * learn it, and then those of its plan in order. It fetches a plugin's dependencies just before it
 * runs it, so those of a plugin for a later phase must be left alone.
 */
final class BuildPlan {
  private static final int MAX_PLUGINS = 256;
  private static final Map<String, String> PHASE_OF_LATE_PLUGIN =
      Map.of(
          "maven-jar-plugin", "package",
          "maven-war-plugin", "package",
          "maven-install-plugin", "install",
          "maven-deploy-plugin", "deploy");

  private final PomLibrary library;
  private final Set<PomEntry> loaded = new HashSet<>();
  private final Map<PomEntry, PluginGoals> dormant = new LinkedHashMap<>();
  private final List<DependencyTree> trees = new ArrayList<>();
  private final Set<Coordinates> testProviders = new HashSet<>();
  private final Set<DependencyTree> heldBack = new LinkedHashSet<>();
  private Map<String, Declared> declared = Map.of();
  private String parentUrl = "";
  private @Nullable PomEntry surefire;
  private String lastPhase = "test";
  private boolean isLoadingInOrder;
  private boolean projectHasItsJars;

  BuildPlan(PomLibrary library) {
    this.library = library;
  }

  boolean hasBegun() {
    return !loaded.isEmpty();
  }

  boolean has(@Nullable PomEntry plugin) {
    return loaded.contains(plugin);
  }

  boolean dependsOn(Coordinates id) {
    return trees.stream().anyMatch(tree -> tree.contains(id));
  }

  /** A BOM looks the same, so unless its name tells, the client must first agree on one plugin. */
  void mayInheritFrom(PomEntry parent) {
    library.watch(
        parent,
        () -> {
          if (parent.hasAllAncestors && parentUrl.isEmpty()) {
            parentUrl = parent.url;
            declared = MavenPlugins.of(library.asParent(parent), MavenPlugins.UP_TO_TEST);
            if (parent.id.name().contains("parent")) {
              fetchDeclared();
            }
          }
        });
  }

  void askedPlugin(PomEntry plugin) {
    if (loaded.size() == MAX_PLUGINS || !loaded.add(plugin)) {
      return;
    }
    String name = plugin.id.name();
    DependencyTree.fetchFile(library, plugin, ".jar", MavenGuess.PLUGIN);
    if (declared(plugin).id().equals(plugin.id)) {
      fetchDeclared();
    }
    if (name.equals(MavenPlugins.SUREFIRE)) {
      surefire = plugin;
    }
    if (isLoadingInOrder && PHASE_OF_LATE_PLUGIN.containsKey(name)) {
      lastPhase = PHASE_OF_LATE_PLUGIN.get(name);
      List.copyOf(dormant.keySet()).forEach(this::wakeIfItRuns);
    }
    isLoadingInOrder |= MavenPlugins.UP_TO_TEST.contains(name);
    if (isLoadingInOrder) {
      resolve(plugin);
    } else {
      dormant.put(plugin, new PluginGoals(Map.of()));
      library.use(plugin);
      wakeIfItRuns(plugin);
      library.remotes.read(
          plugin.beside(plugin.id.fileName(".jar")),
          PluginGoals.PARSER,
          goals -> {
            if (dormant.replace(plugin, goals) != null) {
              wakeIfItRuns(plugin);
            }
          });
    }
  }

  /** A plugin runs after all if the client asks for the first of its dependencies that it lacks. */
  void askedPom(Coordinates id, Predicate<Coordinates> askedBefore) {
    for (PomEntry plugin : dormant.keySet()) {
      if (MavenPlugins.directDependencies(plugin, declared(plugin).dependencies()).stream()
          .map(Coordinates::of)
          .filter(askedBefore.negate())
          .limit(1)
          .anyMatch(id::equals)) {
        resolve(plugin);
        return;
      }
    }
  }

  void askedLibraryJar(Coordinates id, boolean forProject) {
    isLoadingInOrder = false;
    if (forProject || id.group().equals(MavenPlugins.SUREFIRE_GROUP)) {
      projectHasItsJars = true;
      heldBack.forEach(DependencyTree::fetchJars);
      heldBack.clear();
    }
    trees.stream().filter(tree -> tree.contains(id)).forEach(DependencyTree::settleAnyway);
  }

  void projectHas(List<DependencyTree.Branch> jars) {
    if (surefire != null) {
      PomEntry runner = surefire;
      MavenPlugins.testProviders(runner.id, jars, id -> fetchTestProvider(id, runner));
    }
  }

  private Declared declared(PomEntry plugin) {
    return declared.getOrDefault(plugin.id.artifact(), Declared.NOWHERE);
  }

  private void fetchDeclared() {
    for (Declared plugin : declared.values()) {
      if (plugin.isLoadedUpTo(lastPhase)) {
        PomEntry entry = library.want(plugin.id(), MavenGuess.LIKELY_PLUGIN, parentUrl);
        library.use(entry);
        DependencyTree.fetchFile(library, entry, ".jar", MavenGuess.LIKELY_PLUGIN);
      }
    }
  }

  private void wakeIfItRuns(PomEntry plugin) {
    PluginGoals goals = dormant.get(plugin);
    if (goals != null && declared(plugin).runsUpTo(lastPhase, goals)) {
      resolve(plugin);
    }
  }

  private void resolve(PomEntry plugin) {
    dormant.remove(plugin);
    List<Dependency> added = declared(plugin).dependencies();
    library.watch(
        plugin,
        () -> {
          if (plugin.isComplete()) {
            trees.add(
                MavenPlugins.resolve(
                    library,
                    plugin,
                    added,
                    plugin == surefire ? this::fetchJarsLast : DependencyTree::fetchJars));
          } else {
            MavenPlugins.directDependencies(plugin, List.of()).stream()
                .map(Coordinates::of)
                .filter(Coordinates::isRelease)
                .forEach(
                    id -> library.use(library.want(id, MavenGuess.PLUGIN_DEPENDENCY, plugin.url)));
          }
        });
  }

  /** Tests run last, and their runner's jars would take the budget from the project's. */
  private void fetchJarsLast(DependencyTree tree) {
    if (projectHasItsJars) {
      tree.fetchJars();
    } else {
      heldBack.add(tree);
    }
  }

  private void fetchTestProvider(Coordinates id, PomEntry runner) {
    if (testProviders.size() < MAX_PLUGINS && testProviders.add(id)) {
      trees.add(MavenPlugins.resolveProvider(library, id, runner.url, this::fetchJarsLast));
    }
  }
}
