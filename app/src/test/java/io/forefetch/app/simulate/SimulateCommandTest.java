package io.forefetch.app.simulate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.forefetch.app.report.LineChart;
import io.forefetch.app.report.Report;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import picocli.CommandLine;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

class SimulateCommandTest {
  private final StringWriter out = new StringWriter();
  private final StringWriter err = new StringWriter();

  static Stream<Simulation> smallSimulations() {
    return Stream.of(
        new WuSimulation(1000),
        new JiangSimulation(20),
        new TuahSimulation(300, 100),
        new DynamicSimulation(500));
  }

  @ParameterizedTest
  @MethodSource("smallSimulations")
  void theSeedAloneDecidesTheCurvesAndProgressEndsAtItsTotal(Simulation simulation) {
    AtomicInteger steps = new AtomicInteger();

    List<LineChart> charts = charts(simulation.run(1, steps::incrementAndGet));

    assertThat(steps).hasValue(simulation.steps());
    assertThat(charts.stream().map(LineChart::id)).doesNotHaveDuplicates();
    assertThat(charts)
        .isEqualTo(charts(simulation.run(1, () -> {})))
        .isNotEqualTo(charts(simulation.run(2, () -> {})))
        .flatMap(LineChart::series)
        .noneMatch(series -> series.points().isEmpty());
  }

  @Test
  void thePapersFigureStandsBesideOurs() {
    assertThat(run("yu", "--seed", "5", "--json")).isZero();

    JsonNode report = JsonMapper.shared().readTree(out.toString());
    JsonNode row = report.at("/tables/prefetched/rows/2");
    assertThat(report.at("/notes/0").stringValue()).endsWith("Seed 5.");
    assertThat(row.get("policy").stringValue()).isEqualTo("min-latency");
    assertThat(row.get("latency_saved").doubleValue()).isCloseTo(0.305, withinPercentage(2));
    assertThat(row.get("paper_latency_saved").doubleValue()).isEqualTo(0.3245);
  }

  @Test
  void wusLargestGainsAreTheLargestOfThoseByShare() {
    assertThat(run("wu", "--json")).isZero();

    JsonNode tables = JsonMapper.shared().readTree(out.toString()).get("tables");
    JsonNode byShare = tables.at("/gains_by_share/rows");
    assertThat(byShare).hasSize(17);
    for (String gain : List.of("greedy_over_apl", "optimal_over_greedy")) {
      assertThat(byShare.findValues(gain).stream().mapToDouble(JsonNode::doubleValue).max())
          .hasValue(tables.at("/gains/rows/3").get(gain).doubleValue());
    }
  }

  @Test
  void aWrongNameOrSeedIsAUsageError() {
    assertThat(run("woo")).isEqualTo(2);
    assertThat(run("wu", "--seed", "many")).isEqualTo(2);
    assertThat(run()).isEqualTo(2);
    assertThat(err.toString()).contains("'woo' is not wu, yu, jiang, tuah or dynamic");
    assertThat(out.toString()).isEmpty();
  }

  private static List<LineChart> charts(Report report) {
    return report.blocks().stream()
        .filter(LineChart.class::isInstance)
        .map(LineChart.class::cast)
        .toList();
  }

  private int run(String... arguments) {
    return new CommandLine(new SimulateCommand())
        .setOut(new PrintWriter(out))
        .setErr(new PrintWriter(err))
        .execute(arguments);
  }
}
