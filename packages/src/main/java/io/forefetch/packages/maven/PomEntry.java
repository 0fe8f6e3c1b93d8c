package io.forefetch.packages.maven;

import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.apache.maven.model.Dependency;
import org.apache.maven.model.Model;
import org.jspecify.annotations.Nullable;

/** As much as is known so far of one POM. {@link PomLibrary} fills it in. */
final class PomEntry {
  final Coordinates id;

  /** Where it was found, or else is expected. Empty for a project's own file. */
  String url = "";

  @Nullable Pom pom;
  @Nullable GradleModule module;
  @Nullable PomEntry parent;

  /** With those of its ancestors that have been read. */
  @Nullable Model inherited;

  /** The length of the chain of children that led here. */
  int heirs;

  int generations;
  boolean hasAllAncestors;

  /** False while it is only a parent, whose properties mean nothing until a child has its say. */
  boolean isUsedItself;

  EffectivePom effective = EffectivePom.UNKNOWN;
  List<PomEntry> imports = List.of();
  boolean hasAllImports;

  final Set<PomEntry> children = new LinkedHashSet<>();
  final Set<PomEntry> importers = new LinkedHashSet<>();
  final List<Runnable> watchers = new ArrayList<>();
  boolean awaitsModule;

  PomEntry(Coordinates id) {
    this.id = id;
  }

  boolean isComplete() {
    return hasAllImports && !awaitsModule;
  }

  boolean isPackagedAs(String packaging) {
    return pom != null && pom.packaging().equals(packaging);
  }

  /** Whether anything else may be made of its properties and managed versions. */
  boolean manages() {
    return isPackagedAs("pom")
        || isPackagedAs("maven-plugin")
        || url.isEmpty()
        || !children.isEmpty()
        || !importers.isEmpty();
  }

  List<Dependency> dependencies() {
    return module == null ? effective.dependencies() : module.dependencies();
  }

  /** The URL of one of its files. */
  String beside(String fileName) {
    return url.substring(0, url.lastIndexOf('/') + 1) + fileName;
  }
}
