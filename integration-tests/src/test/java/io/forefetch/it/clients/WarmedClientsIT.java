package io.forefetch.it.clients;

import static io.forefetch.it.clients.Matrix.TEXT;
import static org.assertj.core.api.Assertions.assertThat;

import io.forefetch.it.harness.Output;
import io.forefetch.it.harness.Testbed;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * A client writes its lock file, an empty cache is warmed from that, the origin stops, and a client
 * without a past installs.
 */
class WarmedClientsIT {
  private static final String NO_PREFETCH = "prefetch: {enabled: false}";

  @RegisterExtension final Testbed bed = new Testbed();

  private World world;
  private Matrix matrix;

  @Test
  void npmInstallsWhatItsLockFileWarmed() throws IOException {
    installFromLock(NpmClient.NPM, "package-lock.json", "", false);
  }

  @Tag(Matrix.TAG)
  @ParameterizedTest
  @CsvSource({
    "NPM, package-lock.json, lockfile-version=1, false",
    "NPM, package-lock.json, lockfile-version=2, true",
    "NPM, package-lock.json, omit-lockfile-registry-resolved=true, true",
    "PNPM_10, pnpm-lock.yaml, '', false",
    "PNPM_10, pnpm-lock.yaml, '', true",
    "PNPM_12, pnpm-lock.yaml, '', false",
    "YARN_1, yarn.lock, '', false",
    "YARN_4, yarn.lock, '', false",
    "YARN_4, yarn.lock, '', true"
  })
  void installFromLock(NpmClient client, String lock, String option, boolean ownRegistry)
      throws IOException {
    world = new World(bed, Npm.HOSTS);
    Npm npm = ownRegistry ? new Npm(world, client).at(World.HOST) : new Npm(world, client);
    start(npm, "npm");
    Path first = world.newDirectory("first");
    npm.lock(first, matrix, option.isEmpty() ? new String[0] : new String[] {"--" + option});

    warmAndStop(first.resolve(lock), ownRegistry ? "https://" + World.HOST : "").successfully();

    Path second = copy(first, "package.json", lock);
    assertThat(npm.installLocked(second, matrix)).isEqualTo(TEXT);
  }

  @Tag(Matrix.TAG)
  @ParameterizedTest
  @CsvSource({"false", "true"})
  void cargoFetchesWhatItsLockFileWarmed(boolean ownRegistry) throws IOException {
    world = new World(bed, Cargo.INDEX_HOST, Cargo.STATIC_HOST);
    Cargo cargo = ownRegistry ? Cargo.withOwnRegistry(world) : Cargo.withCratesIo(world);
    start(cargo, "cargo");
    Path first = install(cargo);

    warmAndStop(first.resolve("Cargo.lock"), ownRegistry ? "https://" + cargo.index() : "")
        .successfully();

    assertThat(cargo.install(copy(first, "Cargo.lock"), matrix.proxy(), matrix.authority()))
        .isEqualTo(TEXT);
  }

  @Test
  @Tag(Matrix.TAG)
  void goDownloadsWhatItsSumsWarmed() throws Exception {
    world = new World(bed, Go.PROXY, Go.STORAGE, GoChecksums.HOST);
    Go go = new Go(world, new GoChecksums(), "latest");
    start(go, "go");
    Path first = install(go);

    warmAndStop(first.resolve("project/go.sum"), "").successfully();

    Path second = copy(first, "project/go.mod", "project/go.sum");
    go.run(second, matrix.proxy(), matrix.authority(), "mod", "download");
    go.run(second, matrix.proxy(), matrix.authority(), "list", "-m", "all");
    assertThat(Greeting.under(second)).isEqualTo(TEXT);
  }

  @Tag(Matrix.TAG)
  @ParameterizedTest
  @CsvSource({"3.8", "3.9"})
  void mavenResolvesWhatItsPomWarmed(String series) throws IOException {
    world = new World(bed, Maven.CENTRAL);
    Maven maven = new Maven(world, series).wanting("1.0.0");
    start(maven, "maven");

    Output warming = warmAndStop(install(maven).resolve("pom.xml"), "");

    assertThat(warming.err())
        .as("the stand-in has no plugins")
        .contains("maven-clean-plugin")
        .doesNotContain("greeting");
    assertThat(matrix.install()).isEqualTo(TEXT);
  }

  @Tag(Matrix.TAG)
  @ParameterizedTest
  @CsvSource({
    "DOCKER_HUB, CONTAINERD",
    "DOCKER_HUB, SKOPEO",
    "GHCR, SKOPEO",
    "OPEN, SKOPEO",
    "OPEN, CONTAINERD"
  })
  void aWarmedImageIsPulled(Registry.Service service, ImageClient.Kind tool) throws IOException {
    world = new World(bed, service.hosts());
    Oci oci = new Oci(new Registry(world, service), Oci.PUBLIC, tool, null);
    start(oci, "oci");

    matrix.proxy().warm("--from", oci.reference("latest")).successfully();
    matrix.stopOrigin();

    assertThat(matrix.install()).isEqualTo(TEXT);
  }

  private void start(Ecosystem ecosystem, String preset) throws IOException {
    String tls = "tls: {intercept: [.example.test], intercept-presets: true, trust: [origin.crt]}";
    matrix = new Matrix(world, ecosystem, "presets: [" + preset + "]", tls, NO_PREFETCH);
  }

  private Path install(Ecosystem client) throws IOException {
    Path home = world.newDirectory("first");
    client.install(home, matrix.proxy(), matrix.authority());
    return home;
  }

  private Output warmAndStop(Path lock, String registry) throws IOException {
    matrix.proxy().purge("--all").successfully();
    Output warming =
        registry.isEmpty()
            ? matrix.proxy().warm("--from", lock.toString())
            : matrix.proxy().warm("--from", lock.toString(), "--registry", registry);
    assertThat(warming.err()).doesNotContain("warning");
    matrix.stopOrigin();
    return warming;
  }

  private Path copy(Path from, String... files) throws IOException {
    Path home = world.newDirectory("second");
    for (String file : files) {
      World.write(home.resolve(file), Files.readString(from.resolve(file)));
    }
    return home;
  }
}
