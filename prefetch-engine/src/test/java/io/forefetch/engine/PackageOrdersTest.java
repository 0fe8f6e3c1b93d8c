package io.forefetch.engine;

import static org.assertj.core.api.Assertions.assertThat;

import io.forefetch.engine.api.AnsweredBy;
import io.forefetch.engine.api.ClientRequest;
import io.forefetch.engine.api.EngineHost;
import io.forefetch.engine.api.EngineLimits;
import io.forefetch.engine.api.FleetWaste;
import io.forefetch.engine.api.NamedPackage;
import io.forefetch.engine.api.Order;
import io.forefetch.engine.api.Outcome;
import io.forefetch.engine.api.PrefetchEngine;
import io.forefetch.engine.api.RequestKind;
import io.forefetch.engine.api.Retrieval;
import io.forefetch.engine.api.Trigger;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class PackageOrdersTest implements EngineHost {
  private static final long MIB = 1 << 20;
  private static final long NOW = 1_000_000;

  private final List<Order> orders = new ArrayList<>();
  private final PrefetchEngine engine =
      new LearningEngine(VirtualProxy.settings(""), EngineLimits.standard(1000 * MIB), this, 1);

  @Override
  public long freshUntilMillis(String url) {
    return ABSENT;
  }

  @Override
  public void fetch(Order order) {
    orders.add(order);
  }

  @Override
  public void discard(String url) {}

  @Override
  public void preconnect(String origin, int connections, Object context) {}

  private void name(String file, double urgency, long sizeBytes) {
    engine.packageNamed(
        new NamedPackage(
            NOW,
            "http://repo.test/" + file,
            urgency,
            sizeBytes,
            Trigger.alike("ci", "http://repo.test/a.pom", null)));
  }

  private void finish(Order order, long bytes) {
    end(
        order,
        bytes,
        new Outcome.Stored(false, bytes, 60_000, NOW + 60_000, Outcome.UNKNOWN, 0, true, true));
  }

  private void end(Order order, long bytes, Outcome outcome) {
    engine.orderFinished(order.id(), new Retrieval(NOW, order.url(), bytes, 1000, 2000, outcome));
  }

  private void use(Order order) {
    engine.requestFinished(
        new ClientRequest(
            NOW, "ci", order.url(), null, RequestKind.OTHER, AnsweredBy.HIT, true, 1, 1, null));
  }

  @Test
  void anOriginGetsSoManyAtOnceAndTheMostUrgentGoesNext() {
    for (int i = 0; i < 1000; i++) {
      name(i + ".pom", i == 700 ? 1 : 0.5, 0);
    }
    assertThat(orders).hasSize(24);
    finish(orders.get(0), 100);
    assertThat(orders)
        .hasSize(25)
        .last()
        .extracting(Order::url)
        .isEqualTo("http://repo.test/700.pom");
  }

  @Test
  void theFirst429EndsWhatIsQueued() {
    for (int i = 0; i < 100; i++) {
      name(i + ".pom", 1, 0);
    }
    end(orders.get(0), 100, new Outcome.Throttled(Outcome.UNKNOWN));
    finish(orders.get(1), 100);
    name("later.pom", 1, 0);
    assertThat(orders).hasSize(24);
  }

  @Test
  void bulkWaitsForTheBudgetWhileDocumentsGoOn() {
    name("first.jar", 1, 8 * MIB);
    name("second.jar", 1, 8 * MIB);
    name("next.pom", 0, 0);
    finish(orders.get(0), 8 * MIB);
    assertThat(orders)
        .extracting(Order::url)
        .noneMatch(url -> url.endsWith("second.jar"))
        .anyMatch(url -> url.endsWith("next.pom"));
    use(orders.get(0));
    assertThat(orders.get(2).url()).endsWith("second.jar");
    assertThat(orders).noneMatch(Order::partial);
  }

  @Test
  void aNodeOfALargeFleetStillFetchesBulk() {
    engine.fleetChanged(new FleetWaste(10, 0, 0));
    name("a.jar", 1, MIB / 4);
    assertThat(orders).hasSize(1);
  }

  @Test
  void ordersGrowAsFarAsTheBudgetReachesAndGiveItBack() {
    name("a.jar", 1, 1000);
    name("b.jar", 1, 1000);
    assertThat(orders.get(0).mayMove().test(10 * MIB)).isTrue();
    assertThat(orders.get(1).mayMove().test(10 * MIB)).isFalse();
    assertThat(orders.get(1).mayMove().test(4 * MIB)).isTrue();
    orders.forEach(order -> engine.orderNotNeeded(NOW, order.id()));
    assertThat(orders.get(1).mayMove().test(5 * MIB)).isFalse();
    assertThat(engine.status().waste().allowanceBytes()).isEqualTo(16 * MIB);
  }
}
