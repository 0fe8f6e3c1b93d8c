package io.forefetch.it;

import static io.forefetch.it.harness.Testbed.eventually;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.forefetch.it.harness.Command;
import io.forefetch.it.harness.Download;
import io.forefetch.it.harness.Forefetch;
import io.forefetch.it.harness.Nginx;
import io.forefetch.it.harness.Testbed;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/**
 * Who may reach what. Every address and name here exists only in the test's own namespace, where
 * one nginx answers on all of them.
 */
class NetworkIT {
  private static final String CLIENT = "10.7.0.2";
  private static final String PRIVATE = "10.7.0.3";
  private static final String OTHER_PRIVATE = "10.7.0.4";
  private static final String PUBLIC = "198.51.100.1";
  private static final String OTHER_PUBLIC = "198.51.100.2";
  private static final String LINK_LOCAL = "169.254.77.1";

  /** A machine without such an address asks for no AAAA records. */
  private static final String PUBLIC_SIX = "2001:db8::1";

  private static final String ANY_PORT = "connect-ports: [1-65535]";
  private static final byte[] CONTENT = Content.random(100_000);

  @RegisterExtension final Testbed bed = new Testbed();

  private Command nameServer;
  private Nginx site;
  private Forefetch proxy;

  @BeforeEach
  void buildNetwork() throws IOException {
    bed.isolate(CLIENT, PRIVATE, OTHER_PRIVATE, PUBLIC, OTHER_PUBLIC, LINK_LOCAL, PUBLIC_SIX);
    Path resolver = Files.writeString(bed.path("resolv.conf"), "nameserver 127.0.0.1\nsearch test");
    bed.run("mount", "-n", "--bind", resolver.toString(), "/etc/resolv.conf").successfully();
    nameServer =
        bed.start(
            "dnsmasq",
            "--no-daemon",
            "--conf-file=/dev/null",
            "--no-resolv",
            "--no-hosts",
            "--addn-hosts=" + Files.writeString(bed.path("hosts"), ""),
            "--log-queries",
            "--log-facility=-",
            "--local=/#/",
            "--local-ttl=1",
            "--host-record=public.test," + PUBLIC,
            "--cname=alias.test,public.test",
            "--host-record=private.test," + PRIVATE,
            "--host-record=link.test," + LINK_LOCAL,
            "--host-record=loop.test,127.0.0.1",
            "--host-record=six.test,::1");
    nameServer.awaitReady(() -> nameServer.err().contains("started"));
    site =
        Nginx.start(
            bed,
            """
            expires 1h;
            if ($request_method = DELETE) { return 204; }
            location /brief { expires 3s; keepalive_timeout 0; }
            location /slow { limit_rate 2k; }
            location /moved.png { return 301 http://private.test:$server_port/file; }
            """);
    site.put("/file", CONTENT);
    site.put("/slow", CONTENT);
    site.put("/part.png", CONTENT);
  }

  @Test
  void namesAreResolvedByTheSystemsNameServer() throws IOException {
    proxy = Forefetch.serve(bed);

    for (String host : List.of("public.test", "alias.test", "six.test", "private")) {
      proxy.curl(site.url(host, "/file")).assertDelivered(CONTENT);
    }
    Download unknown = proxy.curl(site.url("unknown.test", "/file"));

    eventually(
        () ->
            assertThat(site.requests())
                .extracting(Nginx.Request::serverAddress)
                .containsExactly(PUBLIC, PUBLIC, "::1", PRIVATE));
    assertThat(unknown.status()).isEqualTo(502);
    assertThat(unknown.header("Proxy-Status")).contains("error=dns_error");
    assertThat(nameServer.err()).contains("query[A] alias.test", "query[AAAA] six.test");
  }

  @Test
  void aRemoteClientReachesNoLocalAddressByLiteralNameOrTunnel() throws IOException {
    proxy = Forefetch.serve(bed, "access: {" + ANY_PORT + "}");

    for (String host :
        List.of(
            "127.0.0.1",
            "127.9.9.9",
            "0.0.0.0",
            "[::1]",
            "[::ffff:127.0.0.1]",
            LINK_LOCAL,
            "localhost",
            "loop.test",
            "six.test",
            "link.test")) {
      assertRefused(remote(site.url(host, "/file")));
      assertRefused(remote("--proxytunnel", site.url(host, "/file")));
    }

    assertThat(site.requests()).isEmpty();
    remote(site.url("private.test", "/file")).assertDelivered(CONTENT);
    remote("--proxytunnel", site.url("public.test", "/file")).assertDelivered(CONTENT);
    proxy.curl(site.url("link.test", "/file")).assertDelivered(CONTENT);
  }

  @Test
  void aRemoteClientGetsNeitherALocalCopyNorAShareOfALocalFetch() throws IOException {
    proxy = Forefetch.serve(bed);
    String url = site.url("loop.test", "/file");

    bed.signal("STOP", site.pid());
    Download unanswered = proxy.curl(url);
    eventually(() -> assertThat(connectionsTo("127.0.0.1")).isNotEmpty());
    Download joining = remote(url);
    eventually(
        () ->
            assertThat(!joining.isRunning() || proxy.metric("forefetch_client_connections") == 2)
                .isTrue());
    bed.signal("CONT", site.pid());
    unanswered.assertDelivered(CONTENT);
    assertRefused(joining);

    Download arriving = proxy.curl(site.url("loop.test", "/slow"));
    eventually(() -> assertThat(arriving.bytesSoFar()).isPositive());
    assertRefused(remote(site.url("loop.test", "/slow")));
    assertThat(arriving.isRunning()).isTrue();
    arriving.abort();

    assertThat(proxy.curl(url).cacheStatus()).contains("; hit");
    assertRefused(remote(url));
    assertRefused(remote("--range", "0-9", url));

    proxy.stop();
    proxy = Forefetch.serve(bed);
    assertRefused(remote(url));
    assertThat(proxy.curl(url).cacheStatus()).as("the copy on disk").contains("; hit");
  }

  @Test
  void localTargetsOpensTheNamedNetworksButNeverTheAdminPort() throws IOException {
    proxy =
        Forefetch.serve(
            bed, "admin: {listen: ':0'}", "access: {local-targets: [loopback], " + ANY_PORT + "}");
    proxy.curl(site.url("loop.test", "/file")).assertDelivered(CONTENT);

    assertThat(remote(site.url("loop.test", "/file")).assertDelivered(CONTENT).cacheStatus())
        .contains("; hit");
    remote("--proxytunnel", site.url("[::1]", "/file")).assertDelivered(CONTENT);
    assertRefused(remote(site.url("link.test", "/file")));
    for (String host : List.of("127.0.0.1", "loop.test", PRIVATE, "public.test")) {
      String metrics = "http://" + host + ":" + proxy.adminPort() + "/metrics";
      assertRefused(remote(metrics));
      assertRefused(remote("--proxytunnel", metrics));
    }
  }

  @Test
  void aPrefetchHasTheRightsOfTheClientThatCausedIt() throws IOException {
    proxy = Forefetch.serve(bed, "access: {local-targets: [link-local]}");
    putPage("/remote.html", image("loop.test"), image(LINK_LOCAL));
    putPage("/local.html", image("loop.test"));

    assertThat(remote(site.url(LINK_LOCAL, "/remote.html")).status()).isEqualTo(200);
    awaitPrefetchesFrom(LINK_LOCAL);
    assertThat(connectionsTo("127.0.0.1")).isEmpty();

    assertThat(proxy.curl(site.url(LINK_LOCAL, "/local.html")).status()).isEqualTo(200);
    awaitPrefetchesFrom(LINK_LOCAL, "127.0.0.1");
  }

  @Test
  void aPublicPageSteersNoPrefetchOrPreconnectToAPrivateAddress() throws IOException {
    proxy = Forefetch.serve(bed);
    String[] inward = {image("private.test"), preconnect(OTHER_PRIVATE)};
    putPage(
        "/public.html",
        String.join("", inward),
        image(PRIVATE),
        image("loop.test"),
        image(LINK_LOCAL),
        preconnect("link.test"),
        "<img src=/moved.png>",
        preconnect(OTHER_PUBLIC));
    putPage("/private.html", inward);

    assertThat(proxy.curl(site.url(PUBLIC, "/public.html")).status()).isEqualTo(200);
    eventually(() -> assertThat(connectionsTo(OTHER_PUBLIC)).isNotEmpty());
    awaitPrefetchesFrom(PUBLIC);
    for (String address : List.of(PRIVATE, OTHER_PRIVATE, LINK_LOCAL, "127.0.0.1")) {
      assertThat(connectionsTo(address)).as(address).isEmpty();
    }

    assertThat(proxy.curl(site.url(PRIVATE, "/private.html")).status()).isEqualTo(200);
    eventually(() -> assertThat(connectionsTo(OTHER_PRIVATE)).isNotEmpty());
    awaitPrefetchesFrom(PUBLIC, PRIVATE);
  }

  @Test
  void aPublicPagesLearnedLinkToAPrivateAddressIsNotPrefetched() throws IOException {
    proxy = Forefetch.serve(bed);
    putPage("/page.html");
    String page = site.url(PUBLIC, "/page.html");
    List<String> links = List.of(site.url(PRIVATE, "/file"), site.url(OTHER_PUBLIC, "/file"));
    for (int i = 0; i < 5; i++) {
      assertThat(proxy.curl(page).status()).isEqualTo(200);
      for (String link : links) {
        proxy.curl("-e", page, link).assertDelivered(CONTENT);
      }
    }
    for (String link : links) {
      assertThat(proxy.curl("-X", "DELETE", link).status()).isEqualTo(204);
    }

    assertThat(proxy.curl(page).status()).isEqualTo(200);

    awaitPrefetchesFrom(OTHER_PUBLIC);
  }

  @Test
  void aRefreshFollowsANameToAnotherPublicAddressButNotToAPrivateOne() throws IOException {
    proxy = Forefetch.serve(bed, "prefetch: {refresh: {interval: 1s, min-lifetime: 1s}}");
    pointNamesAt(PUBLIC, PUBLIC);
    for (String name : List.of("inward", "sideways")) {
      site.put("/brief-" + name, CONTENT);
      for (int i = 0; i < 4; i++) {
        proxy.curl(site.url(name + ".test", "/brief-" + name)).assertDelivered(CONTENT);
      }
    }
    eventually(
        () ->
            assertThat(site.requests())
                .filteredOn(Nginx.Request::isPrefetch)
                .extracting(Nginx.Request::target)
                .contains("/brief-inward", "/brief-sideways"));

    pointNamesAt(PRIVATE, OTHER_PUBLIC);

    eventually(
        () -> assertThat(prefetchedFrom()).filteredOn(OTHER_PUBLIC::equals).hasSizeGreaterThan(1));
    assertThat(connectionsTo(PRIVATE)).isEmpty();
    assertThat(prefetchedFrom()).doesNotContain(PRIVATE);
  }

  private void pointNamesAt(String inward, String sideways) throws IOException {
    Files.writeString(bed.path("hosts"), inward + " inward.test\n" + sideways + " sideways.test\n");
    bed.signal("HUP", nameServer.pid());
  }

  private Download remote(String... arguments) throws IOException {
    return proxy.curl(
        Stream.concat(Stream.of("--interface", CLIENT), Stream.of(arguments))
            .toArray(String[]::new));
  }

  private static void assertRefused(Download download) throws IOException {
    assertThat(download.header("Proxy-Status")).contains("error=destination_ip_prohibited");
    assertThat(download.status()).isEqualTo(403);
  }

  /** Waits until prefetching is over, having reached exactly these addresses. */
  private void awaitPrefetchesFrom(String... addresses) {
    eventually(
        () -> {
          assertThat(prefetchedFrom()).contains(addresses);
          assertThat(proxy.metric("forefetch_prefetch_queued")).isZero();
          assertThat(proxy.metric("forefetch_prefetch_in_flight{source=\"embedded\"}")).isZero();
          assertThat(proxy.metric("forefetch_prefetch_in_flight{source=\"links\"}")).isZero();
        });
    assertThat(prefetchedFrom()).containsExactly(addresses);
  }

  private List<String> prefetchedFrom() {
    return site.requests().stream()
        .filter(Nginx.Request::isPrefetch)
        .map(Nginx.Request::serverAddress)
        .toList();
  }

  /** Those that are open, and those that were closed within the last minute. */
  private String connectionsTo(String address) throws IOException {
    return bed.run("ss", "-Htan", "dst", address + ":" + site.port()).successfully();
  }

  private void putPage(String target, String... html) throws IOException {
    site.put(target, ("<!doctype html>" + String.join("", html)).getBytes(UTF_8));
  }

  private String image(String host) {
    return "<img src='" + site.url(host, "/part.png") + "'>";
  }

  private String preconnect(String host) {
    return "<link rel=preconnect href='" + site.url(host, "") + "'>";
  }
}
