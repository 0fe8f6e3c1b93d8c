package io.forefetch.proxy.prefetch;

import io.forefetch.engine.api.RequestKind;
import io.forefetch.proxy.http.Fields;
import io.forefetch.proxy.http.Names;
import io.netty.util.AsciiString;
import org.jspecify.annotations.Nullable;

/**
 * What part a request plays in browsing. Browsers say so in Sec-Fetch-Dest, but only to HTTPS sites
 * and localhost; elsewhere Accept tells, and for other clients the type of the response.
 */
final class RequestKinds {
  private static final AsciiString LEGACY_PURPOSE = AsciiString.cached("Purpose");
  private static final String[] PAGE_TYPES = {"text/html", "application/xhtml+xml"};
  private static final String[] PART_TYPES = {
    "text/css",
    "image/",
    "font/",
    "application/json",
    "application/wasm",
    "text/javascript",
    "text/ecmascript",
    "text/font",
    "text/x-javascript",
    "text/x-ecmascript",
    "text/x-font",
    "application/javascript",
    "application/ecmascript",
    "application/font",
    "application/x-javascript",
    "application/x-ecmascript",
    "application/x-font"
  };

  private RequestKinds() {}

  /** A browser's or another proxy's own prefetch, which says nothing about what is wanted. */
  static boolean isPrefetch(Fields request) {
    return request.has(Names.SEC_PURPOSE) || request.has(LEGACY_PURPOSE);
  }

  /** Whether the request alone shows that a browser is going somewhere. */
  static boolean isNavigation(Fields request) {
    String destination = request.first(Names.SEC_FETCH_DEST);
    String accept = request.first(Names.ACCEPT);
    return destination != null
        ? destination.equals("document")
        : accept != null && accept.startsWith("text/html");
  }

  static boolean isPage(@Nullable String contentType) {
    return startsWithAny(contentType, PAGE_TYPES);
  }

  static RequestKind of(Fields request, int status, @Nullable String contentType) {
    boolean page =
        (status == 200 && isPage(contentType))
            || (status == 304 && (contentType == null || isPage(contentType)));
    if (isNavigation(request)) {
      return page ? RequestKind.NAVIGATION : RequestKind.OTHER;
    }
    if (request.has(Names.SEC_FETCH_DEST)
        || isPart(request.first(Names.ACCEPT))
        || isPart(contentType)) {
      return RequestKind.SUBRESOURCE;
    }
    return page && contentType != null ? RequestKind.NAVIGATION : RequestKind.OTHER;
  }

  private static boolean isPart(@Nullable String type) {
    return startsWithAny(type, PART_TYPES);
  }

  private static boolean startsWithAny(@Nullable String type, String[] prefixes) {
    for (String prefix : prefixes) {
      if (type != null && type.regionMatches(true, 0, prefix, 0, prefix.length())) {
        return true;
      }
    }
    return false;
  }
}
