package io.forefetch.packages.oci;

import io.forefetch.packages.api.Fetcher;
import io.forefetch.packages.api.Guess;
import io.forefetch.packages.api.Memory;
import io.forefetch.packages.api.Negotiation;
import io.forefetch.packages.api.PackageRequest;
import io.forefetch.packages.api.Walk;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Runs ahead of a pull. A manifest does not tell whether its reader wants any layers, or which it
 * has. But layers are stacked, so a client that asks for one lacks all above it too. They are
 * fetched before that for a client that took the whole of its last image, and for a new daemon.
 */
final class ImageWalk implements Walk {
  private static final int MAX_URLS = 8192;
  private static final Pattern DOCKER_PLATFORM = Pattern.compile(" os/(\\w+) arch/(\\w+)");
  private static final String PLATFORM_KEY = "oci/1 platform ";
  private static final String TOOK_ALL_KEY = "oci/1 took all ";

  private final Fetcher fetcher;
  private final Memory memory;
  private final Set<String> asked = new HashSet<>();
  private final Set<String> followed = new HashSet<>();
  private final Set<String> digestsAsked = new HashSet<>();
  private final Map<String, Listed> listedByUrl = new HashMap<>();
  private final Map<String, Layer> layersByUrl = new HashMap<>();
  private String userAgent = "";

  /** An image in an index. Some clients read all their manifests, and take one's layers. */
  private record Listed(String platform, boolean expected) {}

  private record Image(String url, ImageRepository repository, List<Descriptor> layers) {}

  private record Layer(Image image, int height) {}

  ImageWalk(Fetcher fetcher, Memory memory) {
    this.fetcher = fetcher;
    this.memory = memory;
  }

  @Override
  public void requested(PackageRequest request) {
    String url = request.url();
    // HEAD is how a client learns that it has the image, and registries count a GET as a pull.
    if (request.head() || isFull() || !asked.add(url)) {
      return;
    }
    userAgent = request.userAgent();
    ImageRepository repository = ImageRepository.of(url, request.negotiation());
    if (repository != null) {
      follow(url, request.negotiation(), repository);
    } else {
      Descriptor.DIGEST.matcher(url).results().forEach(digest -> digestsAsked.add(digest.group()));
      Optional.ofNullable(layersByUrl.get(url)).ifPresent(this::taken);
    }
  }

  private void follow(String url, Negotiation negotiation, ImageRepository repository) {
    if (followed.add(url)) {
      fetcher.read(url, negotiation, ImageManifest.PARSER, read -> found(url, repository, read));
    }
  }

  /** A daemon reads a manifest only in order to pull. Other tools may just be looking. */
  private boolean takesAllLayers() {
    String last = memory.recall(TOOK_ALL_KEY + userAgent);
    return last == null
        ? userAgent.startsWith("docker/") || userAgent.startsWith("containerd/")
        : last.equals("yes");
  }

  private boolean isFull() {
    return asked.size() + listedByUrl.size() + layersByUrl.size() >= MAX_URLS;
  }

  private void found(String url, ImageRepository repository, ImageManifest manifest) {
    if (isFull()) {
      return;
    }
    Descriptor configuration = manifest.configuration();
    if (configuration == null) {
      foundIndex(url, repository, manifest);
      return;
    }
    Image image = new Image(url, repository, manifest.layers());
    Listed listed = listedByUrl.get(url);
    if (listed == null || listed.expected()) {
      fetcher.fetch(repository.configuration(configuration, url));
      if (takesAllLayers()) {
        guessLayers(image, 0, "oci layer");
        memory.remember(TOOK_ALL_KEY + userAgent, "no");
      }
    }
    for (int height = 0; height < image.layers().size(); height++) {
      String layerUrl = repository.blobUrl(image.layers().get(height));
      Layer layer = new Layer(image, height);
      layersByUrl.put(layerUrl, layer);
      if (asked.contains(layerUrl)) {
        taken(layer);
      }
    }
  }

  private void foundIndex(String url, ImageRepository repository, ImageManifest index) {
    Matcher stated = DOCKER_PLATFORM.matcher(userAgent);
    boolean states = stated.find();
    String platform =
        states ? stated.group(1) + "/" + stated.group(2) : memory.recall(PLATFORM_KEY + userAgent);
    Optional<Descriptor> expected =
        Optional.ofNullable(platform).flatMap(index::imageFor).or(index::onlyImage);
    for (Descriptor image : index.images()) {
      Guess guess = repository.manifest(image, states ? "oci manifest" : "oci usual manifest", url);
      boolean isExpected = expected.filter(one -> one.digest().equals(image.digest())).isPresent();
      listedByUrl.put(guess.url(), new Listed(image.platform(), isExpected));
      if (isExpected) {
        fetcher.fetch(guess);
        follow(guess.url(), guess.negotiation(), repository);
      }
    }
  }

  private void taken(Layer layer) {
    guessLayers(layer.image(), layer.height() + 1, "oci upper layer");
    Listed listed = listedByUrl.get(layer.image().url());
    if (listed != null) {
      if (listed.platform().isEmpty()) {
        return;
      }
      memory.remember(PLATFORM_KEY + userAgent, listed.platform());
    }
    if (layer.height() == 0) {
      memory.remember(TOOK_ALL_KEY + userAgent, "yes");
    }
  }

  private void guessLayers(Image image, int lowest, String kind) {
    for (int height = lowest; height < image.layers().size(); height++) {
      Descriptor layer = image.layers().get(height);
      // It may have come under another repository's name.
      if (!digestsAsked.contains(layer.digest())) {
        fetcher.fetch(image.repository().layer(layer, height, kind, image.url()));
      }
    }
  }
}
