package io.forefetch.packages.maven;

import static io.forefetch.packages.maven.Coordinates.orEmpty;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.apache.maven.artifact.versioning.ComparableVersion;
import org.apache.maven.model.Dependency;

/**
 * One resolution. Maven reads the POM of every version in the tree, and takes the jar of the one
 * nearest to the root. Gradle keeps to the highest version that it has met.
 */
final class DependencyTree {
  static final int MAX_DEPTH = 32;
  static final int MAX_FAN_OUT = 512;
  static final int MAX_VERSIONS_IN_RANGE = 32;
  private static final int MAX_RANGE_CHARS = 100;
  private static final int MAX_VISITS = 8;
  static final long TYPICAL_JAR_BYTES = 256 << 10;
  private static final Set<String> JAR_TYPES =
      Set.of("test-jar", "maven-plugin", "ejb", "bundle", "java-source", "javadoc");

  private final PomLibrary library;
  private final boolean isPlugin;
  private final Consumer<DependencyTree> whenSettled;
  private final Map<String, Dependency> managed = new HashMap<>();
  private final Map<String, String> highest = new HashMap<>();
  private final Map<String, List<String>> ranges = new HashMap<>();
  private final Map<Coordinates, List<Set<String>>> visits = new HashMap<>();
  private final List<Branch> roots = new ArrayList<>();
  private final Set<String> rootArtifacts = new HashSet<>();
  private int pending;

  /**
   * @param excluded below it, each as group:name with * for any
   */
  record Branch(
      Coordinates id, Dependency declared, Set<String> excluded, int depth, String namedBy) {}

  /**
   * @param whenSettled called each time that all POMs asked for so far have been read
   */
  DependencyTree(PomLibrary library, boolean isPlugin, Consumer<DependencyTree> whenSettled) {
    this.library = library;
    this.isPlugin = isPlugin;
    this.whenSettled = whenSettled;
  }

  /** The first word on an artifact holds. */
  void manage(List<Dependency> dependencies) {
    if (library.work.allows(dependencies.size())) {
      dependencies.forEach(each -> managed.putIfAbsent(each.getManagementKey(), each));
    }
  }

  /** Direct dependencies, whatever their scope. Of two for one artifact the first counts. */
  void add(List<Dependency> dependencies, String namedBy) {
    pending++;
    for (Dependency each : dependencies.subList(0, Math.min(MAX_FAN_OUT, dependencies.size()))) {
      if (!"system".equals(each.getScope())
          && (rootArtifacts.add(each.getManagementKey()) || !isPlugin)) {
        Branch root = branch(Coordinates.of(each), each, Set.of(), 1, namedBy);
        roots.add(root);
        visit(root);
      }
    }
    done();
  }

  /** For when a POM may never come. */
  void settleAnyway() {
    if (pending > 0) {
      whenSettled.accept(this);
    }
  }

  boolean contains(Coordinates id) {
    return visits.containsKey(id);
  }

  /** Ranges that have no version, as far as is known. */
  List<String> unmetRanges() {
    return ranges.keySet().stream()
        .filter(range -> ranges.getOrDefault(range, List.of()).isEmpty())
        .toList();
  }

  /** What is left after mediation, by the POMs read so far. */
  List<Branch> winners() {
    List<Branch> winners = new ArrayList<>();
    Set<String> decided = new HashSet<>();
    Deque<Branch> queue = new ArrayDeque<>(roots);
    while (!queue.isEmpty()) {
      List<Branch> versions = versionsOf(queue.remove());
      if (!versions.isEmpty() && decided.add(versions.get(0).declared.getManagementKey())) {
        Branch winner = versions.get(0);
        PomEntry entry = library.find(winner.id);
        if (entry != null && !(isPlugin && isManagedAway(winner))) {
          winners.add(winner);
          queue.addAll(below(winner, entry));
        }
      }
    }
    return winners;
  }

  void fetchJars() {
    winners().forEach(this::fetchJar);
  }

  void fetchJar(Branch winner) {
    PomEntry entry = library.find(winner.id);
    if (entry == null || entry.pom == null || entry.url.isEmpty() || !winner.id.isRelease()) {
      return;
    }
    MavenGuess why = isPlugin ? MavenGuess.PLUGIN_JAR : MavenGuess.JAR;
    String type = orEmpty(winner.declared.getType());
    String classifier = orEmpty(winner.declared.getClassifier());
    if (classifier.isEmpty() && type.equals("test-jar")) {
      classifier = "tests";
    }
    if (entry.module != null && classifier.isEmpty()) {
      entry.module.files().entrySet().stream()
          .limit(4)
          .forEach(
              file ->
                  library.remotes.fetch(
                      entry.beside(file.getKey()),
                      why,
                      entry.url,
                      file.getValue() > 0 ? file.getValue() : TYPICAL_JAR_BYTES));
      return;
    }
    if (library.tool.isGradle && entry.isPackagedAs("aar")) {
      type = "aar";
    }
    boolean hasNoFile = type.equals("pom") || (entry.isPackagedAs("pom") && classifier.isEmpty());
    String ending =
        (classifier.isEmpty() ? "." : "-" + classifier + ".")
            + (JAR_TYPES.contains(type) ? "jar" : type);
    if (!hasNoFile && !entry.effective.relocated() && Coordinates.isSafe("x" + ending)) {
      fetchFile(library, entry, ending, why);
    }
  }

  static void fetchFile(PomLibrary library, PomEntry entry, String ending, MavenGuess why) {
    if (entry.id.isRelease() && !entry.url.isEmpty()) {
      String url = entry.beside(entry.id.fileName(ending));
      library.remotes.fetch(url, why, entry.url, TYPICAL_JAR_BYTES);
    }
  }

  static boolean isInherited(Dependency dependency) {
    String scope = orEmpty(dependency.getScope());
    return scope.isEmpty() || scope.equals("compile") || scope.equals("runtime");
  }

  private void visit(Branch wanted) {
    if (wanted.id.isRange() && !ranges.containsKey(wanted.id.toString())) {
      fetchVersions(wanted);
    }
    for (Branch branch : versionsOf(wanted)) {
      List<Set<String>> before = visits.computeIfAbsent(branch.id, unused -> new ArrayList<>());
      if (before.size() < MAX_VISITS && before.stream().noneMatch(branch.excluded::containsAll)) {
        before.add(branch.excluded);
        highest.put(branch.id.artifact(), branch.id.version());
        PomEntry entry = want(branch);
        // One that can never arrive must not hold up the jars.
        int awaited = entry.url.isEmpty() && entry.pom == null ? 0 : 1;
        pending += awaited;
        library.watch(entry, () -> descend(branch, entry, awaited));
      }
    }
  }

  private void descend(Branch branch, PomEntry entry, int awaited) {
    if (entry.isComplete()) {
      if (library.tool.isGradle && entry.isPackagedAs("pom")) {
        manage(entry.effective.managed());
      }
      below(branch, entry).forEach(this::visit);
      if (awaited > 0) {
        done();
      }
    } else {
      // What a POM says itself, no parent overrules. But one may add exclusions, so go no deeper.
      for (Branch child : below(branch, entry)) {
        if (child.id.isRelease()) {
          versionsOf(child).forEach(version -> library.use(want(version)));
        }
      }
    }
  }

  private PomEntry want(Branch branch) {
    MavenGuess why = isPlugin ? MavenGuess.PLUGIN_DEPENDENCY : MavenGuess.DEPENDENCY;
    return library.want(branch.id, why, branch.namedBy);
  }

  private void done() {
    if (--pending == 0) {
      whenSettled.accept(this);
    }
  }

  private void fetchVersions(Branch branch) {
    Coordinates id = branch.id;
    String only = id.version().replaceFirst("^\\[([^,]+)]$", "$1");
    boolean isExact = id.at(only).isRelease();
    ranges.put(id.toString(), isExact ? List.of(only) : List.of());
    if (!id.at("1").isRelease() || id.version().length() > MAX_RANGE_CHARS) {
      return;
    }
    String url = library.remotes.likelyRoot(id) + id.artifactPath() + "maven-metadata.xml";
    if (!isExact || library.tool.isBeforeMaven39()) {
      library.remotes.fetch(url, MavenGuess.VERSIONS, branch.namedBy, 0);
    }
    if (!isExact) {
      pending++;
      library.remotes.read(
          url,
          VersionList.PARSER,
          list -> {
            if (library.work.allows(list.versions().size())) {
              int most = library.tool.isGradle ? 1 : MAX_VERSIONS_IN_RANGE;
              ranges.put(id.toString(), list.within(id.version(), most));
              visit(branch);
              done();
            }
          });
    }
  }

  /** The best first. */
  private List<Branch> versionsOf(Branch branch) {
    Coordinates id = branch.id;
    if (!id.isRange() && !library.tool.isGradle) {
      return List.of(branch);
    }
    List<Branch> versions = new ArrayList<>();
    for (String version :
        id.isRange() ? ranges.getOrDefault(id.toString(), List.of()) : List.of(id.version())) {
      String taken =
          library.tool.isGradle ? higher(version, orEmpty(highest.get(id.artifact()))) : version;
      versions.add(
          new Branch(id.at(taken), branch.declared, branch.excluded, branch.depth, branch.namedBy));
    }
    return versions;
  }

  private List<Branch> below(Branch branch, PomEntry entry) {
    List<Branch> children = new ArrayList<>();
    List<Dependency> dependencies = entry.dependencies();
    if (branch.depth >= MAX_DEPTH
        || mayBePlatform(branch, entry)
        || !library.work.allows(WorkLimit.size(dependencies))) {
      return children;
    }
    for (Dependency each : dependencies) {
      Coordinates id = Coordinates.of(each);
      if (children.size() < MAX_FAN_OUT
          && isInherited(each)
          && !each.isOptional()
          && !isExcluded(id, branch.excluded)
          && !(isPlugin && isOldWagon(branch.id, id))) {
        Dependency rule = managed.get(each.getManagementKey());
        if (rule != null && rule.getVersion() != null) {
          String version = rule.getVersion();
          id = id.at(library.tool.isGradle ? higher(id.version(), version) : version);
        }
        children.add(branch(id, each, branch.excluded, branch.depth + 1, entry.url));
      }
    }
    return children;
  }

  /**
   * Of a POM that a script names as a platform, Gradle takes the managed versions and none of the
   * dependencies. The request does not tell, but one that manages anything is seldom a library.
   */
  private boolean mayBePlatform(Branch branch, PomEntry entry) {
    return library.tool.isGradle
        && branch.depth == 1
        && entry.isPackagedAs("pom")
        && entry.module == null
        && (!entry.isComplete() || !entry.effective.managed().isEmpty());
  }

  private Branch branch(
      Coordinates id, Dependency declared, Set<String> above, int depth, String namedBy) {
    var exclusions = new ArrayList<>(declared.getExclusions());
    Dependency rule = managed.get(declared.getManagementKey());
    if (rule != null) {
      exclusions.addAll(rule.getExclusions());
    }
    Set<String> excluded = above;
    if (!exclusions.isEmpty() && library.work.allows(2L * (above.size() + exclusions.size()))) {
      excluded = new HashSet<>(above);
      for (var each : exclusions) {
        excluded.add(each.getGroupId() + ":" + each.getArtifactId());
      }
    }
    return new Branch(id, declared, excluded, depth, namedBy);
  }

  private boolean isManagedAway(Branch branch) {
    Dependency rule = managed.get(branch.declared.getManagementKey());
    return branch.depth > 1 && rule != null && !isInherited(rule);
  }

  /** Maven keeps the transports of Maven 2 out of plugins. */
  private static boolean isOldWagon(Coordinates above, Coordinates id) {
    return id.group().equals("org.apache.maven.wagon")
        && above.group().equals("org.apache.maven")
        && above.name().startsWith("maven-")
        && above.version().startsWith("2.");
  }

  private static boolean isExcluded(Coordinates id, Set<String> excluded) {
    return !excluded.isEmpty()
        && (excluded.contains(id.artifact())
            || excluded.contains(id.group() + ":*")
            || excluded.contains("*:" + id.name())
            || excluded.contains("*:*"));
  }

  private static String higher(String one, String other) {
    if (!Coordinates.isSafe(one) || !Coordinates.isSafe(other) || one.equals(other)) {
      return Coordinates.isSafe(other) ? other : one;
    }
    return new ComparableVersion(one).compareTo(new ComparableVersion(other)) < 0 ? other : one;
  }
}
