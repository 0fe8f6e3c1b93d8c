package io.forefetch.it.clients;

import io.forefetch.it.harness.Output;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** It asks {@code /v2/} for the way to a token, and for a tag with GET, as Podman does. */
record Skopeo(World world, Path home, Map<String, String> variables, @Nullable String login)
    implements ImageClient {

  @Override
  public Output pull(String reference) throws IOException {
    return copy(
        login == null ? "--src-no-creds" : "--src-creds=" + login,
        "docker://" + reference,
        "dir:" + blobs());
  }

  @Override
  public Output push(String pulled, String reference) throws IOException {
    return copy(
        login == null ? "--dest-no-creds" : "--dest-creds=" + login,
        "dir:" + blobs(),
        "docker://" + reference);
  }

  @Override
  public Path blobs() {
    return home.resolve("image");
  }

  /** Asks for what the tag names, and for nothing else of the image. */
  Output lookUp(String reference) throws IOException {
    return run("inspect", "--raw", "--no-creds", "docker://" + reference);
  }

  Output copy(String... arguments) throws IOException {
    return run("copy", arguments);
  }

  private Output run(String command, String... arguments) throws IOException {
    Map<String, String> all = new HashMap<>(variables);
    // Without it skopeo takes itself for root, and keeps a cache under /var/lib.
    all.put("_CONTAINERS_ROOTLESS_UID", "1");
    all.put("XDG_RUNTIME_DIR", home.toString());
    List<String> words = new ArrayList<>(List.of("--insecure-policy", command));
    words.addAll(List.of(arguments));
    return world.startClient(home, all, "skopeo", words.toArray(String[]::new)).finish();
  }
}
