package io.forefetch.packages.maven;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.maven.model.Model;
import org.apache.maven.model.inheritance.DefaultInheritanceAssembler;
import org.jspecify.annotations.Nullable;

/**
 * Fetches POMs with their parents and imports, and takes them through the steps of Maven's model
 * builder as they arrive. Unlike the builder as a whole, that gives a result before all are there.
 */
final class PomLibrary {
  static final int MAX_POMS = 10_000;
  static final int MAX_GENERATIONS = 16;
  static final int MAX_IMPORTS = 256;

  final BuildTool tool;
  final MavenRemotes remotes;
  final WorkLimit work;

  private final Map<Coordinates, PomEntry> entries = new LinkedHashMap<>();
  private final Map<String, PomEntry> localByArtifact = new HashMap<>();
  private final Deque<Runnable> steps = new ArrayDeque<>();
  private boolean stepping;

  PomLibrary(BuildTool tool, MavenRemotes remotes, WorkLimit work) {
    this.tool = tool;
    this.remotes = remotes;
    this.work = work;
  }

  Collection<PomEntry> entries() {
    return entries.values();
  }

  @Nullable PomEntry find(Coordinates id) {
    PomEntry local = localByArtifact.get(id.artifact());
    return local != null && (local.id.equals(id) || local.id.version().contains("${"))
        ? local
        : entries.get(id);
  }

  /** The entry stays empty if the name is invalid or a limit has been reached. */
  PomEntry want(Coordinates id, MavenGuess why, String namedBy) {
    PomEntry entry = find(id);
    if (entry == null) {
      entry = add(id);
      if (id.isRelease() && entries.containsKey(id)) {
        PomEntry wanted = entry;
        String url = remotes.likelyRoot(id) + id.directory() + id.fileName(".pom");
        entry.url = url;
        remotes.fetch(url, why, namedBy, 0);
        remotes.read(url, Pom.PARSER, pom -> arrived(wanted, url, pom));
      }
    }
    return entry;
  }

  /** An entry for which nothing is fetched. */
  PomEntry add(Coordinates id) {
    return entries.size() < MAX_POMS && work.allows(1)
        ? entries.computeIfAbsent(id, PomEntry::new)
        : entries.getOrDefault(id, new PomEntry(id));
  }

  /** A project's own POM, which stands in for any in a repository. */
  PomEntry addLocal(Coordinates id) {
    PomEntry entry = add(id);
    localByArtifact.put(id.artifact(), entry);
    return entry;
  }

  void arrived(PomEntry entry, String url, Pom pom) {
    if (entry.pom != null) {
      return;
    }
    entry.pom = pom;
    entry.url = url;
    Coordinates parent = pom.parent();
    if (parent != null && entry.heirs < MAX_GENERATIONS) {
      entry.parent = want(parent, MavenGuess.PARENT, url);
      entry.parent.heirs = Math.max(entry.parent.heirs, entry.heirs + 1);
      entry.parent.children.add(entry);
    }
    if (tool.isGradle && pom.hasModule() && entry.id.isRelease()) {
      fetchModule(entry);
    }
    step(() -> inherit(entry));
  }

  /** Has its effective model worked out, which takes its imports. */
  void use(PomEntry entry) {
    if (!entry.isUsedItself) {
      entry.isUsedItself = true;
      step(() -> interpolate(entry));
    }
  }

  /** Calls now and whenever more is known, for the last time when the entry is complete. */
  void watch(PomEntry entry, Runnable watcher) {
    use(entry);
    step(
        () -> {
          if (!entry.isComplete()) {
            entry.watchers.add(watcher);
          }
          watcher.run();
        });
  }

  void whenComplete(PomEntry entry, Runnable then) {
    watch(
        entry,
        () -> {
          if (entry.isComplete()) {
            then.run();
          }
        });
  }

  /** The inherited model once more, this time with plugins. */
  Model withPlugins(PomEntry entry) {
    Model model = entry.pom == null ? new Model() : tool.withProfiles(entry.pom.withPlugins());
    if (entry.hasAllAncestors && entry.parent != null) {
      inherit(model, withPlugins(entry.parent));
    }
    return model;
  }

  /** The model of a child that adds nothing. */
  Model asParent(PomEntry entry) {
    Model child = new Model();
    child.setArtifactId("child");
    inherit(child, withPlugins(entry));
    return child;
  }

  /** A queue keeps long chains off the stack. */
  private void step(Runnable step) {
    steps.add(step);
    if (!stepping) {
      stepping = true;
      try {
        while (!steps.isEmpty()) {
          steps.remove().run();
        }
      } finally {
        stepping = false;
      }
    }
  }

  private void fetchModule(PomEntry entry) {
    String url = entry.beside(entry.id.fileName(".module"));
    entry.awaitsModule = true;
    remotes.fetch(url, MavenGuess.MODULE, entry.url, 0);
    remotes.read(
        url,
        GradleModule.PARSER,
        module ->
            step(
                () -> {
                  entry.module = module;
                  entry.awaitsModule = false;
                  tellWatchers(entry);
                }));
  }

  private void inherit(PomEntry entry) {
    PomEntry parent = entry.parent;
    int generations = parent == null ? 1 : parent.generations + 1;
    if (entry.pom == null || generations == entry.generations || generations > MAX_GENERATIONS) {
      return;
    }
    Model lean = entry.pom.lean();
    if (!work.allows((long) size(lean) * lean.getProfiles().size() / 8)) {
      return;
    }
    Model model = tool.withProfiles(lean);
    if (parent != null && parent.inherited != null) {
      inherit(model, parent.inherited);
    }
    boolean isLast = parent == null || parent.hasAllAncestors;
    int kept = isLast && entry.manages() ? size(model) : WorkLimit.size(model.getDependencies());
    if (work.allows(size(model) + (long) WorkLimit.KEEPING * kept)) {
      entry.inherited = model;
      entry.generations = generations;
      entry.hasAllAncestors = parent == null ? entry.pom.parent() == null : parent.hasAllAncestors;
      interpolate(entry);
      entry.children.forEach(child -> steps.add(() -> inherit(child)));
    }
  }

  private static void inherit(Model child, Model parent) {
    new DefaultInheritanceAssembler().assembleModelInheritance(child, parent, null, problem -> {});
  }

  private static int size(Model model) {
    var managed = model.getDependencyManagement();
    return model.getProperties().size()
        + WorkLimit.size(model.getDependencies())
        + (managed == null ? 0 : WorkLimit.size(managed.getDependencies()));
  }

  private void interpolate(PomEntry entry) {
    if (entry.inherited == null || !entry.isUsedItself || entry.hasAllImports) {
      return;
    }
    EffectivePom beforeImports = EffectivePom.of(entry.id, entry.inherited);
    if (beforeImports.imports().size() > MAX_IMPORTS) {
      return;
    }
    List<PomEntry> imports = new ArrayList<>();
    for (Coordinates id : beforeImports.imports()) {
      if (entry.hasAllAncestors || id.isRelease()) {
        PomEntry bom = want(id, MavenGuess.PARENT, entry.url);
        bom.importers.add(entry);
        use(bom);
        imports.add(bom);
      }
    }
    entry.imports = imports;
    entry.effective = beforeImports;
    if (!finish(entry)) {
      entry.effective = beforeImports.importing(List.of());
      tellWatchers(entry);
    }
  }

  private boolean finish(PomEntry entry) {
    if (entry.hasAllImports
        || !entry.hasAllAncestors
        || !entry.imports.stream().allMatch(bom -> bom.hasAllImports)) {
      return false;
    }
    List<EffectivePom> boms = entry.imports.stream().map(bom -> bom.effective).toList();
    if (!work.allows(boms.stream().mapToInt(bom -> bom.managed().size()).sum() / 2)) {
      return false;
    }
    entry.effective = entry.effective.importing(boms);
    entry.hasAllImports = true;
    if (!entry.manages()) {
      entry.inherited = null;
      entry.effective = entry.effective.withoutManagement();
    }
    entry.importers.forEach(importer -> steps.add(() -> finish(importer)));
    tellWatchers(entry);
    return true;
  }

  private void tellWatchers(PomEntry entry) {
    List<Runnable> watchers = List.copyOf(entry.watchers);
    if (entry.isComplete()) {
      entry.watchers.clear();
    }
    watchers.forEach(Runnable::run);
  }
}
