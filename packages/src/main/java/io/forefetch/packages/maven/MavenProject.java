package io.forefetch.packages.maven;

import io.forefetch.packages.api.Fetcher;
import io.forefetch.packages.maven.MavenPlugins.Declared;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import org.apache.maven.model.Dependency;

/**
 * Asks for all that an offline build of a local project needs, as far as POMs tell: dependencies of
 * every scope, plugins with theirs, and checksums. As with a walk, all calls come on one thread.
 */
public final class MavenProject {
  private static final int MAX_FILES = 2048;

  private final String root;
  private final PomLibrary library;
  private final Map<Path, Pom> files = new LinkedHashMap<>();
  private final Set<Path> modules = new LinkedHashSet<>();
  private final Set<List<String>> resolvedPlugins = new LinkedHashSet<>();
  private final List<DependencyTree> trees = new ArrayList<>();
  private final Set<String> withoutVersion = new TreeSet<>();

  /**
   * Asks for nothing yet.
   *
   * @param repositoryRoot a URL that ends in a slash
   * @param userAgent as Maven's, which tells its version, and may tell the JDK and the OS
   */
  public MavenProject(String repositoryRoot, String userAgent, Fetcher fetcher) {
    root = repositoryRoot;
    MavenRemotes remotes = new MavenRemotes(fetcher);
    remotes.expectChecksums(root);
    library = new PomLibrary(new BuildTool(userAgent), remotes, new WorkLimit());
  }

  /**
   * Reads that file with its local parents and modules, and begins to ask.
   *
   * @throws IOException if that file, or one of its modules, cannot be read
   */
  public void fetchAll(Path pom) throws IOException {
    readModule(pom);
    files.values().forEach(file -> library.addLocal(file.id()));
    files.forEach(
        (path, file) -> {
          PomEntry entry = library.add(file.id());
          library.arrived(entry, "", file);
          if (modules.contains(path)) {
            library.whenComplete(entry, () -> fetchModule(entry));
          }
        });
  }

  /**
   * To be called once the fetcher is idle. Asks for the jars of trees in which a POM is missing.
   */
  public void fetchTheRest() {
    for (DependencyTree tree : List.copyOf(trees)) {
      tree.settleAnyway();
    }
  }

  /** To be called once the fetcher is idle. One line for each thing that is missing. */
  public List<String> unresolved() {
    Set<String> lines = new TreeSet<>(withoutVersion);
    for (PomEntry entry : library.entries()) {
      if (entry.pom == null) {
        lines.add(entry.id + ": " + whyMissing(entry));
      } else if (entry.isUsedItself && entry.url.isEmpty() && !entry.isComplete()) {
        lines.add(entry.id + ": its parents and imports could not all be read");
      }
    }
    trees.forEach(
        tree -> tree.unmetRanges().forEach(range -> lines.add(range + ": no such version")));
    if (!library.work.allows(0) || library.entries().size() >= PomLibrary.MAX_POMS) {
      lines.add("the project is too large to be followed to the end");
    }
    return List.copyOf(lines);
  }

  private static String whyMissing(PomEntry entry) {
    if (entry.id.version().endsWith("-SNAPSHOT")) {
      return "snapshots are not fetched";
    }
    return entry.id.isRelease() ? "its POM could not be read" : "its name or version is not known";
  }

  private void readModule(Path given) throws IOException {
    Path path = pomAt(given);
    if (modules.add(path)) {
      for (String module : library.tool.withProfiles(read(path).lean()).getModules()) {
        readModule(path.resolveSibling(module));
      }
    }
  }

  /** With its local parents. */
  private Pom read(Path path) throws IOException {
    Pom pom = files.get(path);
    if (pom != null) {
      return pom;
    }
    if (files.size() == MAX_FILES) {
      throw new IOException("more than " + MAX_FILES + " POMs in the project");
    }
    pom = parse(path);
    files.put(path, pom);
    Coordinates parent = pom.parent();
    if (parent != null && !pom.lean().getParent().getRelativePath().isEmpty()) {
      Path above = path.resolveSibling(pom.lean().getParent().getRelativePath());
      if (Files.isRegularFile(Files.isDirectory(above) ? above.resolve("pom.xml") : above)
          && parse(pomAt(above)).id().artifact().equals(parent.artifact())) {
        read(pomAt(above));
      }
    }
    return pom;
  }

  private static Path pomAt(Path path) throws IOException {
    return (Files.isDirectory(path) ? path.resolve("pom.xml") : path).toRealPath();
  }

  private static Pom parse(Path path) throws IOException {
    try (InputStream in = Files.newInputStream(path)) {
      return Pom.read(in);
    } catch (IOException unreadable) {
      throw new IOException(path + ": " + unreadable.getMessage(), unreadable);
    }
  }

  private void fetchModule(PomEntry module) {
    List<String> implied = new ArrayList<>(List.of("maven-clean-plugin", "maven-install-plugin"));
    if (!module.isPackagedAs("pom")) {
      implied.addAll(MavenPlugins.UP_TO_TEST);
      implied.add(module.isPackagedAs("war") ? "maven-war-plugin" : "maven-jar-plugin");
    }
    for (Declared plugin : MavenPlugins.of(library.withPlugins(module), implied).values()) {
      if (!plugin.isUsed()) {
        continue;
      }
      withVersion(
          plugin.id(),
          id -> {
            fetchPlugin(id, plugin.dependencies());
            if (id.name().equals(MavenPlugins.SUREFIRE)) {
              follow(module, tree -> MavenPlugins.testProviders(id, tree.winners(), this::fetch));
            }
          });
    }
    follow(module, DependencyTree::fetchJars);
  }

  private void follow(PomEntry module, Consumer<DependencyTree> whenSettled) {
    DependencyTree tree = new DependencyTree(library, false, whenSettled);
    trees.add(tree);
    tree.manage(module.effective.managed());
    tree.add(module.dependencies(), root);
  }

  private void withVersion(Coordinates plugin, Consumer<Coordinates> then) {
    if (!plugin.version().isEmpty()) {
      then.accept(plugin);
      return;
    }
    String complaint =
        plugin.artifact()
            + ": neither the project nor a maven-core jar from the repository gives this plugin's version";
    Coordinates core = new Coordinates("org.apache.maven", "maven-core", library.tool.mavenVersion);
    withoutVersion.add(complaint);
    if (core.isRelease() && plugin.group().equals(MavenPlugins.GROUP)) {
      String url = root + core.directory() + core.fileName(".jar");
      library.remotes.fetch(url, MavenGuess.PLUGIN, root, DependencyTree.TYPICAL_JAR_BYTES);
      library.remotes.read(
          url,
          DefaultPlugins.PARSER,
          defaults -> {
            String version = defaults.versionByName().get(plugin.name());
            if (version != null) {
              withoutVersion.remove(complaint);
              then.accept(plugin.at(version));
            }
          });
    }
  }

  private void fetchPlugin(Coordinates id, List<Dependency> added) {
    if (resolvedPlugins.add(List.of(id.toString(), added.toString()))) {
      PomEntry plugin = library.want(id, MavenGuess.PLUGIN, root);
      DependencyTree.fetchFile(library, plugin, ".jar", MavenGuess.PLUGIN);
      library.whenComplete(
          plugin,
          () -> trees.add(MavenPlugins.resolve(library, plugin, added, DependencyTree::fetchJars)));
    }
  }

  private void fetch(Coordinates testProvider) {
    if (resolvedPlugins.add(List.of(testProvider.toString()))) {
      trees.add(
          MavenPlugins.resolveProvider(library, testProvider, root, DependencyTree::fetchJars));
    }
  }
}
