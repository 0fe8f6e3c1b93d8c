package io.forefetch.packages.maven;

import io.forefetch.packages.maven.DependencyTree.Branch;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * One run of a client. The project's own POM is out of sight, so it is pieced together from the
 * POMs that the client asks for and no other has named: its parents and BOMs, then its plugins,
 * then its direct dependencies.
 */
final class MavenBuild {
  private static final int MAX_JARS_ON_TRUST = 16;

  final PomLibrary library;
  final Set<String> origins = new HashSet<>();

  private final BuildPlan plan;
  private final Set<PomEntry> asked = new LinkedHashSet<>();
  private final Map<Coordinates, List<Branch>> jarsAwaitingPom = new HashMap<>();
  private @Nullable DependencyTree project;

  MavenBuild(PomLibrary library) {
    this.library = library;
    plan = new BuildPlan(library);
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
    plan.askedPom(id, this::hasAsked);
    if (!asked.add(entry)) {
      return;
    }
    library.arrived(entry, url, pom);
    boolean isMaven = !library.tool.isGradle;
    if (isNamed || isInATree(id)) {
      fetchJarsOf(id);
    } else if (isMaven && entry.isPackagedAs("maven-plugin")) {
      plan.askedPlugin(entry);
    } else if (isMaven && entry.isPackagedAs("pom") && !plan.hasBegun() && project == null) {
      library.use(entry);
      if (asked.size() == 1) {
        plan.mayInheritFrom(entry);
      }
    } else {
      project().add(List.of(id.asDependency()), url);
    }
  }

  /** Maven asks for jars once it has collected a tree, so later POMs belong to another. */
  void askedJar(Coordinates id) {
    if (plan.has(library.find(id))) {
      return;
    }
    plan.askedLibraryJar(id, project != null && project.contains(id));
    if (project != null && project.contains(id)) {
      project.settleAnyway();
      project = library.tool.isGradle ? project : null;
    }
  }

  private boolean isInATree(Coordinates id) {
    return (project != null && project.contains(id)) || plan.dependsOn(id);
  }

  private DependencyTree project() {
    if (project == null) {
      project = new DependencyTree(library, false, this::chooseJars);
      List<PomEntry> managers = library.tool.isGradle ? List.of() : parentsAndBoms();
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
      if (entry.isPackagedAs("pom") && !foreign.contains(entry) && !plan.dependsOn(entry.id)) {
        own.add(entry);
      } else {
        foreign.add(entry.parent);
        foreign.addAll(entry.imports);
      }
    }
    return library.work.allows(asked.size()) ? own : List.of();
  }

  /**
   * The project may exclude any of them or manage its version, so in all but a small tree each
   * waits until the client has asked for its POM.
   */
  private void chooseJars(DependencyTree tree) {
    List<Branch> winners = tree.winners();
    jarsAwaitingPom.clear();
    for (Branch winner : winners) {
      if (winners.size() <= MAX_JARS_ON_TRUST || hasAsked(winner.id())) {
        tree.fetchJar(winner);
      } else {
        jarsAwaitingPom.computeIfAbsent(winner.id(), unused -> new ArrayList<>()).add(winner);
      }
    }
    plan.projectHas(winners);
  }

  private void fetchJarsOf(Coordinates id) {
    List<Branch> jars = jarsAwaitingPom.remove(id);
    if (jars != null && project != null) {
      jars.forEach(project::fetchJar);
    }
  }
}
