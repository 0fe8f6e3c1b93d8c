package io.forefetch.app.locks;

import io.forefetch.packages.api.Fetcher;
import io.forefetch.packages.api.Guess;
import io.forefetch.packages.oci.WholeImage;
import java.io.IOException;
import java.util.List;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** What a pull of one container image takes. */
public final class ImagePackages implements PackageSet {
  private static final String DOCKER_HUB = "https://registry-1.docker.io/";
  private static final List<String> HUB_NAMES =
      List.of("docker.io", "index.docker.io", "registry-1.docker.io");

  /** As for Docker, the first component is a host if it has a dot or a port. */
  private static final Pattern REFERENCE =
      Pattern.compile(
          "(?:docker://)?+(?:(?<host>localhost|\\w[\\w-]*+(?=[.:])[\\w.-]*+(?::\\d{1,5})?)/)?"
              + "(?<name>[a-z0-9][a-z0-9._-]*+(?:/[a-z0-9][a-z0-9._-]*+)*+)"
              + "(?::(?<tag>\\w[\\w.-]{0,127}))?(?:@(?<digest>sha256:[0-9a-f]{64}))?");

  private final String root;
  private final String manifest;
  private final String platform;
  private @Nullable WholeImage image;

  /**
   * @param registry in place of Docker Hub, with a final slash
   * @param platform null for Linux on this machine's kind of processor
   */
  public ImagePackages(String reference, @Nullable String registry, @Nullable String platform)
      throws IOException {
    Matcher parts = REFERENCE.matcher(reference);
    if (!parts.matches()) {
      throw new IOException(reference + ": An image is named as in docker://ghcr.io/org/app:1.2.");
    }
    String host = parts.group("host");
    String name = parts.group("name");
    boolean hub = host == null || HUB_NAMES.contains(host);
    String tag = Objects.requireNonNullElse(parts.group("tag"), "latest");
    root =
        (hub ? Objects.requireNonNullElse(registry, DOCKER_HUB) : "https://" + host + "/") + "v2/";
    manifest =
        root
            + (hub && !name.contains("/") ? "library/" + name : name)
            + "/manifests/"
            + Objects.requireNonNullElse(parts.group("digest"), tag);
    this.platform = Objects.requireNonNullElse(platform, "linux/" + ownArchitecture());
  }

  /** Without a tag or a digest, a name is more likely that of a missing file. */
  public static boolean isSurelyAnImage(String text) {
    Matcher parts = REFERENCE.matcher(text);
    return parts.matches() && (parts.group("tag") != null || parts.group("digest") != null);
  }

  private static String ownArchitecture() {
    String name = System.getProperty("os.arch");
    return name.equals("x86_64") ? "amd64" : name.equals("aarch64") ? "arm64" : name;
  }

  @Override
  public String userAgent() {
    return "Forefetch";
  }

  @Override
  public void fetchAll(Fetcher fetcher) throws IOException {
    try {
      image = new WholeImage(manifest, platform, fetcher);
    } catch (IllegalArgumentException e) {
      throw new IOException(e.getMessage(), e);
    }
    fetcher.fetch(new Guess(root, LockedPackages.AS_IT_IS, OPTIONAL, manifest, 1, 0));
    image.fetchAll();
  }

  @Override
  public List<String> problems() {
    return image == null ? List.of() : image.unresolved();
  }

  @Override
  public List<String> skipped() {
    return List.of();
  }
}
