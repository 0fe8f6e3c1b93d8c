package io.forefetch.packages.oci;

import io.forefetch.packages.api.Guess;
import io.forefetch.packages.api.Negotiation;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * One repository of a registry, and how one client asks it.
 *
 * @param query by which containerd tells a mirror whose image it wants, or empty
 * @param manner of the client's request for a manifest
 */
record ImageRepository(String root, String query, Negotiation manner) {
  private static final Pattern MANIFEST =
      Pattern.compile("([^?]*/v2/[^?]+/)manifests/[^/?]+(\\?.*|)");

  /** Null unless that is a manifest's URL. */
  static @Nullable ImageRepository of(String url, Negotiation manner) {
    Matcher parts = MANIFEST.matcher(url);
    return parts.matches() ? new ImageRepository(parts.group(1), parts.group(2), manner) : null;
  }

  String manifestUrl(String digest) {
    return root + "manifests/" + digest + query;
  }

  String blobUrl(Descriptor blob) {
    return root + "blobs/" + blob.digest() + query;
  }

  Guess manifest(Descriptor image, String kind, String namedBy) {
    return new Guess(
        manifestUrl(image.digest()), asking(image, manner.accept()), kind, namedBy, 1, 0);
  }

  Guess configuration(Descriptor blob, String namedBy) {
    return new Guess(blobUrl(blob), asking(blob, null), "oci configuration", namedBy, 1, 0);
  }

  /** Lower layers go first, since they are unpacked first. */
  Guess layer(Descriptor blob, int height, String kind, String namedBy) {
    double urgency = 0.5 / (1 + height);
    return new Guess(
        blobUrl(blob), asking(blob, null), kind, namedBy, urgency, Math.max(1, blob.sizeBytes()));
  }

  /** containerd names the type that it expects, and then any. */
  private Negotiation asking(Descriptor part, @Nullable String otherwise) {
    boolean namesTypes = manner.accept() != null && manner.accept().endsWith(", */*");
    return new Negotiation(
        namesTypes && !part.mediaType().isEmpty() ? part.mediaType() + ", */*" : otherwise,
        manner.acceptEncoding());
  }
}
