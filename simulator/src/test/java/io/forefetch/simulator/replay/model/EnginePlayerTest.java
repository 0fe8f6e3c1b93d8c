package io.forefetch.simulator.replay.model;

import static org.assertj.core.api.Assertions.assertThat;

import io.forefetch.config.SettingsLoader;
import io.forefetch.engine.api.EngineLimits;
import io.forefetch.engine.api.Order;
import io.forefetch.engine.api.RequestKind;
import io.forefetch.engine.api.Source;
import io.forefetch.simulator.replay.log.LogFormat;
import io.forefetch.simulator.replay.log.LoggedRequest;
import io.forefetch.simulator.replay.log.LoggedResult;
import java.time.Duration;
import org.junit.jupiter.api.Test;

class EnginePlayerTest {
  private static final long BYTES = 100_000;

  @Test
  void aSourceThatNoContenderCanTurnOffFetchesNothing() throws OverloadException {
    assertThat(copiesFetchedWith(Source.LINKS)).isEqualTo(3);
    assertThat(copiesFetchedWith(new Source("another", false))).isEqualTo(2);
  }

  private static long copiesFetchedWith(Source source) throws OverloadException {
    Duration hour = Duration.ofHours(1);
    Assumptions assumed =
        new Assumptions(
            hour, hour, hour, Duration.ofMillis(200), 1 << 20, 1000, false, 1 << 20, 1 << 20);
    EnginePlayer player =
        new EnginePlayer(
            assumed, SettingsLoader.parse("{}").prefetch(), EngineLimits.standard(1 << 20), 1);
    player.request(get("http://a.test/", 0));
    player.request(get("http://b.test/", 2 * hour.toMillis()));
    player.fetch(new Order(1, "http://a.test/", source, Order.WHOLE, 1 << 20, bytes -> true, null));
    return player.finish().traffic().uplinkBytes() / BYTES;
  }

  private static LoggedRequest get(String url, long millis) {
    long unknown = LoggedRequest.UNKNOWN;
    return new LoggedRequest(
        millis,
        "client",
        url,
        null,
        RequestKind.OTHER,
        200,
        BYTES,
        unknown,
        unknown,
        LoggedResult.UNKNOWN,
        LogFormat.COMBINED);
  }
}
