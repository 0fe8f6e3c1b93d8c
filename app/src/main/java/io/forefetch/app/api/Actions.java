package io.forefetch.app.api;

import static io.forefetch.app.api.ApiException.badRequest;
import static io.netty.handler.codec.http.HttpResponseStatus.BAD_GATEWAY;
import static io.netty.handler.codec.http.HttpResponseStatus.SERVICE_UNAVAILABLE;

import io.forefetch.app.admin.AdminRequest;
import io.forefetch.app.warm.FetchResult;
import io.forefetch.app.warm.RequestFields;
import io.forefetch.app.warm.UrlList;
import io.forefetch.app.warm.WarmSteps;
import io.forefetch.app.warm.WarmSteps.Wanted;
import io.forefetch.app.warm.Warmer;
import io.forefetch.config.FileOrUrl;
import io.forefetch.proxy.control.CacheControls;
import io.forefetch.proxy.http.Url;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import tools.jackson.databind.JsonNode;

/** The routes that change the cache or ask an origin. */
record Actions(ProxyView view, Warmer warmer) {
  private static final Logger log = LoggerFactory.getLogger(Actions.class);
  private static final int MAX_URLS = 1000;

  record Purged(long purged, @Nullable Boolean fleetTold) {}

  record Fetched(long failed, List<FetchResult> results) {
    static Fetched of(List<FetchResult> results) {
      return new Fetched(results.stream().filter(result -> !result.ok()).count(), results);
    }
  }

  Purged purge(AdminRequest request) {
    JsonNode body = CallInputs.body(request, "url", "prefix", "all");
    if (body.size() != 1 || (body.has("all") && !body.path("all").booleanValue(false))) {
      throw badRequest("Give exactly one of url, prefix and \"all\": true.");
    }
    try {
      return purge(body);
    } catch (IOException e) {
      log.warn("A purge failed: {}", e.getMessage());
      throw new ApiException(SERVICE_UNAVAILABLE, e.getMessage());
    }
  }

  private Purged purge(JsonNode body) throws IOException {
    CacheControls controls = view.proxy().control();
    if (body.has("url")) {
      Url url = CallInputs.url(body.path("url"));
      return new Purged(controls.purge(url) ? 1 : 0, controls.hasToldFleet(url.toString()));
    }
    // As a URL, a bare host gains its slash, and so leaves longer host names alone.
    String prefix = body.has("all") ? "" : CallInputs.url(body.path("prefix")).toString();
    long purged = controls.purgePrefix(prefix);
    log.info("Purged {} (URLs: {})", prefix.isEmpty() ? "all" : view.listed(prefix), purged);
    return new Purged(purged, controls.hasToldFleet(prefix));
  }

  Fetched warm(AdminRequest request) throws IOException, InterruptedException {
    JsonNode body = CallInputs.body(request, "urls", "headers", "parts");
    if (body.has("parts") && !body.path("parts").isBoolean()) {
      throw badRequest("parts must be true or false.");
    }
    List<String> urls = urls(body);
    Map<String, String> headers = headers(body);
    return Fetched.of(
        body.path("parts").booleanValue(false)
            ? warmer.warmWithParts(urls, headers)
            : warmer.warm(urls, RequestFields.of(headers)));
  }

  WarmSteps.Taken warmStep(AdminRequest request) throws InterruptedException {
    JsonNode body = CallInputs.body(request, "url", "headers", "role", "zone");
    return warmer.take(
        new Wanted(
            CallInputs.url(body.path("url")).toString(),
            headers(body),
            choice(body, "role", List.of(Wanted.FILE, Wanted.PAGE, Wanted.PACKAGE)),
            choice(body, "zone", List.of(Wanted.ANY_ZONE, "private", "public"))));
  }

  WarmSteps.PackageCopy readPackage(AdminRequest request) {
    JsonNode body = CallInputs.body(request, "url", "headers");
    return warmer.read(CallInputs.url(body.path("url")).toString(), headers(body));
  }

  Fetched refresh(AdminRequest request) throws InterruptedException {
    List<String> urls = urls(CallInputs.body(request, "urls"));
    return Fetched.of(warmer.refresh(urls));
  }

  /** Takes URLs only: whoever has the token is not thereby allowed to read the proxy's files. */
  UrlList readList(AdminRequest request) {
    Url url = CallInputs.url(CallInputs.body(request, "url").path("url"));
    try {
      return warmer.lists().read(new FileOrUrl(url.toString()));
    } catch (IOException e) {
      throw new ApiException(BAD_GATEWAY, e.getMessage());
    }
  }

  private static List<String> urls(JsonNode body) {
    JsonNode urls = body.path("urls");
    if (!urls.isArray() || urls.isEmpty() || urls.size() > MAX_URLS) {
      throw badRequest("urls must be a list of 1 to " + MAX_URLS + " URLs.");
    }
    return urls.valueStream().map(url -> CallInputs.url(url).toString()).toList();
  }

  /** The first is the default. */
  private static String choice(JsonNode body, String name, List<String> choices) {
    String given = body.has(name) ? body.path(name).stringValue("") : choices.get(0);
    if (!choices.contains(given)) {
      throw badRequest(name + " must be one of " + String.join(", ", choices) + ".");
    }
    return given;
  }

  private static Map<String, String> headers(JsonNode body) {
    JsonNode headers = body.path("headers");
    if (headers.isMissingNode()) {
      return Map.of();
    }
    if (!headers.isObject() || !headers.valueStream().allMatch(JsonNode::isString)) {
      throw badRequest("headers must be an object of strings.");
    }
    Map<String, String> given = new LinkedHashMap<>();
    headers.forEachEntry((name, value) -> given.put(name, value.asString()));
    try {
      RequestFields.of(given);
      return given;
    } catch (IllegalArgumentException e) {
      throw badRequest(e.getMessage());
    }
  }
}
