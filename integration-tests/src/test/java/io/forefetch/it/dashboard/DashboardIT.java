package io.forefetch.it.dashboard;

import static io.forefetch.it.harness.Testbed.eventually;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.forefetch.it.harness.Forefetch;
import io.forefetch.it.harness.Nginx;
import io.forefetch.it.harness.Testbed;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.openqa.selenium.Keys;
import org.openqa.selenium.WindowType;

/** Every test ends with a clean console, and with no request to anywhere but the admin port. */
class DashboardIT {
  private static final String MARKUP = "<img/src=x/onerror=alert(1)><b>'\"&amp;";
  private static final String PAGE = "<!doctype html><link rel=stylesheet href=/site.css>";
  private static final String AS_PAGE = "Accept: text/html";

  @RegisterExtension final Testbed bed = new Testbed();

  private Forefetch proxy;
  private Nginx site;
  private Dashboard page;

  @BeforeEach
  void start() throws IOException {
    proxy = Forefetch.serve(bed);
    site =
        Nginx.start(
            bed,
            """
            expires 1h;
            location /account { expires off; add_header Cache-Control no-store; return 200 "mine"; }
            location /odd/ { default_type "text/<b>plain</b>"; return 200 "odd"; }
            """);
    page = new Dashboard(bed, proxy);
  }

  @AfterEach
  void checkConsoleAndRequests() {
    page.assertQuietAndSelfContained();
  }

  @Test
  void goesFromSetupInstructionsToTheFiguresOfRealTraffic() throws IOException {
    page.awaitText("h1", "waiting for its first request");
    page.awaitText("#setup", "http_proxy=http://127.0.0.1:" + proxy.port(), "/proxy.pac");
    assertThat(page.text("#traffic, #nodes-card")).isEmpty();

    String home = site.put("/home.html", PAGE.getBytes(UTF_8));
    String next = site.put("/next.html", PAGE.getBytes(UTF_8));
    String stylesheet = site.put("/site.css", new byte[2048]);
    get("-A", "Mozilla/5.0", "-H", AS_PAGE, home);
    eventually(() -> assertThat(site.requests()).anyMatch(Nginx.Request::isPrefetch));
    get("-A", "Mozilla/5.0", "-H", "Accept: text/css,*/*;q=0.1", "-e", home, stylesheet);
    page.awaitText("h1", "too early to tell");
    for (int visit = 0; visit < 10; visit++) {
      get("-H", AS_PAGE, home);
      get("-H", AS_PAGE, "-e", home, next);
    }
    get(site.url("/account"));
    get(site.url("/account"));

    page.awaitText("#verdict", "Forefetch is earning its keep", "20 of 24 requests");
    page.awaitText("#figures", "Hit ratio 83%", "Prefetches used 100% 1 of 1");
    page.awaitText(".chart:first-child", "Hits 83%");
    page.awaitText("#prefetch tr:nth-child(3)", "Embedded", "KiB 1 of 1");
    page.awaitText(".waste", "of 15% allowed", "Within the limit");
    page.awaitText("#hosts tbody", "127.0.0.1", " 24 83% ");
    page.awaitText("#misses", "The origin forbade storing.", "Only the origin can change this");
    page.awaitText("#refresh-set tbody", "/home.html");
    page.awaitText("#requests tbody tr:first-child", "/account", "no-store");
    assertThat(page.text("#setup, #nodes-card")).isEmpty();
    assertThat(page.text("#requests")).doesNotContain("/site.css");
    page.click("#requests-more");
    page.awaitText("#requests tr:has(a[title$='/site.css'])", "hit prefetched");

    page.inspect(home);
    page.awaitText("#links tbody", "/next.html", "s cached");
    page.awaitText("#subresources tbody", "/site.css");
    page.awaitText("#statistics", "Requests 11");
  }

  @Test
  void theInspectorExplainsPurgesWarmsAndRefreshes() throws IOException {
    String file = site.put("/file.bin", new byte[4096]);
    get(file);
    page.awaitText("#requests", "/file.bin");
    page.click("#requests a");
    page.awaitText("#inspector", file, "Cached and fresh", "4 KiB");

    page.click("#purge");
    page.awaitText("#inspector", "Purged.", "Not cached");
    assertThat(page.text("#variants")).isEmpty();
    page.click("#warm");
    page.awaitText("#diagnosis", "Cached and fresh");
    assertThat(proxy.curl(file).cacheStatus()).contains("; hit");
    site.put("/file.bin", new byte[8192]);
    page.click("#refresh");
    page.awaitText("#variants", "8 KiB");
    page.browser.navigate().back();
    page.awaitGone("#inspector");

    String film = site.put("/film.bin", new byte[8 << 20]);
    get("-r", "1000000-1999999", film);
    page.inspect(film);
    page.awaitText("#inspector", "Cached in part", "Bytes 1,000,000–1,999,999");
    page.closeInspector();

    page.inspect(site.url("/account"));
    page.awaitText("#diagnosis", "Never seen");
    page.click("#warm");
    page.awaitText("#outcome.problem", "forbade storing");
    page.closeInspector();

    page.inspect("ftp://127.0.0.1/");
    page.awaitText("#diagnosis .notice", "http");
    assertThat(page.text("#actions")).isEmpty();
    assertThat(page.console()).isNotEmpty().allMatch(line -> line.contains("status of 400"));
  }

  @Test
  void markupStaysTextAndNothingOverflowsAtAnyWidth() throws IOException {
    String url = site.url("/odd/" + MARKUP + "long".repeat(100));
    get(url);
    page.awaitText("#requests", MARKUP);
    page.awaitText("#misses", MARKUP);
    for (int width : List.of(320, 700, 900, 1280)) {
      page.emulateScreen(width, "light");
      eventually(() -> assertThat(overflowPixels("html")).as("at %s", width).isEqualTo("0"));
    }
    assertThat(pageColour()).isEqualTo("rgb(245, 246, 248)");

    page.emulateScreen(320, "dark");
    assertThat(pageColour()).isEqualTo("rgb(17, 20, 26)");
    page.click("#requests a");
    page.awaitText("#inspected-url", url);
    page.awaitText("#variants", "text/<b>plain</b>");
    assertThat(overflowPixels("dialog")).isEqualTo("0");
    assertThat(page.script("return document.querySelector('main img, dialog img, a b, b b')"))
        .isEqualTo("null");
  }

  @Test
  void worksByKeyboardAndPollsWithoutDisturbing() throws IOException {
    String first = site.put("/first.bin", new byte[100]);
    get(first);
    page.awaitText("#requests", "/first.bin");

    page.tabTo(".plot");
    page.press(Keys.END);
    eventually(
        () -> assertThat(page.text(".chart:first-child .hint")).containsPattern("\\d\\d:\\d\\d"));

    page.tabTo("#requests a");
    get(site.put("/second.bin", new byte[100]));
    page.awaitText("#verdict", "of 2 requests");
    assertThat(page.text("#requests.held")).contains("/first.bin").doesNotContain("/second.bin");
    page.press(Keys.ENTER);
    page.awaitText("#inspector", first, "Cached and fresh");
    page.tabTo("#purge");
    page.press(Keys.SPACE);
    page.awaitText("#diagnosis", "Not cached");
    assertThat(page.hasFocus("#purge")).isTrue();
    page.closeInspector();
    assertThat(page.hasFocus("#requests a[title$='/first.bin']")).isTrue();
    page.tabTo("summary");
    page.awaitText("#requests", "/second.bin");

    page.script("getSelection().selectAllChildren(document.querySelector('#verdict p'))");
    get(site.put("/third.bin", new byte[100]));
    page.awaitText("#requests", "/third.bin");
    assertThat(page.script("return getSelection().toString()")).contains("of 2 requests");
    page.script("getSelection().removeAllRanges()");
    page.awaitText("#verdict", "of 3 requests");
  }

  @Test
  void stopsPollingWhileHiddenOrPaused() {
    page.awaitText("#connection", "Live");
    page.script(
        """
        const polls = () => performance.getEntriesByName(new URL("api/v1/overview", location));
        // Watches for longer than the time between two polls.
        window.pollsFromNow = async () => {
          const start = performance.now();
          await new Promise((resolve) => setTimeout(resolve, 2600));
          return polls().filter((poll) => poll.startTime > start).length;
        };
        const channel = new BroadcastChannel("polls");
        channel.onmessage = async () => channel.postMessage([document.hidden, await pollsFromNow()]);
        """);
    String dashboardTab = page.browser.getWindowHandle();
    String sameOrigin = page.browser.getCurrentUrl();
    page.browser.switchTo().newWindow(WindowType.TAB).get(sameOrigin);
    assertThat(
            page.script(
                """
                const channel = new BroadcastChannel("polls");
                channel.postMessage("");
                return new Promise((resolve) => (channel.onmessage = ({ data }) => resolve(data)));
                """))
        .as("hidden, and the number of polls")
        .isEqualTo("[true, 0]");
    page.browser.close();
    page.browser.switchTo().window(dashboardTab);
    eventually(() -> assertThat(page.script("return pollsFromNow()")).isNotEqualTo("0"));

    page.click("#pause");
    page.awaitText("#connection", "Paused");
    assertThat(page.script("return pollsFromNow()")).isEqualTo("0");
  }

  private void get(String... arguments) throws IOException {
    assertThat(proxy.curl(arguments).status()).isIn(200, 206);
  }

  private String overflowPixels(String selector) {
    return page.script(
        "const box = document.querySelector(arguments[0]); return box.scrollWidth - box.clientWidth",
        selector);
  }

  private String pageColour() {
    return page.script("return getComputedStyle(document.body).backgroundColor");
  }
}
