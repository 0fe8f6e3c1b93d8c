package io.forefetch.packages.pypi;

import io.forefetch.packages.api.Ecosystem;
import io.forefetch.packages.api.Fetcher;
import io.forefetch.packages.api.Memory;
import io.forefetch.packages.api.Walk;
import java.util.List;

/** pip. */
public final class PypiEcosystem implements Ecosystem {
  @Override
  public List<String> userAgents() {
    return List.of("pip/");
  }

  @Override
  public Walk begin(Fetcher fetcher, Memory memory) {
    return new PipWalk(fetcher, memory);
  }
}
