package io.forefetch.packages.oci;

import io.forefetch.packages.json.JsonPart;
import java.io.IOException;
import java.util.regex.Pattern;

/**
 * What a manifest says of something that it names.
 *
 * @param platform such as {@code linux/arm/v7}; empty for all but an index's images
 */
record Descriptor(String digest, String mediaType, long sizeBytes, String platform) {
  static final Pattern DIGEST = Pattern.compile("sha256:[0-9a-f]{64}|sha512:[0-9a-f]{128}");
  private static final Pattern MEDIA_TYPE = Pattern.compile("[\\w.+/-]{0,255}");
  private static final Pattern PLATFORM = Pattern.compile("\\w{1,32}(/[\\w.]{1,32}){1,2}");

  static Descriptor of(JsonPart json, String prefix) throws IOException {
    String digest = json.text(prefix + "digest");
    String mediaType = json.text(prefix + "mediaType");
    if (!DIGEST.matcher(digest).matches() || !MEDIA_TYPE.matcher(mediaType).matches()) {
      throw new IOException("A digest or a media type is malformed.");
    }
    String variant = json.text("platform.variant");
    String platform =
        json.text("platform.os")
            + "/"
            + json.text("platform.architecture")
            + (variant.isEmpty() ? "" : "/" + variant);
    // An attestation is listed as an image for unknown/unknown.
    boolean runs = PLATFORM.matcher(platform).matches() && !platform.startsWith("unknown/");
    return new Descriptor(digest, mediaType, json.count(prefix + "size"), runs ? platform : "");
  }
}
