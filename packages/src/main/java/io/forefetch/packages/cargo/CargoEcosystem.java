package io.forefetch.packages.cargo;

import io.forefetch.packages.api.Ecosystem;
import io.forefetch.packages.api.Fetcher;
import io.forefetch.packages.api.Memory;
import io.forefetch.packages.api.Walk;
import java.util.List;

/** Rust's crates. */
public final class CargoEcosystem implements Ecosystem {
  @Override
  public List<String> userAgents() {
    return List.of("cargo/", "cargo ");
  }

  @Override
  public Walk begin(Fetcher fetcher, Memory memory) {
    return new CargoWalk(fetcher);
  }
}
