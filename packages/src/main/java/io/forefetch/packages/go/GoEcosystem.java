package io.forefetch.packages.go;

import io.forefetch.packages.api.Ecosystem;
import io.forefetch.packages.api.Fetcher;
import io.forefetch.packages.api.Memory;
import io.forefetch.packages.api.Walk;
import java.util.List;

/** Go's modules. */
public final class GoEcosystem implements Ecosystem {
  @Override
  public List<String> userAgents() {
    return List.of("Go-http-client/");
  }

  @Override
  public Walk begin(Fetcher fetcher, Memory memory) {
    return new GoWalk(fetcher);
  }
}
