package io.forefetch.app;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpExchange;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import org.junit.jupiter.api.Test;

/** What pages and lock files lead to, through the command, the API and the schedule. */
class WarmingTest extends AdminFixture {
  private static final String HTML = "Content-Type: text/html";
  private static final String CSS = "Content-Type: text/css";
  private static final String CARGO_LOCK =
      """
      [[package]]
      name = "a"
      version = "1.0.0"
      source = "registry+https://github.com/rust-lang/crates.io-index"
      checksum = "c"

      [[package]]
      name = "project"
      version = "1.0.0"
      """;

  @Test
  void aPageBringsItsPartsAsBrowsersAskForThem() throws IOException {
    start();
    serve("/a.css", "@import 'b.css';", FRESH, CSS);
    serve("/b.css", "@import 'a.css'; @font-face {src: url(f.woff2)}", FRESH, CSS);
    String font = serve("/f.woff2", "font", FRESH);
    String script = serve("/s.js", "packed", FRESH, "Content-Encoding: gzip");
    String body = "<link rel=stylesheet href=a.css><script src=s.js></script><img src=absent>";

    Run run = run("warm", serve("/", body, FRESH, HTML));

    assertThat(run.exitCode()).isZero();
    assertThat(run.out()).contains("1 URL: 1 fetched", "6 parts: 5 fetched", "1 failed");
    assertThat(run.err()).contains("part failed: " + url("/absent"));
    assertThat(browse(url("/")).head()).contains("; hit");
    assertThat(browse(script, "Accept-Encoding: gzip, deflate, br, zstd").head()).contains("; hit");
    assertThat(browse(script).head()).doesNotContain("; hit");
    assertThat(browse(font, "Origin: " + url("")).head()).contains("; hit");
    assertThat(browse(font).head()).contains("; hit");
  }

  @Test
  void aSecretFieldStaysWithThePagesOrigin() throws IOException {
    start();
    String elsewhere = serve("/far", "x", FRESH).replace("127.0.0.1", "localhost");
    String page = serve("/", "<img src=near><img src=" + elsewhere + ">", FRESH, HTML);

    run("warm", page, "-H", "X-Note: 1", "-H", "Accept-Language: de");

    assertThat(requestFor("/near").getRequestHeaders()).containsKey("X-note");
    assertThat(requestFor("/far").getRequestHeaders().keySet())
        .contains("Accept-language")
        .doesNotContain("X-note");
  }

  @Test
  void partsAreAChoice() throws IOException {
    start();
    String page = serve("/", "<img src=moved>", FRESH, HTML);
    serve("/moved", "x", FRESH, "Location: " + serve("/i", "x", FRESH));

    run("warm", "--no-parts", page);
    post("/warm", "{'urls': ['%s']}".formatted(page));
    assertThat(timesFetched("/moved")).isZero();

    Reply reply = post("/warm", "{'urls': ['%s'], 'parts': true}".formatted(page));
    assertThat(reply.json().findValuesAsString("url"))
        .containsExactly(page, url("/moved"), url("/i"));
  }

  @Test
  void aPublicPagesPartCannotBeOnLoopback() throws IOException {
    start();
    String step = "{'url': '%s', 'zone': 'public'}".formatted(serve("/i", "x", FRESH));

    assertThat(post("/warm-step", step).body()).contains("more private than its own");
    assertThat(timesFetched("/i")).isZero();
  }

  @Test
  void aLockFileIsWarmedAsItsClientAsks() throws IOException {
    start("PRESETS", "cargo");

    Run run = run("warm", "--from", publishCrate().toString(), "--registry", url(""));

    assertThat(run.exitCode()).as(run.err()).isZero();
    assertThat(run.out()).contains("3 URLs: 3 fetched");
    assertThat(run.err()).hasLineCount(1).contains("skipped: ", "Cargo.lock:7: project is");
    assertThat(browse(url("/1/a"), "User-Agent: cargo/1.95").head()).contains("; hit");
  }

  @Test
  void outsideARepositoryNoCopyIsHandedOut() throws IOException {
    start();

    Run run = run("warm", "--from", publishCrate().toString(), "--registry", url(""));

    assertThat(run.exitCode()).isEqualTo(1);
    assertThat(run.err()).contains("config.json: No preset", "warning: No preset covers");
  }

  @Test
  void aPackageThatCannotBeStoredPointsToTheMissingPreset() throws IOException {
    start();
    String tarball = serve("/a/-/a-1.0.0.tgz", "bytes", "Cache-Control: no-store");
    Path lock =
        Files.writeString(
            directory.resolve("package-lock.json"),
            """
        {"lockfileVersion": 3, "packages": {"node_modules/a": {"version": "1.0.0", "resolved": "%s"}}}
        """
                .formatted(tarball));

    Run run = run("warm", "--from", lock.toString());

    assertThat(run.err()).contains("failed: " + tarball, "warning: No preset covers");
  }

  @Test
  void theScheduleTakesALockFile() throws IOException {
    String yaml = "{presets: [cargo], warm: [{from: '%s', registry: '%s'}]}";
    Path file = directory.resolve("f.yaml");
    Files.writeString(file, yaml.formatted(publishCrate(), url("")));
    running = RunningProxy.start(settings(file), Clock.systemUTC());

    soon(() -> get("/warm-lists").at("/lists/0/urls").asInt() == 3);

    assertThat(get("/warm-lists").at("/lists/0/problem").isNull()).isTrue();
    assertThat(timesFetched("/dl/a/1.0.0/download")).isOne();
  }

  private Path publishCrate() throws IOException {
    serve("/config.json", "{\"dl\": \"" + url("/dl") + "\"}", FRESH);
    serve("/1/a", "{}");
    serve("/dl/a/1.0.0/download", "crate");
    return Files.writeString(directory.resolve("Cargo.lock"), CARGO_LOCK);
  }

  private HttpExchange requestFor(String path) {
    return originRequests.stream()
        .filter(request -> request.getRequestURI().getPath().equals(path))
        .findFirst()
        .orElseThrow();
  }
}
