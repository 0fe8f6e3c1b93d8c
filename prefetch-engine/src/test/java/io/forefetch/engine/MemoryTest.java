package io.forefetch.engine;

import static org.assertj.core.api.Assertions.assertThat;

import io.forefetch.engine.api.EngineLimits;
import io.forefetch.engine.api.EngineStatus;
import io.forefetch.engine.api.LearnedRow;
import io.forefetch.engine.api.PrefetchEngine;
import io.forefetch.engine.api.RequestKind;
import io.forefetch.engine.api.Source;
import io.forefetch.engine.stats.Rows;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class MemoryTest {
  private static List<LearnedRow> learned() {
    VirtualProxy proxy = served(new VirtualProxy("refresh: {policy: popularity, objects: 1}"));
    for (int i = 0; i < 5; i++) {
      proxy.view("alice", "/", null);
      proxy.request("alice", "/style", "/", RequestKind.SUBRESOURCE);
      proxy.view("alice", "/next", "/");
      proxy.get("/hot");
      proxy.get("/hot");
    }
    proxy.pass(31);
    List<LearnedRow> rows = new ArrayList<>();
    proxy.engine.export(rows::add);
    return rows;
  }

  private static VirtualProxy served(VirtualProxy proxy) {
    List.of("/", "/style", "/next", "/hot").forEach(path -> proxy.serve(path, 1000, 60));
    return proxy;
  }

  @Test
  void aRestartKeepsTheRefreshPlanLinksAndSubresourcesInAnyRowOrder() {
    List<LearnedRow> rows = learned();
    Collections.reverse(rows);
    VirtualProxy proxy = served(new VirtualProxy("refresh: {policy: lifetime, objects: 1}"));
    proxy.now += 120_000;

    assertThat(rows).allMatch(proxy.engine::restore);
    proxy.pass(1);
    proxy.view("bob", "/", null);

    assertThat(proxy.ordered(Source.REFRESH)).containsExactly("/hot");
    assertThat(proxy.ordered(Source.LINKS)).containsExactly("/next");
    assertThat(proxy.ordered(Source.EMBEDDED)).containsExactly("/style");
  }

  @Test
  void whatIsRestoredIsExportedUnchanged() {
    List<LearnedRow> rows = learned();
    PrefetchEngine engine = new VirtualProxy("").engine;
    rows.forEach(engine::restore);
    List<LearnedRow> again = new ArrayList<>();
    engine.export(again::add);

    assertThat(again).usingRecursiveFieldByFieldElementComparator().hasSameElementsAs(rows);
  }

  @Test
  void lookingAtAPagesLinksAddsNoOrigin() {
    PrefetchEngine engine = new VirtualProxy("").engine;
    learned().stream().filter(row -> !row.kind().equals("origin")).forEach(engine::restore);

    assertThat(engine.inspect(VirtualProxy.url("/")).orElseThrow().links()).isNotEmpty();
    assertThat(engine.status().tracked().origins()).isZero();
  }

  @Test
  void damagedAndUnknownRowsAreSkipped() {
    PrefetchEngine engine = new VirtualProxy("").engine;
    for (LearnedRow row : learned()) {
      for (int i = 0; i < row.bytes().length; i++) {
        byte[] flipped = row.bytes().clone();
        flipped[i] ^= 4;
        byte[] cut = Arrays.copyOf(row.bytes(), i);
        assertThat(engine.restore(new LearnedRow(row.kind(), row.key(), flipped))).isFalse();
        assertThat(engine.restore(new LearnedRow(row.kind(), row.key(), cut))).isFalse();
      }
      assertThat(engine.restore(new LearnedRow(row.kind(), row.key() + "x", row.bytes())))
          .isFalse();
    }

    assertThat(engine.restore(Rows.write("of-the-future", "key", out -> out.write(1)))).isFalse();
    assertThat(engine.status().tracked().urls()).isZero();
  }

  @Test
  void aFloodOfOneTimeUrlsNeitherGrowsTheTablesNorFlushesWhatIsPopular() {
    VirtualProxy proxy = served(new VirtualProxy("", new EngineLimits(1 << 20, 32, 1 << 20)));
    IntStream.range(0, 5).forEach(i -> proxy.get("/hot"));
    for (int i = 0; i < 20_000; i++) {
      String url = "http://host" + i + ".test/" + "x".repeat(i % 3000);
      proxy.serve(url, 1000, 60);
      proxy.view("client" + i, url, null);
    }

    EngineStatus.Tracked tracked = proxy.engine.status().tracked();
    assertThat(List.of(tracked.urls(), tracked.pages(), tracked.clients(), tracked.origins()))
        .allMatch(count -> count > 0 && count < 500);
    assertThat(proxy.engine.inspect(VirtualProxy.url("/hot")).orElseThrow().refresh()).isPresent();
  }
}
