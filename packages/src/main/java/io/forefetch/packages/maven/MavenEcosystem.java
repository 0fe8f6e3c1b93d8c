package io.forefetch.packages.maven;

import io.forefetch.packages.api.Ecosystem;
import io.forefetch.packages.api.Fetcher;
import io.forefetch.packages.api.Memory;
import io.forefetch.packages.api.Walk;
import java.util.List;

/** Maven and Gradle. */
public final class MavenEcosystem implements Ecosystem {
  @Override
  public List<String> userAgents() {
    return List.of("Apache-Maven/", "Gradle/");
  }

  @Override
  public Walk begin(Fetcher fetcher, Memory memory) {
    return new MavenWalk(fetcher);
  }
}
