package io.forefetch.proxy;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.forefetch.engine.api.Source;
import io.forefetch.proxy.builds.GuessNote;
import io.forefetch.proxy.http.Url;
import io.forefetch.proxy.testing.Message;
import io.forefetch.proxy.testing.Peer;
import io.forefetch.proxy.testing.TestOrigin;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What holds for every ecosystem, shown mostly with npm's listings. */
class BuildsTest extends PrefetchFixture {
  private static final String NPM = "User-Agent: npm/11.0.0 node/v22.0.0 linux x64";
  private static final String MAVEN = "User-Agent: Apache-Maven/3.9.16 (Java 17.0.15; Linux 6.1)";
  private static final String JSON = "Accept: application/json";
  private static final String TAG = "ETag: \"1\"";
  private static final String TOKEN = "Authorization: Bearer secret";

  private int markers;

  @Override
  List<String> defaults() {
    return List.of("prefetch: {refresh: {objects: 0}}", "presets: [npm]");
  }

  private String listingOf(String name, String... dependencies) {
    String ranges =
        Stream.of(dependencies)
            .map(each -> "\"" + each + "\":\"^1\"")
            .collect(Collectors.joining(","));
    return """
        {"name":"%1$s","dist-tags":{"latest":"1.0.0"},"versions":{"1.0.0":{"name":"%1$s",
        "version":"1.0.0","dependencies":{%2$s},"dist":{"tarball":"%3$s"}}}}"""
        .formatted(name, ranges, origin.url("/" + name + "/-/" + name + "-1.0.0.tgz"));
  }

  private String publish(String name, String... dependencies) {
    String listing = listingOf(name, dependencies);
    return origin.on(
        "/" + name,
        (request, proxy) -> {
          boolean known = request.has("If-None-Match");
          proxy.respond(known ? 304 : 200, known ? "" : listing, TAG);
        });
  }

  private String pom(String name, String... dependencies) {
    String coordinates = "<groupId>g</groupId><artifactId>%s</artifactId><version>1.0</version>";
    String listed =
        Stream.of(dependencies)
            .map(each -> "<dependency>" + coordinates.formatted(each) + "</dependency>")
            .collect(Collectors.joining());
    return origin.answers(
        "/maven2/g/%1$s/1.0/%1$s-1.0.pom".formatted(name),
        200,
        "<project><modelVersion>4.0.0</modelVersion>%s<dependencies>%s</dependencies></project>"
            .formatted(coordinates.formatted(name), listed));
  }

  private Message install(String url, String... fields) throws IOException {
    return get(url, Stream.concat(Stream.of(NPM, JSON), Stream.of(fields)).toArray(String[]::new));
  }

  private List<String> prefetchedListings() {
    return prefetchedTargets().stream()
        .filter(target -> !target.contains("marker") && !target.endsWith(".tgz"))
        .toList();
  }

  private void awaitPrefetched(String... targets) throws IOException {
    eventually(() -> assertThat(prefetchedListings()).contains(targets));
    awaitQuiet();
  }

  /** Builds share their threads, so this one's guess comes after those that are due. */
  private void awaitAnotherBuild() throws IOException {
    try (TestOrigin other = new TestOrigin()) {
      String name = "marker" + ++markers;
      get(
          other.answers("/" + name, 200, listingOf(name, "marker")),
          "User-Agent: npm/9." + markers + ".0",
          JSON);
      eventually(() -> assertThat(other.requests("/marker")).isNotEmpty());
      awaitQuiet();
    }
  }

  @Test
  void aTreeIsFetchedAheadAsTheClientWouldAndAccountedFor() throws IOException {
    String leaf = publish("leaf", "root");
    String branch = publish("branch", "leaf");
    install(publish("root", "branch"));
    awaitPrefetched("/branch", "/leaf");

    Message asked = origin.requests("/leaf").get(0);
    assertThat(
            List.of(
                "User-Agent: " + asked.header("User-Agent"), "Accept: " + asked.header("Accept")))
        .containsExactly(NPM, JSON);
    assertThat(install(branch).isHit()).isTrue();
    assertThat(install(leaf).text()).isEqualTo(listingOf("leaf", "root"));
    assertThat(origin.requests("/leaf")).hasSize(1);
    assertThat(origin.requests("/root")).hasSize(1);
    eventually(() -> assertThat(account(Source.PACKAGES).used()).isEqualTo(2));
    GuessNote note = proxy().guessAt(Url.parseOrNull(leaf));
    assertThat(note.namedBy()).isEqualTo(branch);
    assertThat(note.fate()).isEqualTo(GuessNote.Fate.FETCHED);
  }

  @Test
  void theSettingTurnsItOff() throws IOException {
    start("prefetch: {packages: {enabled: false}}");
    publish("leaf");
    install(publish("root", "leaf"));
    settle();
    reload();
    awaitAnotherBuild();
    assertThat(prefetchedListings()).isEmpty();
  }

  @Test
  void aRuleKeepsItFromSomeUrls() throws IOException {
    start("rules: [{match: /secret, prefetch: false}]");
    install(publish("root", "secret", "open"));
    awaitPrefetched("/open");
    assertThat(prefetchedListings()).containsExactly("/open");
  }

  @Test
  void aLargeCompressedListingIsReadFromDisk() throws IOException {
    start("cache: {disk: 100MB, memory: 1MiB}");
    byte[] noise = new byte[3 * MIB];
    new Random(1).nextBytes(noise);
    String listing =
        "{\"readme\":\""
            + HexFormat.of().formatHex(noise)
            + "\","
            + listingOf("root", "leaf").substring(1);
    ByteArrayOutputStream packed = new ByteArrayOutputStream();
    try (GZIPOutputStream out = new GZIPOutputStream(packed)) {
      out.write(listing.getBytes(UTF_8));
    }
    publish("leaf");
    install(
        origin.on(
            "/root",
            (request, proxy) -> proxy.respond(200, packed.toByteArray(), "Content-Encoding: gzip")),
        "Accept-Encoding: gzip");
    awaitPrefetched("/leaf");
  }

  @ParameterizedTest
  @ValueSource(strings = {"identity", "gzip", "br", "zstd", "compress"})
  void aDocumentThatCannotBeReadIsDeliveredUntouched(String coding) throws IOException {
    String broken = "{\"versions\":{\"1.0.0\":[[[";
    Message answer =
        install(
            origin.answers("/root", 200, broken, "Content-Encoding: " + coding),
            "Accept-Encoding: " + coding);
    awaitAnotherBuild();
    assertThat(answer.text()).isEqualTo(broken);
    assertThat(prefetchedListings()).isEmpty();
  }

  @Test
  void anExpiredTreeIsValidatedAtOnceAndSoAreTheProjectsOtherRoots() throws IOException {
    CountDownLatch answer = new CountDownLatch(1);
    String leaf = publish("leaf");
    String branch = publish("branch", "leaf");
    String root = publish("root", "branch");
    String other = publish("other");
    install(root);
    awaitPrefetched("/leaf");
    for (String url : List.of(other, branch, leaf)) {
      install(url);
    }
    clock.advanceSeconds(61);
    origin.on(
        "/root",
        (request, proxy) -> {
          answer.await();
          proxy.respond(304, "", TAG);
        });

    Peer client = connect().request("GET", root, NPM, JSON);
    for (String target : List.of("/branch", "/leaf", "/other")) {
      eventually(
          () ->
              assertThat(origin.requests(target))
                  .hasSize(2)
                  .last()
                  .matches(each -> each.has("If-None-Match")));
    }
    answer.countDown();
    assertThat(client.read().status()).isEqualTo(200);
    awaitQuiet();
    assertThat(List.of(install(other), install(branch), install(leaf))).allMatch(Message::isHit);
  }

  @Test
  void theOrderOfAProjectsRootsOutlivesARestart() throws IOException {
    start("cache: {disk: 100MB}");
    String first = publish("first");
    install(first);
    install(publish("second"));
    awaitAnotherBuild();
    restart();
    clock.advanceSeconds(61);
    settle();
    install(first);
    awaitPrefetched("/second");
  }

  @Test
  void aBuildThatTheCacheAnswersSetsOffNothing() throws IOException {
    publish("leaf");
    String root = publish("root", "leaf");
    get(root, "User-Agent: npm/10.0.0", JSON, "Sec-Purpose: other");
    assertThat(install(root).isHit()).isTrue();
    awaitAnotherBuild();
    assertThat(prefetchedListings()).containsExactly("/root");

    install(publish("missing"));
    awaitPrefetched("/leaf");
  }

  @Test
  void aLoginIsNotLent() throws IOException {
    publish("leaf");
    install(publish("root", "leaf"), TOKEN, "Cookie: id=1");
    awaitPrefetched("/leaf");
    assertThat(origin.requests("/leaf"))
        .noneMatch(each -> each.has("Authorization") || each.has("Cookie"));
  }

  @ParameterizedTest
  @CsvSource({"/**, true", "/root, false", "/leaf, false"})
  void aSharedLoginIsLentOnlyWhereTheRuleCoversBoth(String covered, boolean lent)
      throws IOException {
    start("rules: [{match: '" + origin.authority() + covered + "', share-authorized: true}]");
    publish("leaf");
    install(publish("root", "leaf"), TOKEN);
    awaitPrefetched("/leaf");
    assertThat(origin.requests("/leaf").get(0).has("Authorization")).isEqualTo(lent);
  }

  @Test
  void aClientThatOnlyLooksIsLedOnlySoFarAndThenNotAtAll() throws IOException {
    start("presets: [maven]");
    String[] many = IntStream.range(0, 200).mapToObj(i -> "part" + i).toArray(String[]::new);
    Stream.of(many).forEach(this::pom);
    get(pom("root", many), MAVEN);
    Supplier<List<String>> poms =
        () -> prefetchedTargets().stream().filter(each -> each.endsWith(".pom")).toList();
    eventually(() -> assertThat(poms.get()).hasSize(128));
    awaitQuiet();
    assertThat(poms.get()).hasSize(128);

    clock.advanceSeconds(121);
    Url leaf = Url.parseOrNull(pom("leaf"));
    get(pom("next", "leaf"), MAVEN);
    eventually(
        () ->
            assertThat(proxy().guessAt(leaf))
                .isNotNull()
                .extracting(GuessNote::fate)
                .isEqualTo(GuessNote.Fate.STOPPED));
    assertThat(origin.requests(leaf.target())).isEmpty();
  }

  @Test
  void aQuotaThatPrefetchesSpentDoesNotCostTheClientItsRequest() throws IOException {
    AtomicInteger refusalsLeft = new AtomicInteger(3);
    String leaf =
        origin.on(
            "/leaf",
            (request, proxy) ->
                proxy.respond(
                    refusalsLeft.getAndDecrement() > 0 ? 429 : 200, "{}", "Retry-After: 0"));
    install(publish("root", "leaf"));
    awaitPrefetched("/leaf");
    assertThat(install(leaf).status()).isEqualTo(200);
    assertThat(origin.requests("/leaf"))
        .extracting(each -> each.has("Sec-Purpose"))
        .containsExactly(true, false, false, false);
  }

  @ParameterizedTest
  @CsvSource({"false, 0, 1", "true, 11, 1", "true, 0, 4"})
  void otherRefusalsReachTheClient(boolean prefetched, int retryAfter, int asked)
      throws IOException {
    if (prefetched) {
      publish("leaf");
      install(publish("root", "leaf"));
      awaitPrefetched("/leaf");
    }
    assertThat(install(origin.answers("/limited", 429, "", "Retry-After: " + retryAfter)).status())
        .isEqualTo(429);
    assertThat(origin.requests("/limited")).hasSize(asked);
  }

  @Test
  void aGuessAtWhatIsNotThereKeepsItsConnection() throws IOException {
    CompletableFuture<Peer> guessedOn = new CompletableFuture<>();
    Set<Peer> reused = ConcurrentHashMap.newKeySet();
    origin.on("/leaf", (request, proxy) -> guessedOn.complete(proxy.respond(404, "Not found")));
    install(publish("root", "leaf"));
    awaitPrefetched("/leaf");
    int open = origin.connections();
    CountDownLatch all = new CountDownLatch(open);
    for (int i = 0; i < open; i++) {
      String url =
          origin.on(
              "/" + i,
              (request, proxy) -> {
                reused.add(proxy);
                all.countDown();
                all.await();
                proxy.respond(200, "");
              });
      connect().request("GET", url);
    }
    eventually(() -> assertThat(reused).contains(guessedOn.join()));
  }

  @Test
  void yarnsListingsAreFetchedAheadWhereTheyAreSureToBeListings() throws IOException {
    get(
        origin.answers("/api/npm/all/root", 200, listingOf("root", "leaf")),
        "User-Agent: got (https://github.com/sindresorhus/got)");
    awaitPrefetched("/api/npm/all/leaf");
  }

  @Test
  void aRefusalStopsFurtherPrefetches() throws IOException {
    origin.answers("/leaf", 429, "");
    install(publish("root", "leaf"));
    awaitPrefetched("/leaf");
    assertThat(proxy().guessAt(Url.parseOrNull(origin.url("/leaf"))).fate())
        .isEqualTo(GuessNote.Fate.THROTTLED);
    install(publish("next", "more"));
    awaitAnotherBuild();
    assertThat(prefetchedListings()).containsExactly("/leaf");
  }

  @Test
  void aRefusalThatTheClientNeverSeesStopsPrefetchesToo() throws IOException {
    publish("leaf");
    install(publish("root", "leaf"));
    awaitPrefetched("/leaf");
    AtomicBoolean refused = new AtomicBoolean();
    String next =
        origin.on(
            "/next",
            (request, proxy) ->
                proxy.respond(
                    refused.getAndSet(true) ? 200 : 429,
                    listingOf("next", "more"),
                    "Retry-After: 0"));
    assertThat(install(next).status()).isEqualTo(200);
    awaitAnotherBuild();
    assertThat(prefetchedListings()).containsExactly("/leaf");
  }

  @Test
  void aPomFromElsewhereGetsNoLoginLentEvenForAChecksum() throws IOException {
    String maven38 = "User-Agent: Apache-Maven/3.8.9 (Java 17.0.15; Linux 6.1)";
    start(
        "presets: [maven]",
        "rules: [{match: '" + origin.authority() + "/**', share-authorized: true}]");
    String own = pom("own");
    get(own, maven38, TOKEN);
    get(own + ".sha1", maven38, TOKEN);
    try (TestOrigin other = new TestOrigin()) {
      get(
          other.answers(
              "/maven2/x/y/1.0/y-1.0.pom",
              200,
              "<project><groupId>x</groupId><artifactId>y</artifactId><version>1.0</version><dependencies><dependency>"
                  + "<groupId>g</groupId><artifactId>named</artifactId><version>1.0</version></dependency></dependencies></project>"),
          maven38);
      String checksum = "/maven2/g/named/1.0/named-1.0.pom.sha1";
      awaitPrefetched(checksum);
      assertThat(origin.requests(checksum)).noneMatch(each -> each.has("Authorization"));
    }
  }
}
