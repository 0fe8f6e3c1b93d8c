package io.forefetch.packages.maven;

import io.forefetch.packages.api.Fetcher;
import io.forefetch.packages.api.PackageRequest;
import io.forefetch.packages.api.Walk;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Finds out what each request is for, and which of the client's builds has made it. */
final class MavenWalk implements Walk {
  private static final int MAX_BUILDS = 8;
  private static final int MAX_CONNECTIONS = 1024;
  private static final Pattern FILE = Pattern.compile("([^?]+)/([^/]+)/([^/]+)/\\2-[^/?]+");
  private static final Pattern PLUGIN = Pattern.compile("maven-.+-plugin|.+-maven-plugin");

  private final MavenRemotes remotes;
  private final WorkLimit work = new WorkLimit();

  /** The latest first. */
  private final List<MavenBuild> builds = new ArrayList<>();

  private final Map<Long, MavenBuild> buildOfConnection = new HashMap<>();

  MavenWalk(Fetcher fetcher) {
    remotes = new MavenRemotes(fetcher);
  }

  @Override
  public void requested(PackageRequest request) {
    String url = request.url();
    if (request.head() || url.length() > 1024 || !work.allows(32)) {
      return;
    }
    remotes.asked(url, request.negotiation());
    Matcher file = FILE.matcher(url);
    if (!file.matches()) {
      return;
    }
    String root = remotes.rootOf(url);
    Coordinates id = null;
    if (root != null && root.length() < file.end(1)) {
      String group = url.substring(root.length(), file.end(1)).replace('/', '.');
      id = new Coordinates(group, file.group(2), file.group(3));
    }
    if (url.endsWith(".pom.sha1")) {
      if (root != null) {
        remotes.askedPomChecksum(root);
      }
    } else if (url.endsWith(".pom")) {
      MavenBuild build = buildOf(request, id);
      if (id != null && id.isRelease() && looksLikePlugin(build, id)) {
        String jar = url.substring(0, url.length() - "pom".length()) + "jar";
        remotes.fetch(jar, MavenGuess.PLUGIN, url, DependencyTree.TYPICAL_JAR_BYTES);
      }
      remotes.read(url, Pom.PARSER, pom -> pomRead(build, file, pom));
    } else if (id != null && !url.endsWith(".sha1") && !url.endsWith(".module")) {
      buildOf(request, id).askedJar(id);
    }
  }

  /** Maven asks for a plugin's jar right after its POM. */
  private static boolean looksLikePlugin(MavenBuild build, Coordinates id) {
    return !build.library.tool.isGradle && PLUGIN.matcher(id.name()).matches();
  }

  /** Only the POM's group tells where in its URL the repository ends. */
  private void pomRead(MavenBuild build, Matcher file, Pom pom) {
    String url = file.group();
    Coordinates id = new Coordinates(pom.id().group(), file.group(2), file.group(3));
    String path = "/" + id.group().replace('.', '/');
    if (id.at("1").isRelease() && file.group(1).endsWith(path)) {
      String root = url.substring(0, file.end(1) - path.length() + 1);
      if (root.length() > origin(url).length()
          && remotes.servedPom(root, id, url, build.library.tool)) {
        build.askedPom(id, url, pom);
      }
    }
  }

  /**
   * Maven reads POMs over one connection, and opens more for jars. So a new connection that asks
   * for a POM that no build expects is a new build. Gradle's connections tell nothing.
   */
  private MavenBuild buildOf(PackageRequest request, @Nullable Coordinates id) {
    MavenBuild build = buildOfConnection.get(request.connection());
    if (build == null) {
      boolean isPom = request.url().endsWith(".pom");
      build =
          builds.stream()
              .filter(
                  each ->
                      each.library.tool.isGradle
                          || ((id == null || isPom)
                              ? isGoingOn(each, request, id)
                              : each.hasAsked(id)))
              .findFirst()
              .orElseGet(() -> isPom || builds.isEmpty() ? newBuild(request) : builds.get(0));
      if (buildOfConnection.size() == MAX_CONNECTIONS) {
        buildOfConnection.clear();
      }
      buildOfConnection.put(request.connection(), build);
    }
    build.origins.add(origin(request.url()));
    return build;
  }

  /** Each further origin takes a connection of its own. */
  private static boolean isGoingOn(
      MavenBuild build, PackageRequest request, @Nullable Coordinates id) {
    return id == null ? !build.origins.contains(origin(request.url())) : build.expects(id);
  }

  private static String origin(String url) {
    return url.substring(0, Math.max(0, url.indexOf('/', url.indexOf("://") + 3)));
  }

  private MavenBuild newBuild(PackageRequest request) {
    if (builds.size() == MAX_BUILDS) {
      buildOfConnection.values().removeAll(Set.of(builds.remove(MAX_BUILDS - 1)));
    }
    builds.add(
        0, new MavenBuild(new PomLibrary(new BuildTool(request.userAgent()), remotes, work)));
    return builds.get(0);
  }
}
