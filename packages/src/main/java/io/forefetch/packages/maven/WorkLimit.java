package io.forefetch.packages.maven;

import java.util.List;
import org.apache.maven.model.Dependency;

/** Bounds one walk's time and heap, in dependencies, exclusions and properties handled. */
final class WorkLimit {
  /** The steps that it costs to keep one for the rest of the walk. */
  static final int KEEPING = 8;

  private static final int MAX_STEPS = 4_000_000;

  private long steps;

  static int size(List<Dependency> dependencies) {
    return dependencies.stream().mapToInt(each -> 1 + each.getExclusions().size()).sum();
  }

  boolean allows(long more) {
    steps += more;
    return steps <= MAX_STEPS;
  }
}
