package io.forefetch.packages.oci;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.forefetch.packages.FakeRepository;
import io.forefetch.packages.api.Guess;
import io.forefetch.packages.api.Negotiation;
import io.forefetch.packages.api.PackageRequest;
import io.forefetch.packages.api.Walk;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.StringLength;
import org.junit.jupiter.api.Test;

class ImageWalkTest {
  private static final String ROOT = "https://registry.test/v2/library/app/";
  private static final String TAG = ROOT + "manifests/latest";
  private static final String DOCKER = "docker/27.5.1 go/go1.22.10 os/linux arch/arm64";
  private static final String CONTAINERD = "containerd/1.6.20";
  private static final int INDEX = 1;
  private static final int AMD = 10;
  private static final int ARM = 20;
  private static final int ATTESTATION = 30;

  private final FakeRepository repository = new FakeRepository();
  private Walk walk = repository.begin(new OciEcosystem());

  ImageWalkTest() {
    repository.serve(
        TAG,
        "{\"manifests\":[%s,%s,%s]}"
            .formatted(
                listed(AMD, "linux", "amd64", ""),
                listed(ARM, "linux", "arm64", "v8"),
                listed(ATTESTATION, "unknown", "unknown", "")),
        Map.of("Docker-Content-Digest", digest(INDEX)));
    for (int image : List.of(AMD, ARM, ATTESTATION)) {
      repository.serve(manifest(image), image(image + 1, image + 2, image + 3, image + 4));
    }
  }

  @Test
  void anIndexBringsTheImageOfThePlatformThatDockerStates() {
    get(DOCKER, TAG);
    assertThat(repository.guesses.keySet())
        .containsExactly(manifest(ARM), blob(21), blob(22), blob(23), blob(24));
  }

  @Test
  void aToolThatMayOnlyInspectGetsNoLayersButAnOnlyImagesConfiguration() {
    repository.serve(TAG, "{\"manifests\":[%s]}".formatted(listed(AMD, "linux", "amd64", "")));
    get("skopeo/1.9.3", TAG);
    assertThat(repository.guesses).containsOnlyKeys(manifest(AMD), blob(AMD + 1));
  }

  @Test
  void aHeadIsNoPull() {
    repository.ask(walk, new PackageRequest(0, 1, TAG, true, DOCKER, accept("a/b"), false));
    assertThat(repository.guesses).isEmpty();
  }

  @Test
  void aLayerBringsThoseAboveItAndNoneBelow() {
    get(CONTAINERD, TAG, manifest(AMD), blob(AMD + 3));
    assertThat(repository.guesses.values())
        .containsExactly(
            new Guess(
                blob(AMD + 4),
                accept("part/14, */*"),
                "oci upper layer",
                manifest(AMD),
                0.5 / 3,
                14));
  }

  @Test
  void thePlatformIsLearnedFromLayersAndNotFromManifestsOrAttestations() {
    get(CONTAINERD, TAG, manifest(AMD), blob(AMD + 2));
    get(CONTAINERD, manifest(ARM), manifest(ATTESTATION), blob(ATTESTATION + 2));
    walk = repository.begin(new OciEcosystem());
    get(CONTAINERD, TAG, manifest(ARM), manifest(ATTESTATION), manifest(AMD));
    assertThat(repository.guesses)
        .containsOnlyKeys(
            manifest(AMD), blob(AMD + 1), blob(AMD + 2), blob(AMD + 3), blob(AMD + 4));
  }

  @Test
  void aClientThatOnlyInspectedItsLastImageGetsNoLayers() {
    get(DOCKER, manifest(AMD), blob(AMD + 2), manifest(ARM));
    assertThat(repository.guesses).containsKey(blob(ARM + 2));
    walk = repository.begin(new OciEcosystem());
    get(DOCKER, manifest(ARM));
    assertThat(repository.guesses).containsOnlyKeys(blob(ARM + 1));
  }

  @Test
  void leavesOutForeignLayersAndThoseTakenFromAnotherRepository() {
    String other = "https://registry.test/v2/other/";
    String foreign = "\"size\":41,\"urls\":[\"https://elsewhere.test/\"]";
    repository.serve(
        other + "manifests/1?ns=docker.io",
        image(40, AMD + 2, 41, 42).replace("\"size\":41", foreign));
    get(DOCKER, manifest(AMD), blob(AMD + 2), other + "manifests/1?ns=docker.io");
    assertThat(repository.guesses.keySet())
        .filteredOn(url -> url.startsWith(other))
        .containsExactly(
            other + "blobs/" + digest(40) + "?ns=docker.io",
            other + "blobs/" + digest(42) + "?ns=docker.io");
  }

  @Test
  void refusesAPathAsADigestAndTooManyLayers() {
    repository.serve(manifest(2), image(3).replace(digest(3), "../../other/blobs/" + digest(3)));
    repository.serve(manifest(4), image(5, new int[ImageManifest.MAX_DESCRIPTORS + 1]));
    get(DOCKER, manifest(2), manifest(4));
    assertThat(repository.guesses).isEmpty();
  }

  @Test
  void aWholeImageHasItsIndexByTagAndByDigest() {
    assertThat(fetchWhole(TAG, "linux/arm64")).isEmpty();
    assertThat(repository.guesses)
        .containsOnlyKeys(
            TAG, manifest(INDEX), manifest(ARM), blob(21), blob(22), blob(23), blob(24));
  }

  @Test
  void aWholeImageSaysWhatIsWrong() {
    assertThat(fetchWhole(TAG, "linux/s390x"))
        .containsExactly(
            TAG + " has no image for linux/s390x. It has: linux/amd64, linux/arm64/v8");
    assertThat(fetchWhole(TAG + "2", "linux/amd64"))
        .containsExactly(TAG + "2 could not be read as an image's manifest.");
    assertThatIllegalArgumentException().isThrownBy(() -> fetchWhole(ROOT, "linux/amd64"));
  }

  @Property(seed = "1", tries = 500)
  void aDamagedManifestIsRefusedOrNamesOnlyDigests(
      @ForAll @IntRange(max = 300) int at,
      @ForAll @IntRange(max = 40) int cut,
      @ForAll @StringLength(max = 4) String inserted) {
    String text = new StringBuilder(image(1, 2, 3)).replace(at, at + cut, inserted).toString();
    try {
      assertThat(
              ImageManifest.PARSER
                  .parse(TAG, "", new ByteArrayInputStream(text.getBytes(UTF_8)))
                  .layers())
          .allMatch(layer -> layer.digest().matches("sha256:\\p{XDigit}{64}"));
    } catch (IOException refused) {
      assertThat(refused.getMessage()).isNotBlank();
    }
  }

  private List<String> fetchWhole(String url, String platform) {
    WholeImage image = new WholeImage(url, platform, repository);
    image.fetchAll();
    repository.settle();
    return image.unresolved();
  }

  private void get(String userAgent, String... urls) {
    Negotiation manner = accept(userAgent.equals(CONTAINERD) ? "a/b, */*" : "a/b");
    for (String url : urls) {
      repository.ask(walk, new PackageRequest(0, 1, url, false, userAgent, manner, false));
    }
  }

  private static Negotiation accept(String types) {
    return new Negotiation(types, "gzip");
  }

  private static String image(int configuration, int... layers) {
    return "{\"config\":{%s},\"layers\":[%s]}"
        .formatted(
            part(configuration),
            IntStream.of(layers).mapToObj(layer -> "{" + part(layer) + "}").collect(joining(",")));
  }

  private static String listed(int id, String os, String architecture, String variant) {
    return "{%s,\"platform\":{\"os\":\"%s\",\"architecture\":\"%s\",\"variant\":\"%s\"}}"
        .formatted(part(id), os, architecture, variant);
  }

  private static String part(int id) {
    return "\"mediaType\":\"part/%d\",\"digest\":\"%s\",\"size\":%d".formatted(id, digest(id), id);
  }

  private static String manifest(int id) {
    return ROOT + "manifests/" + digest(id);
  }

  private static String blob(int id) {
    return ROOT + "blobs/" + digest(id);
  }

  private static String digest(int id) {
    return "sha256:%064d".formatted(id);
  }
}
