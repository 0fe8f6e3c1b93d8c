package io.forefetch.packages.json;

import java.io.IOException;
import java.io.InputStream;
import java.util.HashMap;
import java.util.Map;
import tools.jackson.core.JacksonException;
import tools.jackson.core.JsonParser;
import tools.jackson.core.JsonToken;
import tools.jackson.core.ObjectReadContext;
import tools.jackson.core.StreamReadConstraints;
import tools.jackson.core.json.JsonFactory;

/** An object's scalars as text, by paths such as {@code platform.os}. */
public final class JsonPart {
  private static final int MAX_DEPTH = 16;
  private static final int MAX_NAME_CHARS = 256;
  private static final int MAX_VALUES = 1024;
  private static final int MAX_TEXT_CHARS = 4096;
  private static final JsonFactory FACTORY =
      JsonFactory.builder()
          .streamReadConstraints(
              StreamReadConstraints.builder()
                  .maxNestingDepth(MAX_DEPTH)
                  .maxNameLength(MAX_NAME_CHARS)
                  .maxStringLength(1 << 20)
                  .build())
          .build();

  private final Map<String, String> values = new HashMap<>();

  /** Hears of an object in an array, which is not kept. */
  public interface Elements {
    void accept(String array, JsonPart element) throws IOException;
  }

  private JsonPart() {}

  /** Streams the elements of the document's arrays, and gives the rest. */
  public static JsonPart read(InputStream body, Elements elements) throws IOException {
    try (JsonParser parser = FACTORY.createParser(ObjectReadContext.empty(), body)) {
      if (parser.nextToken() != JsonToken.START_OBJECT) {
        throw new IOException("It is not a JSON object.");
      }
      return new JsonPart().fill(parser, "", elements);
    } catch (JacksonException malformed) {
      throw new IOException(malformed.getOriginalMessage(), malformed);
    }
  }

  /** Empty if it is absent, null or too long; "true" for an object, and for an array with items. */
  public String text(String path) {
    return values.getOrDefault(path, "");
  }

  /** 0 unless it is a whole number, and not negative. */
  public long count(String path) {
    String text = text(path);
    return !text.isEmpty() && text.length() < 19 && text.chars().allMatch(c -> c >= '0' && c <= '9')
        ? Long.parseLong(text)
        : 0;
  }

  private JsonPart fill(JsonParser parser, String prefix, Elements elements) throws IOException {
    while (parser.nextToken() == JsonToken.PROPERTY_NAME) {
      String path = prefix + parser.currentName();
      JsonToken token = parser.nextToken();
      if (token == JsonToken.START_OBJECT) {
        put(path, "true");
        fill(parser, path + ".", elements);
      } else if (token == JsonToken.START_ARRAY) {
        while (parser.nextToken() != JsonToken.END_ARRAY) {
          put(path, "true");
          if (parser.currentToken() == JsonToken.START_OBJECT) {
            elements.accept(path, new JsonPart().fill(parser, "", (array, inner) -> {}));
          }
          parser.skipChildren();
        }
      } else if (token != JsonToken.VALUE_NULL) {
        put(path, parser.getString());
      }
    }
    return this;
  }

  private void put(String path, String text) {
    if (values.size() < MAX_VALUES && text.length() <= MAX_TEXT_CHARS) {
      values.put(path, text);
    }
  }
}
