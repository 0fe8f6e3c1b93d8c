package io.forefetch.app.warm;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;

class WarmRunTest {
  @Test
  void partsKeepToTheirPagesZoneAndStopAtA429() throws Exception {
    List<WarmSteps.Wanted> asked = new CopyOnWriteArrayList<>();
    List<WarmSteps.NamedPart> parts =
        List.of("http://a.test/1", "http://a.test/2", "http://b.test/3").stream()
            .map(url -> new WarmSteps.NamedPart(url, "image", false))
            .toList();
    WarmSteps steps =
        new WarmSteps() {
          @Override
          public Taken take(Wanted wanted) {
            asked.add(wanted);
            int status = wanted.url().endsWith("/") ? 200 : 429;
            FetchResult result = new FetchResult(wanted.url(), status == 200, "", status, 0, "");
            return new Taken(result, status == 200 ? parts : List.of(), "public", null, null);
          }

          @Override
          public PackageCopy read(String url, Map<String, String> headers) {
            throw new AssertionError(url);
          }
        };
    WarmOptions options = new WarmOptions(Map.of(), true, null, null);
    WarmInputs inputs = new WarmInputs(new ListReader(url -> null), options);
    inputs.addUrls(List.of("http://a.test/"));

    WarmRun.RunReport report = new WarmRun(steps, options).run(inputs, 1, known -> {});

    assertThat(asked)
        .extracting(wanted -> wanted.url() + " " + wanted.zone())
        .containsExactly(
            "http://a.test/ local", "http://a.test/1 public", "http://b.test/3 public");
    assertThat(report.parts().get(1).detail()).contains("not asked for");
  }
}
