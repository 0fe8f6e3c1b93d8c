package io.forefetch.app;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.forefetch.app.process.Logging;
import io.forefetch.config.Settings;
import io.forefetch.config.SettingsLoader;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.util.Map;

/**
 * Starts a proxy on free loopback ports, sends it a request and stops. The launcher has the JVM
 * archive the classes that this loads, which later starts then map instead of reading the jar.
 */
final class Rehearsal {
  private static final int PATIENCE_MILLIS = 10_000;
  private static final String SETTINGS =
      "{listen: 0, admin: {listen: 0}, data-dir: data, access-log: {path: access.log}}";

  private Rehearsal() {}

  /** The argument is an empty directory to work in. */
  public static void main(String[] arguments) throws IOException {
    Path file = Files.writeString(Path.of(arguments[0], "forefetch.yaml"), SETTINGS);
    Settings settings = SettingsLoader.load(file, Map.of()).settings();
    Logging.setLevel(settings.log().level());
    try (RunningProxy running = RunningProxy.start(settings, Clock.systemUTC())) {
      ask(running.adminAddress(), "/readyz");
      ask(running.proxyAddress(), "http://127.0.0.1:" + running.adminAddress().getPort() + "/");
    } finally {
      Logging.stop();
    }
  }

  private static void ask(InetSocketAddress address, String target) throws IOException {
    try (Socket socket = new Socket(address.getAddress(), address.getPort())) {
      socket.setSoTimeout(PATIENCE_MILLIS);
      String head = "GET " + target + " HTTP/1.1\r\nHost: 127.0.0.1\r\nConnection: close\r\n\r\n";
      socket.getOutputStream().write(head.getBytes(US_ASCII));
      socket.getInputStream().readAllBytes();
    }
  }
}
