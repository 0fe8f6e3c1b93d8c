package io.forefetch.app.locks;

import io.forefetch.packages.api.Fetcher;
import io.forefetch.packages.api.Guess;
import io.forefetch.packages.maven.MavenProject;
import java.io.IOException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** What a Maven project's build takes. */
public final class PomPackages implements PackageSet {
  private static final String CENTRAL = "https://repo.maven.apache.org/maven2/";

  /** Maven before 3.9 adds it to every plugin that does not depend on some version of it. */
  private static final String PLEXUS_UTILS =
      "org/codehaus/plexus/plexus-utils/1.1/plexus-utils-1.1.jar";

  /** The JDK and the OS choose among profiles, and this machine's are the best guess. */
  private static final String MAVEN =
      "Apache-Maven/3.9.16 (Java %s; %s %s)"
          .formatted(
              System.getProperty("java.version"),
              System.getProperty("os.name"),
              System.getProperty("os.version"));

  private static final Pattern PROJECT =
      Pattern.compile("(?:\\s|<[?][^>]*+>|(?><!--.*?-->))*+<project[\\s>]", Pattern.DOTALL);

  private final Path pom;
  private final String repository;
  private final String userAgent;
  private @Nullable MavenProject project;

  /** Null stands for Maven Central, and for a recent Maven. */
  public PomPackages(Path pom, @Nullable String repository, @Nullable String userAgent) {
    this.pom = pom;
    this.repository = Objects.requireNonNullElse(repository, CENTRAL);
    this.userAgent = Objects.requireNonNullElse(userAgent, MAVEN);
  }

  public static boolean isPom(String start) {
    return PROJECT.matcher(start).lookingAt();
  }

  @Override
  public String userAgent() {
    return userAgent;
  }

  @Override
  public void fetchAll(Fetcher fetcher) throws IOException {
    project = new MavenProject(repository, userAgent, fetcher);
    try {
      project.fetchAll(pom);
    } catch (NoSuchFileException e) {
      throw new IOException(pom + ": Its module " + e.getFile() + " does not exist.", e);
    }
    for (String file : List.of(PLEXUS_UTILS, PLEXUS_UTILS + ".sha1")) {
      fetcher.fetch(
          new Guess(repository + file, LockedPackages.AS_IT_IS, OPTIONAL, repository, 0, 0));
    }
  }

  @Override
  public List<String> problems() {
    List<String> lines = project == null ? List.of() : project.unresolved();
    return lines.stream().map(line -> pom + ": " + line + ".").toList();
  }

  @Override
  public List<String> skipped() {
    return List.of();
  }
}
