package io.forefetch.packages.npm;

import io.forefetch.packages.api.Ecosystem;
import io.forefetch.packages.api.Fetcher;
import io.forefetch.packages.api.Memory;
import io.forefetch.packages.api.Walk;
import java.util.Arrays;
import java.util.List;

/** npm, pnpm and Yarn. */
public final class NpmEcosystem implements Ecosystem {
  @Override
  public List<String> userAgents() {
    return Arrays.stream(NpmInstaller.Tool.values()).map(tool -> tool.userAgent).toList();
  }

  @Override
  public Walk begin(Fetcher fetcher, Memory memory) {
    return new NpmWalk(fetcher, memory);
  }
}
