package io.forefetch.packages;

import io.forefetch.packages.api.Ecosystem;
import io.forefetch.packages.cargo.CargoEcosystem;
import io.forefetch.packages.go.GoEcosystem;
import io.forefetch.packages.maven.MavenEcosystem;
import io.forefetch.packages.npm.NpmEcosystem;
import io.forefetch.packages.oci.OciEcosystem;
import io.forefetch.packages.pypi.PypiEcosystem;
import java.util.List;

/** The only list of ecosystems. */
public final class Ecosystems {
  public static final List<Ecosystem> ALL =
      List.of(
          new MavenEcosystem(),
          new NpmEcosystem(),
          new PypiEcosystem(),
          new OciEcosystem(),
          new GoEcosystem(),
          new CargoEcosystem());

  private Ecosystems() {}
}
