package io.forefetch.app.warm;

import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What a run asks of a proxy, in this process or over its API. An IOException means that the proxy
 * is out of reach.
 */
public interface WarmSteps {
  /** Warms one URL. */
  Taken take(Wanted wanted) throws IOException, InterruptedException;

  /** Reads a repository's document that has been warmed. */
  PackageCopy read(String url, Map<String, String> headers) throws IOException;

  /**
   * One URL to warm.
   *
   * @param role one of the constants
   * @param zone the nearest that it may come from: public, private or local
   */
  record Wanted(String url, Map<String, String> headers, String role, String zone) {
    public static final String FILE = "file";

    /** If it turns out to be a page or a stylesheet, its parts are wanted too. */
    public static final String PAGE = "page";

    public static final String PACKAGE = "package";
    public static final String ANY_ZONE = "local";
  }

  /**
   * How that went.
   *
   * @param zone where it came from, if its parts were looked for
   * @param redirect where it sends a browser, if its parts were looked for
   * @param warning why warming it may not have the effect that is hoped for
   */
  record Taken(
      FetchResult result,
      List<NamedPart> parts,
      String zone,
      @Nullable String redirect,
      @Nullable String warning) {

    static Taken of(FetchResult result, @Nullable String warning) {
      return new Taken(result, List.of(), Wanted.ANY_ZONE, null, warning);
    }

    public static Taken failed(String url, String why) {
      return of(new FetchResult(url, false, "failed", null, 0, why), null);
    }
  }

  /**
   * A part of a page.
   *
   * @param kind stylesheet, script, image, font or other
   */
  record NamedPart(String url, String kind, boolean cors) {}

  /**
   * A document, or the problem that there is with it.
   *
   * @param headers with names in lower case
   * @param body in Base64, without its content coding
   */
  record PackageCopy(Map<String, String> headers, String body, @Nullable String problem) {}
}
