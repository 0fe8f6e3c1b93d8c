package io.forefetch.packages.maven;

import java.util.regex.Pattern;
import org.apache.maven.model.Dependency;
import org.jspecify.annotations.Nullable;

/** One version of an artifact. A part that a POM leaves out is empty. */
record Coordinates(String group, String name, String version) {
  private static final Pattern PART = Pattern.compile("\\w[\\w.+-]{0,199}");

  static Coordinates of(@Nullable String group, @Nullable String name, @Nullable String version) {
    return new Coordinates(orEmpty(group), orEmpty(name), orEmpty(version));
  }

  static Coordinates of(Dependency dependency) {
    return of(dependency.getGroupId(), dependency.getArtifactId(), dependency.getVersion());
  }

  static String orEmpty(@Nullable String text) {
    return text == null ? "" : text;
  }

  /** Whether it can stand in a URL as it is, and lead nowhere else. */
  static boolean isSafe(String part) {
    return PART.matcher(part).matches() && !part.contains("..") && !part.endsWith(".");
  }

  /**
   * A snapshot's files have names that its version does not tell, and are validated on each use.
   */
  boolean isRelease() {
    return isSafe(group) && isSafe(name) && isSafe(version) && !version.endsWith("-SNAPSHOT");
  }

  boolean isRange() {
    return version.startsWith("[") || version.startsWith("(");
  }

  Coordinates at(String otherVersion) {
    return new Coordinates(group, name, otherVersion);
  }

  String artifact() {
    return group + ":" + name;
  }

  String artifactPath() {
    return group.replace('.', '/') + "/" + name + "/";
  }

  String directory() {
    return artifactPath() + version + "/";
  }

  String fileName(String ending) {
    return name + "-" + version + ending;
  }

  Dependency asDependency() {
    Dependency dependency = new Dependency();
    dependency.setGroupId(group);
    dependency.setArtifactId(name);
    dependency.setVersion(version);
    return dependency;
  }

  @Override
  public String toString() {
    return artifact() + ":" + version;
  }
}
