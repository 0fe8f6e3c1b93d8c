package io.forefetch.app.remote;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.forefetch.config.Token;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.ConnectException;
import java.net.HttpURLConnection;
import java.net.Proxy;
import java.net.URI;
import java.net.UnknownHostException;
import java.time.Duration;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** Calls the admin API, never through a proxy. An exception's message is fit to show. */
record AdminClient(String baseUrl, @Nullable Token token) {
  private static final Duration CONNECT_PATIENCE = Duration.ofSeconds(5);
  private static final Duration GET_PATIENCE = Duration.ofSeconds(30);
  private static final int MAX_ANSWER_BYTES = 64 << 20;

  private record Answer(int status, String body) {}

  JsonNode get(String route) throws IOException {
    return json(call("/api/v1" + route, null));
  }

  /** Waits as long as the proxy works, which has time limits of its own. */
  JsonNode post(String route, Map<String, ?> body) throws IOException {
    return json(call("/api/v1" + route, JsonMapper.shared().writeValueAsBytes(body)));
  }

  String file(String path) throws IOException {
    Answer answer = call(path, null);
    if (answer.status() != HttpURLConnection.HTTP_OK) {
      throw refusal(answer);
    }
    return answer.body();
  }

  private Answer call(String path, byte @Nullable [] body) throws IOException {
    HttpURLConnection connection =
        (HttpURLConnection) URI.create(baseUrl + path).toURL().openConnection(Proxy.NO_PROXY);
    connection.setConnectTimeout((int) CONNECT_PATIENCE.toMillis());
    connection.setReadTimeout(body == null ? (int) GET_PATIENCE.toMillis() : 0);
    connection.setInstanceFollowRedirects(false);
    if (token != null) {
      connection.setRequestProperty("Authorization", "Bearer " + token.secret());
    }
    try {
      if (body != null) {
        connection.setDoOutput(true);
        connection.setRequestProperty("Content-Type", "application/json");
        try (OutputStream out = connection.getOutputStream()) {
          out.write(body);
        }
      }
      int status = connection.getResponseCode();
      try (InputStream in =
          status < 400 ? connection.getInputStream() : connection.getErrorStream()) {
        return new Answer(
            status, in == null ? "" : new String(in.readNBytes(MAX_ANSWER_BYTES), UTF_8));
      }
    } catch (ConnectException e) {
      throw new IOException(
          "No proxy answers at %s. Start one with `forefetch serve`, or name it with --config or --admin."
              .formatted(baseUrl),
          e);
    } catch (IOException e) {
      String why = e instanceof UnknownHostException ? "the host is unknown" : e.getMessage();
      throw new IOException("The call to " + baseUrl + " failed: " + why, e);
    } finally {
      connection.disconnect();
    }
  }

  private JsonNode json(Answer answer) throws IOException {
    JsonNode json = parse(answer.body());
    if (answer.status() != HttpURLConnection.HTTP_OK || !json.isObject()) {
      throw refusal(answer);
    }
    return json;
  }

  private IOException refusal(Answer answer) {
    JsonNode error = parse(answer.body()).path("error");
    if (!error.isString()) {
      return new IOException(
          "%s does not answer like Forefetch's admin port (status %d)."
              .formatted(baseUrl, answer.status()));
    }
    if (answer.status() == HttpURLConnection.HTTP_BAD_METHOD) {
      return new IOException(
          "The proxy at "
              + baseUrl
              + " is older than this command. Restart it, or use its own release's command.");
    }
    boolean unauthorized = answer.status() == HttpURLConnection.HTTP_UNAUTHORIZED;
    return new IOException(
        Printed.text(error)
            + (unauthorized ? " Give it with --config, FOREFETCH_ADMIN_TOKEN or --token." : ""));
  }

  private static JsonNode parse(String body) {
    try {
      return JsonMapper.shared().readTree(body);
    } catch (JacksonException notJson) {
      return JsonMapper.shared().missingNode();
    }
  }
}
