package io.forefetch.packages.oci;

import io.forefetch.packages.api.Ecosystem;
import io.forefetch.packages.api.Fetcher;
import io.forefetch.packages.api.Memory;
import io.forefetch.packages.api.Walk;
import java.util.List;

/** Container images. */
public final class OciEcosystem implements Ecosystem {
  @Override
  public List<String> userAgents() {
    return List.of(
        "containerd/", "docker/", "buildkit/", "containers/", "skopeo/", "cri-o/", "Buildah/");
  }

  @Override
  public Walk begin(Fetcher fetcher, Memory memory) {
    return new ImageWalk(fetcher, memory);
  }
}
