package io.forefetch.app.warm;

import io.forefetch.proxy.http.Url;
import java.util.Collections;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * What the operator has asked of a run.
 *
 * @param parts whether pages bring their parts
 * @param registry in place of the public one, with a final slash
 * @param platform of images; null for this machine's
 */
public record WarmOptions(
    Map<String, String> headers,
    boolean parts,
    @Nullable String registry,
    @Nullable String platform) {

  /** These hold no secret, so they may go to a host that only a document has named. */
  private static final Set<String> FOR_ANY_HOST =
      Set.of("User-Agent", "Accept-Language", "Accept-Encoding");

  public WarmOptions {
    headers = Collections.unmodifiableMap(withoutCase(headers));
  }

  /**
   * The fields for a URL that the operator has not named: the client's, and over those the
   * operator's. Only the origin of {@code trusted} gets all of them.
   */
  Map<String, String> headersFor(String url, @Nullable String trusted, Map<String, String> client) {
    Map<String, String> all = withoutCase(client);
    boolean sameOrigin = trusted != null && originOf(url).equals(originOf(trusted));
    headers.forEach(
        (name, value) -> {
          boolean harmless = FOR_ANY_HOST.stream().anyMatch(name::equalsIgnoreCase);
          if (harmless || (sameOrigin && !name.equalsIgnoreCase("Accept"))) {
            all.put(name, value);
          }
        });
    return all;
  }

  /** Empty for a malformed URL. */
  static String originOf(String url) {
    Url parsed = Url.parseOrNull(url);
    return parsed == null ? "" : parsed.origin().toString();
  }

  private static Map<String, String> withoutCase(Map<String, String> fields) {
    Map<String, String> copy = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    copy.putAll(fields);
    return copy;
  }
}
