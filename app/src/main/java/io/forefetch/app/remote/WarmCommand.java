package io.forefetch.app.remote;

import io.forefetch.app.process.SettingsSource;
import io.forefetch.app.report.Progress;
import io.forefetch.app.warm.FetchResult;
import io.forefetch.app.warm.ListReader;
import io.forefetch.app.warm.RequestFields;
import io.forefetch.app.warm.UrlList;
import io.forefetch.app.warm.WarmInputs;
import io.forefetch.app.warm.WarmOptions;
import io.forefetch.app.warm.WarmRun;
import io.forefetch.app.warm.WarmRun.RunReport;
import io.forefetch.config.FileOrUrl;
import io.forefetch.config.RegistryUrl;
import io.forefetch.proxy.http.Url;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.node.ObjectNode;

/** Asks for one URL at a time on each connection, so that Ctrl-C leaves no backlog in the proxy. */
@Command(
    name = "warm",
    description = "Fetch URLs, or what a lock file names, into the running proxy's cache.",
    footer = "%nPages bring their parts. Packages need their preset in the proxy's settings.")
public final class WarmCommand extends RemoteCommand {
  private static final int MAX_PARALLEL = 32;

  @Parameters(paramLabel = "URL", converter = UrlArgument.class, description = "URLs to fetch.")
  private List<String> given = new ArrayList<>();

  @Option(
      names = "--from",
      paramLabel = "LIST",
      description =
          "A file or URL with one URL to a line, or a sitemap; package-lock.json, pnpm-lock.yaml,"
              + " yarn.lock, Cargo.lock, go.sum or pom.xml; an image, as in docker://alpine:3; or -"
              + " for standard input.")
  private List<String> lists = new ArrayList<>();

  @Option(
      names = {"-H", "--header"},
      paramLabel = "'NAME: VALUE'",
      description = "A request field to send with every URL.")
  private List<String> headers = new ArrayList<>();

  @Option(
      names = "--registry",
      paramLabel = "URL",
      description = "The registry that clients use in place of the public one.")
  private @Nullable String registry;

  @Option(
      names = "--platform",
      paramLabel = "OS/ARCH",
      description = "Of an image. Default: linux, with this machine's architecture.")
  private @Nullable String platform;

  @Option(names = "--no-parts", description = "Fetch pages without their parts.")
  private boolean noParts;

  @Option(
      names = "--parallel",
      paramLabel = "N",
      description = "Fetches at a time, up to 32. Default: ${DEFAULT-VALUE}.")
  private int parallel = 4;

  @Option(names = "--json", description = "Print JSON, with a result for each URL.")
  private boolean json;

  public WarmCommand(SettingsSource settings) {
    super(settings);
  }

  @Override
  public Integer call() throws IOException, InterruptedException {
    if (given.isEmpty() && lists.isEmpty()) {
      throw new ParameterException(command(), "Name some URLs, or a list of them with --from.");
    }
    if (parallel < 1 || parallel > MAX_PARALLEL) {
      throw new ParameterException(command(), "--parallel goes from 1 to " + MAX_PARALLEL + ".");
    }
    WarmOptions options = new WarmOptions(fields(), !noParts, registry(), platform);
    AdminClient client = client();
    WarmInputs inputs = gather(client, options);
    tell("left out: ", inputs.problems());
    if (inputs.urls().isEmpty() && inputs.packages().isEmpty()) {
      throw new IOException(
          "There is no URL to warm in " + Printed.text(String.join(", ", lists)) + ".");
    }
    RunReport report;
    try (Progress progress = Progress.ofSteps("Warming", -1, command().getErr())) {
      report =
          new WarmRun(new RemoteSteps(client), options)
              .run(
                  inputs,
                  parallel,
                  known -> {
                    progress.expect(known);
                    progress.advance(1);
                  });
    }
    List<String> problems = report.problems();
    tell("left out: ", problems.subList(inputs.problems().size(), problems.size()));
    tell("warning: ", report.warnings());
    print(report);
    return failures(report.results()).isEmpty() && problems.isEmpty()
        ? ExitCode.OK
        : ExitCode.SOFTWARE;
  }

  private void print(RunReport report) {
    if (json) {
      ObjectNode all = JsonMapper.shared().createObjectNode();
      all.put("failed", failures(report.results()).size())
          .putPOJO("problems", report.problems())
          .putPOJO("results", report.results())
          .putPOJO("parts", report.parts())
          .putPOJO("skipped", report.skipped())
          .putPOJO("warnings", report.warnings());
      command().getOut().println(Printed.json(all));
      return;
    }
    tell("skipped: ", report.skipped());
    tell("part failed: ", failures(report.parts()));
    tell("failed: ", failures(report.results()));
    if (!report.parts().isEmpty()) {
      command().getOut().println(summary(report.parts(), "part"));
    }
    // Scripts take the last line.
    command().getOut().println(summary(report.results(), "URL"));
  }

  private void tell(String heading, List<String> lines) {
    lines.forEach(line -> command().getErr().println(heading + Printed.text(line)));
  }

  private @Nullable String registry() {
    try {
      return registry == null ? null : RegistryUrl.parse(registry).text();
    } catch (IllegalArgumentException e) {
      throw new ParameterException(command(), "--registry: " + e.getMessage());
    }
  }

  private Map<String, String> fields() {
    Map<String, String> fields = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    try {
      for (String header : headers) {
        int colon = header.indexOf(':');
        if (colon < 0) {
          throw new IllegalArgumentException("Write it as 'Name: value'.");
        }
        String value = header.substring(colon + 1).strip();
        fields.merge(header.substring(0, colon).strip(), value, (a, b) -> a + ", " + b);
      }
      RequestFields.of(fields);
    } catch (IllegalArgumentException e) {
      throw new ParameterException(command(), "--header: " + e.getMessage());
    }
    return fields;
  }

  private WarmInputs gather(AdminClient client, WarmOptions options) throws IOException {
    WarmInputs inputs =
        new WarmInputs(new ListReader(url -> readThroughProxy(client, url)), options);
    inputs.addUrls(given);
    for (String list : lists) {
      if (list.equals("-")) {
        inputs.add(System.in, "standard input");
      } else {
        inputs.add(location(list));
      }
    }
    return inputs;
  }

  private FileOrUrl location(String list) {
    try {
      return FileOrUrl.parse(list);
    } catch (IllegalArgumentException e) {
      throw new ParameterException(command(), "--from: " + e.getMessage());
    }
  }

  /** The proxy may be the only one that can reach it, and knows whom to trust. */
  private static UrlList readThroughProxy(AdminClient client, Url url) throws IOException {
    JsonNode list = client.post("/read-list", Map.of("url", url.toString()));
    return new UrlList(
        list.path("urls").valueStream().map(JsonNode::asString).toList(),
        list.path("problems").valueStream().map(JsonNode::asString).toList());
  }

  private static List<String> failures(List<FetchResult> results) {
    return results.stream()
        .filter(each -> !each.ok())
        .map(each -> each.url() + ": " + each.detail())
        .toList();
  }

  private static String summary(List<FetchResult> results, String noun) {
    List<FetchResult> fetched =
        results.stream().filter(each -> each.ok() && each.outcome().equals("fetched")).toList();
    int failed = failures(results).size();
    return "%s: %d fetched (%s), %d already cached, %d failed"
        .formatted(
            Printed.count(results.size(), noun),
            fetched.size(),
            Printed.bytes(fetched.stream().mapToLong(FetchResult::bytes).sum()),
            results.size() - fetched.size() - failed,
            failed);
  }
}
