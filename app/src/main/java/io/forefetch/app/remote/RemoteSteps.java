package io.forefetch.app.remote;

import io.forefetch.app.warm.TypedUrls;
import io.forefetch.app.warm.WarmSteps;
import java.io.IOException;
import java.util.Map;
import tools.jackson.databind.json.JsonMapper;

/** Takes the steps of warming through the admin API. */
record RemoteSteps(AdminClient client) implements WarmSteps {
  @Override
  public Taken take(Wanted wanted) throws IOException {
    try {
      TypedUrls.parse(wanted.url());
    } catch (IllegalArgumentException e) {
      // The API would refuse the call, and so end the run.
      return Taken.failed(wanted.url(), String.valueOf(e.getMessage()));
    }
    Map<String, ?> body =
        Map.of(
            "url", wanted.url(),
            "headers", wanted.headers(),
            "role", wanted.role(),
            "zone", wanted.zone());
    return JsonMapper.shared().treeToValue(client.post("/warm-step", body), Taken.class);
  }

  @Override
  public PackageCopy read(String url, Map<String, String> headers) throws IOException {
    Map<String, ?> body = Map.of("url", url, "headers", headers);
    return JsonMapper.shared().treeToValue(client.post("/read-package", body), PackageCopy.class);
  }
}
