package io.forefetch.it.harness;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/**
 * {@code ./forefetch serve}, as a process. The test fails if it leaks a buffer, logs an error, dies
 * or does not stop cleanly.
 */
public final class Forefetch {
  private static final Pattern LISTENING =
      Pattern.compile("listening on \\S+:(\\d+) \\(admin port: \\S+:(\\d+)\\)");
  private static final Pattern TROUBLE =
      Pattern.compile("LEAK:|^\\S+ ERROR |^Exception in thread ", Pattern.MULTILINE);
  private static final Map<String, String> VARIABLES =
      Map.of(
          "JAVA_HOME",
          System.getProperty("java.home"),
          "FOREFETCH_JAVA_OPTS",
          "-Xmx256m -XX:TieredStopAtLevel=1 -Dio.netty.leakDetection.level=paranoid");

  private final Testbed bed;
  private final Command process;
  private final int port;
  private final int adminPort;
  private boolean ended;

  private Forefetch(Testbed bed, Command process) {
    this.bed = bed;
    this.process = process;
    process.awaitReady(() -> LISTENING.matcher(process.err()).find());
    Matcher ports = LISTENING.matcher(process.err());
    assertThat(ports.find()).isTrue();
    port = Integer.parseInt(ports.group(1));
    adminPort = Integer.parseInt(ports.group(2));
  }

  /** Starts it with these {@linkplain #settings settings}, and waits until it serves. */
  public static Forefetch serve(Testbed bed, String... yaml) throws IOException {
    return serve(bed, Path.of(System.getProperty("forefetch.launcher")), yaml);
  }

  /** The same, with another launcher than the source tree's. */
  public static Forefetch serve(Testbed bed, Path launcher, String... yaml) throws IOException {
    return serve(bed, launcher, VARIABLES, yaml);
  }

  /** The same, but tracking only a sample of its buffers, since tracking all makes it slow. */
  public static Forefetch serveForLoad(Testbed bed, String... yaml) throws IOException {
    Map<String, String> variables = new LinkedHashMap<>(VARIABLES);
    variables.replaceAll((name, value) -> value.replace("=paranoid", "=simple"));
    return serve(bed, Path.of(System.getProperty("forefetch.launcher")), variables, yaml);
  }

  /** The same, with that directory for temporary files. */
  public static Forefetch serveWithTemporaryFilesIn(Testbed bed, Path directory)
      throws IOException {
    Map<String, String> variables = new LinkedHashMap<>(VARIABLES);
    variables.merge("FOREFETCH_JAVA_OPTS", " -Djava.io.tmpdir=" + directory, String::concat);
    return serve(bed, Path.of(System.getProperty("forefetch.launcher")), variables);
  }

  private static Forefetch serve(
      Testbed bed, Path launcher, Map<String, String> variables, String... yaml)
      throws IOException {
    List<String> command =
        List.of(launcher.toString(), "serve", "--config", settings(bed, yaml).toString());
    Forefetch proxy = new Forefetch(bed, bed.start(command, variables));
    bed.closeLater(proxy::endTest);
    return proxy;
  }

  /**
   * Writes a settings file with free ports, the data directory {@code bed.path("data")}, and
   * otherwise the defaults. Each argument is a top-level key, and replaces one of the same name.
   */
  public static Path settings(Testbed bed, String... yaml) throws IOException {
    List<String> own =
        List.of(
            "listen: 127.0.0.1:0", "admin: {listen: 127.0.0.1:0}", "data-dir: " + bed.path("data"));
    Map<String, String> keys = new LinkedHashMap<>();
    Testbed.join(own, yaml).forEach(line -> keys.put(line.substring(0, line.indexOf(':')), line));
    return Files.write(bed.newPath("settings"), keys.values());
  }

  /** Starts any of the launcher's commands. */
  public static Command command(Testbed bed, String... arguments) throws IOException {
    return bed.start(
        Testbed.join(List.of(System.getProperty("forefetch.launcher")), arguments), VARIABLES);
  }

  public int port() {
    return port;
  }

  public int adminPort() {
    return adminPort;
  }

  public long pid() {
    return process.pid();
  }

  /** Starts curl through the proxy. */
  public Download curl(String... arguments) throws IOException {
    List<String> proxied = Testbed.join(List.of("--proxy", "127.0.0.1:" + port), arguments);
    return new Download(bed, proxied.toArray(String[]::new));
  }

  /** Asks for every URL of one of curl's patterns, such as {@code /[1-100]}, a few at a time. */
  public void requestAll(String pattern, String... options) throws IOException {
    List<String> curl =
        List.of("curl", "-sSfZ", "--parallel-max", "16", "--proxy", "127.0.0.1:" + port, pattern);
    bed.start(Testbed.join(curl, options), Map.of()).finish().successfully();
  }

  /** Runs the purge command against it. */
  public Output purge(String... arguments) throws IOException {
    return remote("purge", arguments);
  }

  /** Runs the warm command against it. */
  public Output warm(String... arguments) throws IOException {
    return remote("warm", arguments);
  }

  private Output remote(String name, String... arguments) throws IOException {
    List<String> words = List.of(name, "--admin", "http://127.0.0.1:" + adminPort);
    return command(bed, Testbed.join(words, arguments).toArray(String[]::new)).finish();
  }

  public Download admin(String path) throws IOException {
    return new Download(bed, "http://127.0.0.1:" + adminPort + path);
  }

  /** The value of one series, such as {@code forefetch_requests_total{cache="hit"}}. */
  public double metric(String series) throws IOException {
    List<String> lines =
        admin("/metrics").text().lines().filter(line -> line.startsWith(series + " ")).toList();
    assertThat(lines).as(series).hasSize(1);
    return Double.parseDouble(lines.get(0).substring(series.length()));
  }

  /** Its own messages so far. */
  public String log() {
    return process.err();
  }

  /** The complete lines so far, given the default path and format. */
  public List<JsonNode> accessLog() {
    String text = process.out();
    return text.substring(0, text.lastIndexOf('\n') + 1)
        .lines()
        .map(JsonMapper.shared()::readTree)
        .toList();
  }

  /** Sends SIGTERM, and waits for a clean end. */
  public void stop() throws IOException {
    ended = true;
    process.terminate().finish().successfully();
  }

  /** Sends SIGKILL. */
  public void kill() {
    ended = true;
    process.close();
  }

  private void endTest() throws IOException {
    if (!ended) {
      assertThat(process.isAlive()).as("it is running, after:%n%s", log()).isTrue();
      revealLeaks();
      stop();
    }
    assertThat(log()).doesNotContainPattern(TROUBLE);
  }

  /** Netty reports a lost buffer at the first allocation after it has been collected. */
  private void revealLeaks() throws IOException {
    String jcmd = Path.of(System.getProperty("java.home"), "bin", "jcmd").toString();
    bed.run(jcmd, "-J-XX:TieredStopAtLevel=1", Long.toString(pid()), "GC.run").successfully();
    assertThat(admin("/healthz").status()).isEqualTo(200);
  }
}
