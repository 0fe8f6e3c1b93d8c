package io.forefetch.it.clients;

import static io.forefetch.it.clients.ImageClient.Kind.CONTAINERD;
import static io.forefetch.it.clients.ImageClient.Kind.SKOPEO;
import static io.forefetch.it.clients.Matrix.TEXT;
import static io.forefetch.it.clients.Registry.Service.DOCKER_HUB;
import static io.forefetch.it.clients.Registry.Service.GHCR;
import static io.forefetch.it.harness.Testbed.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.forefetch.it.clients.ImageClient.Kind;
import io.forefetch.it.clients.Registry.Service;
import io.forefetch.it.harness.Download;
import io.forefetch.it.harness.Forefetch;
import io.forefetch.it.harness.Nginx;
import io.forefetch.it.harness.Testbed;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** skopeo and containerd against stand-ins for Docker Hub and ghcr.io, with the preset alone. */
class ImagesIT {
  @RegisterExtension final Testbed bed = new Testbed();

  private World world;
  private Registry registry;
  private Oci oci;
  private Matrix matrix;

  @Test
  void containerdPullsFromDockerHub() throws IOException {
    start(DOCKER_HUB, CONTAINERD, Oci.PUBLIC, null).run();
  }

  @Test
  void skopeoPullsFromGhcr() throws IOException {
    start(GHCR, SKOPEO, Oci.PUBLIC, null).run();
  }

  @Tag(Matrix.TAG)
  @ParameterizedTest
  @CsvSource({"DOCKER_HUB, SKOPEO", "GHCR, CONTAINERD"})
  void eachPullsFromTheOtherToo(Service service, Kind tool) throws IOException {
    start(service, tool, Oci.PUBLIC, null).run();
  }

  @Tag(Matrix.TAG)
  @ParameterizedTest
  @CsvSource({"OPEN, SKOPEO", "OPEN, CONTAINERD", "DOCKER_HUB, SKOPEO", "DOCKER_HUB, CONTAINERD"})
  void onlyTheRegistrysOwnHostNeedBeIntercepted(Service service, Kind tool) throws IOException {
    String tls = "tls: {intercept: [%s], trust: [origin.crt]}".formatted(service.host);
    start(service, tool, Oci.PUBLIC, null, tls).run();
  }

  @Tag(Matrix.TAG)
  @ParameterizedTest
  @EnumSource
  void dockerHubsLimitOnPullsStopsNoStoredImage(Kind tool) throws IOException {
    start(DOCKER_HUB, tool, Oci.PUBLIC, null).install();

    registry.limitPulls();
    matrix.expireIndexes();

    assertThat(matrix.install()).isEqualTo(TEXT);
    matrix.restartProxy();
    assertThat(matrix.install()).isEqualTo(TEXT);
    registry.publish("library/other", "never pulled");
    Oci other = new Oci(registry, "library/other", tool, null);
    assertThat(newClient(other).pull(other.reference("latest")).err())
        .containsIgnoringCase("toomanyrequests");
  }

  @Tag(Matrix.TAG)
  @ParameterizedTest
  @EnumSource
  void oneToolsPullSparesTheOtherItsDownloads(Kind first) throws IOException {
    start(DOCKER_HUB, first, Oci.PUBLIC, null).install();
    List<Nginx.Request> downloads = blobDownloads();

    assertThat(matrix.install(oci.with(first == SKOPEO ? CONTAINERD : SKOPEO))).isEqualTo(TEXT);

    assertThat(blobDownloads()).hasSize(2).isEqualTo(downloads);
  }

  @Tag(Matrix.TAG)
  @ParameterizedTest
  @CsvSource({"DOCKER_HUB, SKOPEO", "DOCKER_HUB, CONTAINERD", "GHCR, SKOPEO", "GHCR, CONTAINERD"})
  void aPublicImageIsCachedForClientsThatLogIn(Service service, Kind tool) throws IOException {
    assertThat(start(service, tool, Oci.PUBLIC, "bob").install()).isEqualTo(TEXT);
    // The proxy may still be fetching it without the login.
    eventually(
        () -> {
          List<Nginx.Request> before = matrix.artifactDownloads();
          assertThat(matrix.install()).isEqualTo(TEXT);
          assertThat(matrix.artifactDownloads()).isEqualTo(before);
        });

    matrix.stopOrigin();

    assertThat(matrix.install()).isEqualTo(TEXT);
    assertThat(matrix.install(oci.as(null))).isEqualTo(TEXT);
  }

  @Test
  void layersBehindATokenServiceArePrefetched() throws IOException {
    // From this pull the proxy learns that the tool takes whole images.
    start(DOCKER_HUB, SKOPEO, Oci.PUBLIC, null).install();
    Path layer = registry.file(registry.publish("library/other", "prefetched"));
    String stored = "/" + layer.getParent().getFileName() + "/data";
    Oci other = new Oci(registry, "library/other", SKOPEO, null);

    ((Skopeo) newClient(other)).lookUp(other.reference("latest")).successfully();

    eventually(
        () -> {
          assertThat(blobDownloads()).hasSize(4);
          assertThat(blobDownloads()).anyMatch(request -> request.target().contains(stored));
        });
    List<Nginx.Request> downloads = matrix.artifactDownloads();
    assertThat(matrix.install(other)).isEqualTo("prefetched");
    assertThat(matrix.artifactDownloads()).isEqualTo(downloads);
  }

  @Test
  void aPrivateImageIsForItsOwnerAlone() throws IOException {
    keepsAPrivateImageToItsOwner(DOCKER_HUB, SKOPEO);
  }

  @Tag(Matrix.TAG)
  @ParameterizedTest
  @CsvSource({"DOCKER_HUB, CONTAINERD", "GHCR, SKOPEO", "GHCR, CONTAINERD"})
  void keepsAPrivateImageToItsOwner(Service service, Kind tool) throws IOException {
    assertThat(start(service, tool, Oci.PRIVATE, "ann").install()).isEqualTo(TEXT);
    assertThat(matrix.install()).isEqualTo(TEXT);
    assertNobodyElseGetsIt();

    matrix.stopOrigin();
    assertNobodyElseGetsIt();

    matrix.restartProxy();
    assertNobodyElseGetsIt();
  }

  @Tag(Matrix.TAG)
  @ParameterizedTest
  @EnumSource
  void aProxyThatIsSetOfflineServesPublicImagesAndNoOthers(Kind tool) throws IOException {
    start(DOCKER_HUB, tool, Oci.PRIVATE, "ann").install();
    registry.publish(Oci.PUBLIC, "public");
    Oci open = new Oci(registry, Oci.PUBLIC, tool, null);
    matrix.install(open);
    matrix.stopOrigin();
    matrix.proxy().stop();

    Forefetch offline =
        world.startProxy("presets: [oci]", World.INTERCEPT_PRESETS, "cache: {offline: true}");

    assertThat(open.install(world.newDirectory("client"), offline, matrix.authority()))
        .isEqualTo("public");
    assertNobodyElseGetsItFrom(offline);
  }

  @Tag(Matrix.TAG)
  @ParameterizedTest
  @CsvSource({"DOCKER_HUB, SKOPEO", "DOCKER_HUB, CONTAINERD", "GHCR, SKOPEO", "GHCR, CONTAINERD"})
  void aTagThatHasBecomePrivateIsNoLongerServed(Service service, Kind tool) throws IOException {
    start(service, tool, Oci.PUBLIC, null).install();

    registry.makeEverythingPrivate();
    matrix.expireIndexes();

    assertThat(newClient(oci).pull(oci.reference("latest")).exitCode()).isNotZero();
    assertThat(matrix.install(oci.as("ann"))).isEqualTo(TEXT);
  }

  @Tag(Matrix.TAG)
  @ParameterizedTest
  @CsvSource({
    "auth.docker.io, SKOPEO",
    "auth.docker.io, CONTAINERD",
    "registry-1.docker.io, SKOPEO",
    "registry-1.docker.io, CONTAINERD"
  })
  void aPullSurvivesTheLossOfOneOfTheHosts(String host, Kind tool) throws IOException {
    start(DOCKER_HUB, tool, Oci.PUBLIC, null).install();

    registry.takeDown(host);
    matrix.expireIndexes();

    assertThat(matrix.install()).isEqualTo(TEXT);
    assertThat(matrix.origin().requests()).anyMatch(request -> request.status() == 503);
    matrix.restartProxy();
    assertThat(matrix.install()).as("after a restart").isEqualTo(TEXT);
  }

  /** A push first asks for each blob, and hears 404. */
  @Tag(Matrix.TAG)
  @ParameterizedTest
  @CsvSource({"DOCKER_HUB, SKOPEO", "DOCKER_HUB, CONTAINERD", "OPEN, SKOPEO", "OPEN, CONTAINERD"})
  void whatIsPushedCanBePulledAtOnce(Service service, Kind tool) throws IOException {
    String tls = "tls: {intercept: [%s, %s], trust: [origin.crt]}";
    start(service, tool, Oci.PUBLIC, null, tls.formatted(service.host, service.tokenHost))
        .install();
    registry.publish(Oci.PRIVATE, "pushed");
    Oci draft = new Oci(registry, Oci.PRIVATE, tool, "ann");
    ImageClient publisher = newClient(draft);
    publisher.pull(draft.reference("latest")).successfully();

    publisher.push(draft.reference("latest"), oci.reference("latest")).successfully();

    assertThat(matrix.install()).isEqualTo("pushed");
  }

  @Tag(Matrix.TAG)
  @ParameterizedTest
  @EnumSource
  void aMovedTagIsSeenAndThenOutlivesTheRegistry(Kind tool) throws IOException {
    start(DOCKER_HUB, tool, Oci.PUBLIC, null).install();

    matrix.publish("2", "moved");
    if (tool == SKOPEO) {
      matrix.expireIndexes();
    }

    assertThat(matrix.install()).isEqualTo("moved");
    matrix.stopOrigin();
    assertThat(matrix.install()).isEqualTo("moved");
  }

  @Tag(Matrix.TAG)
  @ParameterizedTest
  @CsvSource({"DOCKER_HUB, SKOPEO", "DOCKER_HUB, CONTAINERD", "GHCR, CONTAINERD", "OPEN, SKOPEO"})
  void aPushRestoresABlobThatOnlyTheProxyStillHas(Service service, Kind tool) throws IOException {
    String tls = "tls: {intercept: [%s, %s], trust: [origin.crt]}";
    start(service, tool, Oci.PUBLIC, null, tls.formatted(service.host, service.tokenHost));
    Path layer = registry.file(registry.publish(Oci.PUBLIC, "pushed"));
    matrix.install();
    Files.delete(layer);
    ImageClient publisher = newClient(oci.as("ann"));
    publisher.pull(oci.reference("latest")).successfully();

    publisher.push(oci.reference("latest"), oci.reference("again")).successfully();

    assertThat(layer).exists();
    ImageClient reader = newClient(oci);
    reader.pull(oci.reference("again")).successfully();
    assertThat(Images.textIn(world, reader.blobs())).isEqualTo("pushed");
  }

  @Tag(Matrix.TAG)
  @ParameterizedTest
  @EnumSource
  void aBlobThatDoesNotMatchItsDigestIsNotKept(Kind tool) throws IOException {
    start(DOCKER_HUB, tool, Oci.PUBLIC, null);
    Path layer = registry.file(registry.publish(Oci.PUBLIC, "intact"));
    byte[] intact = Files.readAllBytes(layer);
    Files.write(layer, new byte[intact.length]);
    assertThat(newClient(oci).pull(oci.reference("latest")).exitCode()).isNotZero();

    Files.write(layer, intact);

    assertThat(matrix.install()).isEqualTo("intact");
  }

  private void assertNobodyElseGetsIt() throws IOException {
    assertNobodyElseGetsItFrom(matrix.proxy());
  }

  /** Neither by a pull nor, knowing its digests, by any request that its owner has made. */
  private void assertNobodyElseGetsItFrom(Forefetch proxy) throws IOException {
    for (Oci stranger : List.of(oci.as(null), oci.as("bob"))) {
      ImageClient client =
          stranger.newClient(world.newDirectory("client"), proxy, matrix.authority());
      assertThat(client.pull(oci.reference("latest")).exitCode()).isNotZero();
    }
    List<String> targets =
        matrix.origin().requests().stream()
            .map(Nginx.Request::target)
            .filter(target -> target.startsWith("/v2/" + Oci.PRIVATE))
            .distinct()
            .toList();
    assertThat(targets).anyMatch(target -> target.contains("/blobs/"));
    for (String target : targets) {
      for (String method : List.of("--get", "--head")) {
        String url = "https://" + registry.service.host + target;
        Download answer = proxy.curl("--cacert", matrix.authority().toString(), method, url);
        assertThat(answer.status()).as("%s %s", method, url).isIn(401, 502, 504);
      }
    }
  }

  private List<Nginx.Request> blobDownloads() {
    return matrix.artifactDownloads().stream()
        .filter(request -> request.target().contains("/blobs/"))
        .toList();
  }

  private ImageClient newClient(Oci image) throws IOException {
    return image.newClient(world.newDirectory("client"), matrix.proxy(), matrix.authority());
  }

  private Matrix start(Service service, Kind tool, String name, @Nullable String user)
      throws IOException {
    return start(service, tool, name, user, World.INTERCEPT_PRESETS);
  }

  private Matrix start(Service service, Kind tool, String name, @Nullable String user, String tls)
      throws IOException {
    world = new World(bed, service.hosts());
    registry = new Registry(world, service);
    oci = new Oci(registry, name, tool, user);
    matrix = new Matrix(world, oci, "presets: [oci]", tls);
    return matrix;
  }
}
