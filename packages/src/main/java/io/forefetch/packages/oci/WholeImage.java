package io.forefetch.packages.oci;

import static java.util.stream.Collectors.joining;

import io.forefetch.packages.api.Fetcher;
import io.forefetch.packages.api.Guess;
import io.forefetch.packages.api.Negotiation;
import java.util.List;
import java.util.Optional;

/** Asks for all that a pull of one image takes. All calls come on one thread, as for a walk. */
public final class WholeImage {
  private static final String DOCKER = "application/vnd.docker.distribution.manifest.";
  private static final String OCI = "application/vnd.oci.image.";

  /** A tag's copies vary by Accept: containerd's, and that of skopeo, Podman and CRI-O. */
  private static final List<Negotiation> MANNERS =
      List.of(
          accepting(
              DOCKER + "v2+json",
              DOCKER + "list.v2+json",
              OCI + "manifest.v1+json",
              OCI + "index.v1+json",
              "*/*"),
          accepting(
              OCI + "manifest.v1+json",
              DOCKER + "v2+json",
              DOCKER + "v1+prettyjws",
              DOCKER + "v1+json",
              DOCKER + "list.v2+json",
              OCI + "index.v1+json"));

  private final String url;
  private final String platform;
  private final Fetcher fetcher;
  private final ImageRepository repository;
  private Optional<String> unresolved;

  /**
   * @param url of the manifest or index, by tag or by digest
   * @param platform such as {@code linux/amd64} or {@code linux/arm/v7}
   * @throws IllegalArgumentException if that is not a manifest's URL
   */
  public WholeImage(String url, String platform, Fetcher fetcher) {
    ImageRepository named = ImageRepository.of(url, MANNERS.get(0));
    if (named == null) {
      throw new IllegalArgumentException(url + " is not of the form /v2/NAME/manifests/TAG.");
    }
    this.url = url;
    this.platform = platform;
    this.fetcher = fetcher;
    repository = named;
    unresolved = unreadable(url);
  }

  public void fetchAll() {
    List<Negotiation> manners =
        Descriptor.DIGEST.matcher(url).find() ? MANNERS.subList(0, 1) : MANNERS;
    manners.forEach(manner -> fetcher.fetch(manifest(url, manner)));
    // containerd only resolves a tag, and then asks for the same by its digest.
    fetcher.field(
        url,
        repository.manner(),
        "Docker-Content-Digest",
        digest -> {
          if (Descriptor.DIGEST.matcher(digest).matches()) {
            fetcher.fetch(manifest(repository.manifestUrl(digest), repository.manner()));
          }
        });
    fetcher.read(url, repository.manner(), ImageManifest.PARSER, this::foundFirst);
  }

  /** Once the fetcher is idle: a line if the image's layers could not be worked out. */
  public List<String> unresolved() {
    return unresolved.stream().toList();
  }

  private void foundFirst(ImageManifest first) {
    if (first.images().isEmpty()) {
      foundImage(url, first);
      return;
    }
    Optional<Descriptor> image = first.imageFor(platform);
    if (image.isEmpty()) {
      String others =
          first.images().stream()
              .map(Descriptor::platform)
              .filter(other -> !other.isEmpty())
              .distinct()
              .collect(joining(", "));
      unresolved = Optional.of(url + " has no image for " + platform + ". It has: " + others);
      return;
    }
    Guess guess = repository.manifest(image.get(), "oci manifest", url);
    unresolved = unreadable(guess.url());
    fetcher.fetch(guess);
    fetcher.read(
        guess.url(),
        guess.negotiation(),
        ImageManifest.PARSER,
        read -> foundImage(guess.url(), read));
  }

  private void foundImage(String imageUrl, ImageManifest image) {
    Descriptor configuration = image.configuration();
    if (configuration != null) {
      unresolved = Optional.empty();
      fetcher.fetch(repository.configuration(configuration, imageUrl));
      for (int height = 0; height < image.layers().size(); height++) {
        fetcher.fetch(repository.layer(image.layers().get(height), height, "oci layer", imageUrl));
      }
    }
  }

  private Guess manifest(String manifestUrl, Negotiation manner) {
    return new Guess(manifestUrl, manner, "oci manifest", url, 1, 0);
  }

  private static Optional<String> unreadable(String url) {
    return Optional.of(url + " could not be read as an image's manifest.");
  }

  private static Negotiation accepting(String... types) {
    return new Negotiation(String.join(", ", types), null);
  }
}
