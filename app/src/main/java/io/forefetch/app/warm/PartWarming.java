package io.forefetch.app.warm;

import io.forefetch.app.warm.WarmSteps.NamedPart;
import io.forefetch.app.warm.WarmSteps.Taken;
import io.forefetch.app.warm.WarmSteps.Wanted;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;

/**
 * Has the parts of pages warmed, by asking for them as a browser does.
 *
 * @param named the URLs that are warmed anyway
 */
record PartWarming(WarmRun run, Set<String> named) {
  /** Of imports and redirects together. */
  private static final int MAX_DEPTH = 6;

  /** Chromium's, for origins that vary by it. */
  private static final Map<String, String> ACCEPT =
      Map.of(
          "stylesheet", "text/css,*/*;q=0.1",
          "image", "image/avif,image/webp,image/apng,image/svg+xml,image/*,*/*;q=0.8");

  void follow(String page, Taken taken) {
    taken.parts().forEach(part -> want(page, part, taken.zone(), 1));
  }

  private void want(String page, NamedPart part, String zone, int depth) {
    String origin = WarmOptions.originOf(page);
    Map<String, String> browser = new HashMap<>();
    browser.put("Accept", ACCEPT.getOrDefault(part.kind(), "*/*"));
    // What all browsers take. A copy serves every client that accepts its coding.
    browser.put(
        "Accept-Encoding", "gzip, deflate" + (part.url().startsWith("https") ? ", br" : ""));
    // To a page's own origin, some browsers name it and some do not.
    boolean plain = !part.cors() || origin.equals(WarmOptions.originOf(part.url()));
    if (plain && !named.contains(part.url())) {
      ask(page, part, browser, zone, depth);
    }
    if (part.cors()) {
      browser.put("Origin", origin);
      ask(page, part, browser, zone, depth);
    }
  }

  private void ask(
      String page, NamedPart part, Map<String, String> browser, String zone, int depth) {
    Map<String, String> headers = run.options.headersFor(part.url(), page, browser);
    run.want(
        new Wanted(part.url(), headers, Wanted.PAGE, zone),
        WarmRun.Need.PART,
        taken -> {
          String target = taken.redirect();
          if (depth < MAX_DEPTH && target != null) {
            want(page, new NamedPart(target, part.kind(), part.cors()), taken.zone(), depth + 1);
          } else if (depth < MAX_DEPTH && part.kind().equals("stylesheet")) {
            taken.parts().forEach(inner -> want(page, inner, taken.zone(), depth + 1));
          }
        });
  }
}
