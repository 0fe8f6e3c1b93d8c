package io.forefetch.app;

import static org.assertj.core.api.Assertions.assertThat;

import io.forefetch.proxy.caching.CacheResult;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.TreeSet;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.snakeyaml.engine.v2.api.Load;
import org.snakeyaml.engine.v2.api.LoadSettings;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** Holds openapi.yaml against the routes, and against what they answer under real traffic. */
class OpenApiTest extends AdminFixture {
  private final Set<String> schemasMet = new TreeSet<>();
  private JsonNode spec;

  @BeforeEach
  void startAndReadTheDescription() throws IOException {
    String list = serve("/list", serve("/listed", "a", FRESH));
    Path file =
        Files.writeString(
            directory.resolve("f.yaml"),
            "{warm: [{from: '%s'}], prefetch: {refresh: {interval: 50ms}}}".formatted(list));
    running = RunningProxy.start(settings(file), Clock.systemUTC());
    String yaml = admin("GET /api/v1/openapi.yaml", "").body();
    spec =
        JsonMapper.shared()
            .valueToTree(new Load(LoadSettings.builder().build()).loadFromString(yaml));
  }

  @Test
  void itNamesExactlyTheRoutes() throws IOException {
    List<String> described = new ArrayList<>();
    spec.path("paths")
        .forEachEntry(
            (path, methods) ->
                methods
                    .propertyNames()
                    .forEach(m -> described.add(m.toUpperCase(Locale.ROOT) + " /api/v1" + path)));

    assertThat(described.remove("GET /api/v1/openapi.yaml")).isTrue();
    assertThat(running.adminRoutes())
        .filteredOn(route -> route.contains(" /api/") && !route.startsWith("HEAD"))
        .containsExactlyInAnyOrderElementsOf(described);
    assertThat(Files.readString(Path.of("../docs/admin-api.md"))).contains(described);
    assertThat(spec.at("/components/schemas/CacheResult/enum").valueStream())
        .extracting(name -> name.asString().toUpperCase(Locale.ROOT))
        .isEqualTo(Arrays.stream(CacheResult.values()).map(Enum::name).toList());
  }

  @Test
  void everyAnswerHasExactlyTheFieldsDescribed() throws IOException {
    String image = serve("/i.png", "png", FRESH, "Content-Type: image/png");
    String page = serve("/", "<img src=i.png>", FRESH, "Content-Type: text/html", "ETag: \"1\"");
    for (int i = 0; i < 5; i++) {
      browse(page, "Accept: text/html");
      browse(image, "Accept: image/*", "Referer: " + page);
    }
    tunnelled("ghcr.io", null, 1);
    soon(() -> get("/refresh-set").path("size").asInt() > 0);

    for (String path : spec.path("paths").propertyNames()) {
      if (spec.path("paths").path(path).has("get") && !path.endsWith(".yaml")) {
        check(path, "get", get(path + (path.equals("/inspect") ? "?url=" + page : "")));
      }
    }
    check("/inspect", "get", inspect(url("/never")));
    String urls = "'urls': ['%s', '%s']".formatted(page, url("/absent"));
    checkPost("/warm", "{" + urls + ", 'headers': {'Accept': 'text/html'}}");
    checkPost("/warm", "{" + urls + ", 'parts': true}");
    checkPost("/warm-step", "{'url': '%s', 'role': 'page', 'zone': 'local'}".formatted(page));
    checkPost("/read-package", "{'url': '%s', 'headers': {}}".formatted(page));
    checkPost("/refresh", "{" + urls + "}");
    checkPost("/read-list", "{'url': '%s'}".formatted(url("/list")));
    checkPost("/purge", "{'all': true}");
    conform(
        spec.at("/components/responses/Error/content/application~1json/schema"),
        post("/purge", "{}").json(),
        "error");

    // A proxy that runs alone lists no node.
    assertThat(spec.at("/components/schemas").propertyNames())
        .filteredOn(name -> !name.equals("Node"))
        .containsExactlyInAnyOrderElementsOf(schemasMet);
  }

  private void checkPost(String path, String json) throws IOException {
    JsonNode request = JsonMapper.shared().readTree(json.replace('\'', '"'));
    JsonNode schema =
        resolve(
            spec.path("paths").path(path).at("/post/requestBody/content/application~1json/schema"));
    assertThat(schema.path("properties").propertyNames()).containsAll(request.propertyNames());
    check(path, "post", post(path, json).json());
  }

  private void check(String path, String method, JsonNode answer) {
    JsonNode operation = spec.path("paths").path(path).path(method);
    conform(operation.at("/responses/200/content/application~1json/schema"), answer, path);
  }

  private void conform(JsonNode given, JsonNode value, String where) {
    if (given.has("oneOf")) {
      conform(given.path("oneOf").path(value.isNull() ? 1 : 0), value, where);
      return;
    }
    JsonNode schema = resolve(given);
    JsonNode type = schema.path("type");
    assertThat(type.isArray() ? type.valueStream().toList() : List.of(type))
        .as("the type of %s, which is %s", where, value)
        .extracting(JsonNode::asString)
        .containsAnyElementsOf(typesOf(value));
    if (schema.has("enum")) {
      assertThat(schema.path("enum").valueStream()).as(where).contains(value);
    }
    if (value.isString() && schema.path("format").asString("").equals("date-time")) {
      assertThat(Instant.parse(value.asString())).as(where).isAfter(Instant.EPOCH);
    } else if (value.isArray()) {
      value.forEach(item -> conform(schema.path("items"), item, where + "[]"));
    } else if (schema.has("additionalProperties")) {
      value.forEach(item -> conform(schema.path("additionalProperties"), item, where + ".*"));
    } else if (value.isObject()) {
      JsonNode properties = schema.path("properties");
      assertThat(value.propertyNames())
          .as("the fields of " + where)
          .containsExactlyInAnyOrderElementsOf(properties.propertyNames());
      value.forEachEntry((name, part) -> conform(properties.path(name), part, where + "." + name));
    }
  }

  private JsonNode resolve(JsonNode schema) {
    String reference = schema.path("$ref").asString("");
    if (reference.isEmpty()) {
      return schema;
    }
    schemasMet.add(reference.substring(reference.lastIndexOf('/') + 1));
    return spec.at(reference.substring(1));
  }

  private static List<String> typesOf(JsonNode value) {
    return value.isIntegralNumber()
        ? List.of("integer", "number")
        : List.of(value.getNodeType().name().toLowerCase(Locale.ROOT));
  }
}
