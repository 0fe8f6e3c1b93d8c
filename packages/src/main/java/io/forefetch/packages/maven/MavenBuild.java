package io.forefetch.packages.maven;

import io.forefetch.packages.maven.DependencyTree.Branch;
import io.forefetch.packages.maven.MavenPlugins.Declared;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.maven.model.Dependency;
import org.jspecify.annotations.Nullable;

/**
 * One run of a client. The project's own POM is out of sight, so it is pieced together from the
 * POMs that the client asks for and no other has named: its parents and BOMs, then its plugins,
 * then its direct dependencies.
 */
final class MavenBuild {
  final PomLibrary library;
  final Set<String> origins = new HashSet<>();

  private final Set<PomEntry> asked = new LinkedHashSet<>();
  private final Set<PomEntry> plugins = new HashSet<>();

  /** Plugins that Maven may have read only to learn that they are for a later phase. */
  private final Set<PomEntry> dormant = new LinkedHashSet<>();

  private final List<DependencyTree> pluginTrees = new ArrayList<>();
  private final Map<Coordinates, List<Branch>> jarsAwaitingPom = new HashMap<>();
  private final Set<Coordinates> testProviders = new HashSet<>();
  private Map<String, Declared> declared = Map.of();
  private List<Dependency> inheritedDependencies = List.of();
  private @Nullable DependencyTree project;
  private @Nullable Coordinates surefire;
  private boolean planIsCertain;

  MavenBuild(PomLibrary library) {
    this.library = library;
  }

  boolean expects(Coordinates id) {
    PomEntry entry = library.find(id);
    return entry != null && !asked.contains(entry);
  }

  boolean hasAsked(Coordinates id) {
    return asked.contains(library.find(id));
  }

  /** The client has asked for a POM, which has now been read. */
  void askedPom(Coordinates id, String url, Pom pom) {
    PomEntry entry = library.add(id);
    boolean isNamed = !entry.children.isEmpty() || !entry.importers.isEmpty();
    wakePluginThatNeeds(id);
    if (!asked.add(entry)) {
      return;
    }
    library.arrived(entry, url, pom);
    if (entry.isPackagedAs("maven-plugin") && !isInATree(id) && !library.tool.isGradle) {
      askedPlugin(entry);
    } else if (isNamed || isInATree(id)) {
      fetchJarsOf(id);
    } else if (entry.isPackagedAs("pom") && plugins.isEmpty() && !library.tool.isGradle) {
      askedParentOrBom(entry);
    } else {
      project().add(List.of(id.asDependency()), url);
    }
  }

  /** Jars are asked for once a tree has been collected, so later POMs belong to another. */
  void askedJar(Coordinates id) {
    if (plugins.contains(library.find(id))) {
      return;
    }
    // A POM that never came may have kept a tree from settling.
    for (DependencyTree tree : pluginTrees) {
      if (tree.contains(id) && !tree.isSettled()) {
        tree.winners().forEach(tree::fetchJar);
      }
    }
    if (project != null && project.contains(id) && !library.tool.isGradle) {
      chooseJars(project);
      project = null;
    }
  }

  private boolean isInATree(Coordinates id) {
    return (project != null && project.contains(id))
        || pluginTrees.stream().anyMatch(tree -> tree.contains(id));
  }

  private void askedParentOrBom(PomEntry entry) {
    library.use(entry);
    String name = entry.id.name();
    if (asked.size() == 1 && !name.contains("bom") && !name.endsWith("-dependencies")) {
      library.watch(entry, () -> inheritFrom(entry));
    }
  }

  private void inheritFrom(PomEntry parent) {
    inheritedDependencies = parent.dependencies();
    if (parent.hasAllAncestors && declared.isEmpty()) {
      declared = MavenPlugins.of(library.asParent(parent), MavenPlugins.UP_TO_TEST);
      for (Declared plugin : declared.values()) {
        if (plugin.isLoadedForTest()) {
          PomEntry entry = library.want(plugin.id(), MavenGuess.LIKELY_PLUGIN, parent.url);
          library.use(entry);
          DependencyTree.fetchFile(library, entry, ".jar", MavenGuess.LIKELY_PLUGIN);
        }
      }
    }
  }

  /**
   * Maven first loads the plugins whose executions name no phase, and then those of its plan in
   * order. So from the first that every plan has, all will run.
   */
  private void askedPlugin(PomEntry plugin) {
    plugins.add(plugin);
    DependencyTree.fetchFile(library, plugin, ".jar", MavenGuess.PLUGIN);
    if (plugin.id.name().equals(MavenPlugins.SUREFIRE)) {
      surefire = plugin.id;
    }
    planIsCertain |= MavenPlugins.UP_TO_TEST.contains(plugin.id.name());
    if (planIsCertain) {
      resolve(plugin);
      if (!inheritedDependencies.isEmpty()) {
        project().add(inheritedDependencies, asked.iterator().next().url);
        inheritedDependencies = List.of();
      }
    } else {
      dormant.add(plugin);
      library.use(plugin);
    }
  }

  private void wakePluginThatNeeds(Coordinates id) {
    for (PomEntry plugin : dormant) {
      if (MavenPlugins.directDependencies(plugin, addedTo(plugin)).stream()
          .map(Coordinates::of)
          .filter(each -> !hasAsked(each))
          .limit(1)
          .anyMatch(id::equals)) {
        dormant.remove(plugin);
        resolve(plugin);
        return;
      }
    }
  }

  private void resolve(PomEntry plugin) {
    library.watch(
        plugin,
        () -> {
          if (plugin.isComplete()) {
            pluginTrees.add(MavenPlugins.resolve(library, plugin, addedTo(plugin)));
          } else {
            MavenPlugins.directDependencies(plugin, List.of()).stream()
                .map(Coordinates::of)
                .filter(Coordinates::isRelease)
                .limit(DependencyTree.MAX_FAN_OUT)
                .forEach(
                    id -> library.use(library.want(id, MavenGuess.PLUGIN_DEPENDENCY, plugin.url)));
          }
        });
  }

  private List<Dependency> addedTo(PomEntry plugin) {
    Declared inParent = declared.get(plugin.id.artifact());
    return inParent == null ? List.of() : inParent.dependencies();
  }

  private DependencyTree project() {
    if (project == null) {
      project = new DependencyTree(library, false, this::chooseJars);
      List<PomEntry> managers = parentsAndBoms();
      // The client asks for them in order of precedence, and for the versions that it really uses.
      for (PomEntry manager : managers) {
        project.manage(manager.effective.ownManaged());
      }
      for (PomEntry manager : managers) {
        project.manage(manager.effective.managed());
      }
    }
    return project;
  }

  /** The project's own, which are those that no library or plugin had named before. */
  private List<PomEntry> parentsAndBoms() {
    List<PomEntry> own = new ArrayList<>();
    Set<PomEntry> foreign = new HashSet<>();
    for (PomEntry entry : asked) {
      if (entry.isPackagedAs("pom") && !foreign.contains(entry) && !isInATree(entry.id)) {
        own.add(entry);
      } else {
        foreign.add(entry.parent);
        foreign.addAll(entry.imports);
      }
    }
    return library.work.allows(asked.size()) ? own : List.of();
  }

  /** The project may exclude any of them, so each waits until the client has asked for its POM. */
  private void chooseJars(DependencyTree tree) {
    List<Branch> winners = tree.winners();
    jarsAwaitingPom.clear();
    for (Branch winner : winners) {
      if (hasAsked(winner.id())) {
        tree.fetchJar(winner);
      } else {
        jarsAwaitingPom.computeIfAbsent(winner.id(), unused -> new ArrayList<>()).add(winner);
      }
    }
    if (surefire != null) {
      MavenPlugins.testProviders(surefire, winners, this::fetchTestProvider);
    }
  }

  private void fetchJarsOf(Coordinates id) {
    List<Branch> jars = jarsAwaitingPom.remove(id);
    if (jars != null && project != null) {
      jars.forEach(project::fetchJar);
    }
  }

  private void fetchTestProvider(Coordinates id) {
    if (testProviders.add(id)) {
      DependencyTree tree = MavenPlugins.treeOfJars(library, true);
      pluginTrees.add(tree);
      tree.add(List.of(id.asDependency()), "");
    }
  }
}
