package io.forefetch.proxy.control;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.forefetch.proxy.http.Fields;
import io.forefetch.proxy.http.Names;
import io.forefetch.proxy.http.Url;
import java.io.IOException;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class PartFinderTest {
  private static final String PAGE =
      """
      <base href=/b/><link rel="Shortcut Icon" href=i.ico><link rel=next href=no>
      <script type=module src=m.js></script><script nomodule src=no></script>
      <a href=no></a><noscript><img src=no></noscript><img src="data:,x">
      <img loading=lazy src=a.png srcset="a,1.png 2x,b.png, c.png 9w">
      <p style="background: url(&quot;p.png&quot;)"><style>@import url(s.css);</style>
      """;
  private static final String SHEET =
      """
      @namespace url(no); @import "a.css" screen; /* url(no) */
      @font-face {src: url(no.eot); src: url(no.eot?#x), url('f.woff2') format("woff2"), url(no)}
      a::after {content: "url(no)"; fill: url(#no); background: URL( x\\20 y.png ), url("z;.png")}
      """;

  @Test
  void aPageNamesAllThatABrowserMayLoad() throws IOException {
    assertThat(find("text/html", PAGE))
        .containsExactly(
            "IMAGE /b/i.ico",
            "SCRIPT /b/m.js cors",
            "IMAGE /b/a.png",
            "IMAGE /b/a,1.png",
            "IMAGE /b/b.png",
            "IMAGE /b/c.png",
            "IMAGE /b/p.png",
            "STYLESHEET /b/s.css");
  }

  @Test
  void aStylesheetNamesImportsImagesAndOneFormatOfEachFont() throws IOException {
    assertThat(find("text/css; charset=utf-8", SHEET))
        .containsExactly(
            "STYLESHEET /a.css", "FONT /f.woff2 cors", "IMAGE /x%20y.png", "IMAGE /z;.png");
  }

  @Test
  void largeDocumentsAreBounded() throws IOException {
    String many =
        IntStream.range(0, 2000).mapToObj(i -> "url(" + i + ")").collect(Collectors.joining());

    assertThat(find("text/css", many)).hasSize(1000);
    for (String start : List.of("/*", "url(", "url('", "\"")) {
      assertThat(find("text/css", start + "a\\b".repeat(200_000))).isEmpty();
    }
  }

  @Test
  void aDamagedDocumentNamesOnlyWellFormedUrls() throws IOException {
    Random random = new Random(1);
    String alphabet = "\"'\\\n ()<>/*;{},@#%:0fé";
    for (int run = 0; run < 2000; run++) {
      StringBuilder text = new StringBuilder(run % 2 == 0 ? PAGE : SHEET);
      for (int edits = 0; edits < 6; edits++) {
        text.insert(
            random.nextInt(text.length()), alphabet.charAt(random.nextInt(alphabet.length())));
      }
      assertThat(find(run % 2 == 0 ? "text/html" : "text/css", text.toString()))
          .allMatch(part -> part.matches("[A-Z]+ /[!-~]*( cors)?"));
    }
  }

  private static List<String> find(String type, String body) throws IOException {
    Fields response = Fields.EMPTY.with(Names.CONTENT_TYPE, type);
    return PartFinder.find(Url.parseOrNull("http://a.test/"), response, body.getBytes(UTF_8))
        .stream()
        .map(part -> part.kind() + " " + part.url().target() + (part.cors() ? " cors" : ""))
        .toList();
  }
}
