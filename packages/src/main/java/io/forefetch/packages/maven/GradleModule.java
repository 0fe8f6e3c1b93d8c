package io.forefetch.packages.maven;

import io.forefetch.packages.api.Parsed;
import io.forefetch.packages.api.Parser;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.maven.model.Dependency;
import org.apache.maven.model.Exclusion;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JacksonException;
import tools.jackson.core.JsonParser;
import tools.jackson.core.JsonToken;
import tools.jackson.core.ObjectReadContext;
import tools.jackson.core.StreamReadConstraints;
import tools.jackson.core.json.JsonFactory;

/**
 * The variant of a .module file that a JVM program runs with.
 *
 * @param dependencies of type "pom" if they are platforms
 * @param files names in the module's directory, and their sizes; 0 if not given
 */
record GradleModule(List<Dependency> dependencies, Map<String, Long> files) implements Parsed {
  static final Parser<GradleModule> PARSER = (url, type, body) -> read(body);

  private static final int MAX_TOKENS = 100_000;

  private static final JsonFactory JSON =
      JsonFactory.builder()
          .streamReadConstraints(
              StreamReadConstraints.builder()
                  .maxNestingDepth(Pom.MAX_NESTING)
                  .maxTokenCount(MAX_TOKENS)
                  .build())
          .build();

  private static GradleModule read(InputStream body) throws IOException {
    Object variant;
    try (JsonParser json = JSON.createParser(ObjectReadContext.empty(), Pom.readBounded(body))) {
      json.nextToken();
      variant =
          list(tree(json), "variants").stream()
              .max(Comparator.comparingInt(GradleModule::fit))
              .orElse(null);
    } catch (JacksonException malformed) {
      throw new IOException("not a module file: " + malformed.getOriginalMessage(), malformed);
    }
    List<Dependency> dependencies = new ArrayList<>();
    Object elsewhere = member(variant, "available-at");
    if (elsewhere != null) {
      dependencies.add(dependency(elsewhere, text(elsewhere, "version")));
    }
    for (Object each : list(variant, "dependencies")) {
      Object version = member(each, "version");
      String preferred = text(version, "prefers");
      dependencies.add(
          dependency(each, preferred.isEmpty() ? text(version, "requires") : preferred));
    }
    Map<String, Long> files = new LinkedHashMap<>();
    for (Object file : list(variant, "files")) {
      String size = text(file, "size");
      if (Coordinates.isSafe(text(file, "url"))) {
        files.put(text(file, "url"), size.matches("\\d{1,12}") ? Long.parseLong(size) : 0);
      }
    }
    return new GradleModule(dependencies, files);
  }

  private static int fit(Object variant) {
    Object attributes = member(variant, "attributes");
    boolean forAndroid =
        text(attributes, "org.gradle.jvm.environment").equals("android")
            || text(attributes, "org.gradle.libraryelements").equals("aar");
    return (text(attributes, "org.gradle.category").equals("documentation") ? 0 : 16)
        + (text(attributes, "org.gradle.usage").equals("java-runtime") ? 8 : 0)
        + (forAndroid ? 0 : 4)
        + (list(variant, "capabilities").isEmpty() ? 2 : 0)
        + (text(attributes, "org.gradle.dependency.bundling").equals("shadowed") ? 0 : 1);
  }

  private static Dependency dependency(Object json, String version) {
    Dependency dependency =
        new Coordinates(text(json, "group"), text(json, "module"), version).asDependency();
    if (text(member(json, "attributes"), "org.gradle.category").endsWith("platform")) {
      dependency.setType("pom");
    }
    for (Object excluded : list(json, "excludes")) {
      Exclusion exclusion = new Exclusion();
      exclusion.setGroupId(text(excluded, "group"));
      exclusion.setArtifactId(text(excluded, "module"));
      dependency.addExclusion(exclusion);
    }
    return dependency;
  }

  /** Maps, lists and strings. */
  private static Object tree(JsonParser json) {
    if (json.currentToken() == JsonToken.START_OBJECT) {
      Map<String, Object> members = new HashMap<>();
      for (String name = json.nextName(); name != null; name = json.nextName()) {
        json.nextToken();
        members.put(name, tree(json));
      }
      return members;
    }
    if (json.currentToken() == JsonToken.START_ARRAY) {
      List<Object> elements = new ArrayList<>();
      while (json.nextToken() != JsonToken.END_ARRAY) {
        elements.add(tree(json));
      }
      return elements;
    }
    return Coordinates.orEmpty(json.getString());
  }

  private static @Nullable Object member(@Nullable Object json, String name) {
    return json instanceof Map<?, ?> members ? members.get(name) : null;
  }

  private static String text(@Nullable Object json, String name) {
    return member(json, name) instanceof String text ? text : "";
  }

  private static List<?> list(@Nullable Object json, String name) {
    return member(json, name) instanceof List<?> elements ? elements : List.of();
  }

  @Override
  public int weightBytes() {
    return 256 * (1 + files.size())
        + dependencies.stream().mapToInt(each -> 400 + 200 * each.getExclusions().size()).sum();
  }
}
