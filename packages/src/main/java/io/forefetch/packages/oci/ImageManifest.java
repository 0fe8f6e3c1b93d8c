package io.forefetch.packages.oci;

import io.forefetch.packages.api.Parsed;
import io.forefetch.packages.api.Parser;
import io.forefetch.packages.json.JsonPart;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * An image's manifest, or an index of them, in OCI's format or Docker's.
 *
 * @param configuration null for an index
 * @param layers from the bottom up, without those that clients get elsewhere
 */
record ImageManifest(
    List<Descriptor> images, @Nullable Descriptor configuration, List<Descriptor> layers)
    implements Parsed {
  static final Parser<ImageManifest> PARSER = (url, contentType, body) -> parse(body);
  static final int MAX_DESCRIPTORS = 256;

  /** Without a variant, a platform gets the plain image, or else the last, which is the newest. */
  Optional<Descriptor> imageFor(String platform) {
    return images.stream()
        .filter(image -> plain(image.platform()).equals(plain(platform)))
        .findFirst()
        .or(
            () ->
                images.stream()
                    .filter(image -> image.platform().startsWith(platform + "/"))
                    .reduce((earlier, later) -> later));
  }

  Optional<Descriptor> onlyImage() {
    List<Descriptor> runnable = images.stream().filter(each -> !each.platform().isEmpty()).toList();
    return runnable.size() == 1 ? Optional.of(runnable.get(0)) : Optional.empty();
  }

  @Override
  public int weightBytes() {
    return 400 * (1 + images.size() + layers.size());
  }

  private static String plain(String platform) {
    return platform.replace("/arm64/v8", "/arm64").replace("/amd64/v1", "/amd64");
  }

  private static ImageManifest parse(InputStream body) throws IOException {
    List<Descriptor> images = new ArrayList<>();
    List<Descriptor> layers = new ArrayList<>();
    JsonPart rest =
        JsonPart.read(
            body,
            (array, element) -> {
              if (array.equals("manifests")) {
                images.add(Descriptor.of(element, ""));
              } else if (array.equals("layers") && element.text("urls").isEmpty()) {
                layers.add(Descriptor.of(element, ""));
              }
              if (images.size() + layers.size() > MAX_DESCRIPTORS) {
                throw new IOException("It names over " + MAX_DESCRIPTORS + " parts.");
              }
            });
    return new ImageManifest(
        List.copyOf(images),
        rest.text("config").isEmpty() ? null : Descriptor.of(rest, "config."),
        List.copyOf(layers));
  }
}
