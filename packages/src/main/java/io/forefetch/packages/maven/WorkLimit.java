package io.forefetch.packages.maven;

import java.util.List;
import org.apache.maven.model.Dependency;

/** Bounds one walk's time and heap, in dependencies, exclusions and properties handled. */
final class WorkLimit {
  static final int MAX_STEPS = 2_000_000;

  private long steps;

  static int size(List<Dependency> dependencies) {
    return dependencies.stream().mapToInt(each -> 1 + each.getExclusions().size()).sum();
  }

  boolean allows(long more) {
    steps += more;
    return steps <= MAX_STEPS;
  }
}
