package io.forefetch.app.locks;

import static io.forefetch.app.locks.LockNode.malformed;

import java.io.IOException;
import java.util.BitSet;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.snakeyaml.engine.v2.api.LoadSettings;
import org.snakeyaml.engine.v2.api.lowlevel.Parse;
import org.snakeyaml.engine.v2.events.Event;
import org.snakeyaml.engine.v2.events.ScalarEvent;
import org.snakeyaml.engine.v2.exceptions.MarkedYamlEngineException;
import org.snakeyaml.engine.v2.exceptions.YamlEngineException;
import tools.jackson.core.JacksonException;
import tools.jackson.core.JsonParser;
import tools.jackson.core.JsonToken;
import tools.jackson.core.exc.UnexpectedEndOfInputException;
import tools.jackson.databind.json.JsonMapper;

/** Turns text into a tree that knows its lines. The members of a list have empty keys. */
final class LockSyntax {
  private static final Pattern YARN_VALUE =
      Pattern.compile("(\"[^\"]*+\"|[^\\s\"]++) ++(?:\"([^\"]*+)\"|([^\\s\"]++))");
  private static final Pattern TOML_TABLE = Pattern.compile("\\[\\[([\\w.]++)]]|\\[([\\w.]++)]");
  private static final Pattern TOML_VALUE =
      Pattern.compile("(\"[^\"]*+\"|[\\w-]++) *+= *+(?:\"([^\"]*+)\"|(\\d++)|(\\[)|\\[[^\\]]*+])");
  private static final Pattern TOML_MEMBER = Pattern.compile("\"[^\"]*+\",?|]");

  private LockSyntax() {}

  /** The document is the root's only child. */
  static LockNode json(String text) throws IOException {
    LockNode.TreeBuilder tree = new LockNode.TreeBuilder();
    try (JsonParser json = JsonMapper.shared().createParser(text)) {
      for (JsonToken token = json.nextToken(); token != null; token = json.nextToken()) {
        int line = json.currentTokenLocation().getLineNr();
        String key = json.currentName() == null ? "" : json.currentName();
        if (tree.depth() == 0 && !tree.root.children().isEmpty()) {
          throw malformed(line, "There is more after the end of the JSON.");
        } else if (token.isStructStart()) {
          tree.open(key, line);
        } else if (token.isStructEnd()) {
          tree.closeTo(tree.depth() - 1);
        } else if (token.isScalarValue() && token != JsonToken.VALUE_NULL) {
          tree.add(key, line, json.getString());
        }
      }
    } catch (JacksonException e) {
      throw malformed(
          e.getLocation() == null ? 1 : e.getLocation().getLineNr(),
          e instanceof UnexpectedEndOfInputException
              ? "It is cut short."
              : "It is not valid JSON: " + e.getOriginalMessage());
    }
    return tree.root;
  }

  /** The documents are the root's children. */
  static LockNode yaml(String text) throws IOException {
    LoadSettings settings = LoadSettings.builder().setCodePointLimit(Integer.MAX_VALUE).build();
    LockNode.TreeBuilder tree = new LockNode.TreeBuilder();
    BitSet mappings = new BitSet();
    ScalarEvent key = null;
    int line = 1;
    try {
      for (Event event : new Parse(settings).parseString(text)) {
        line = (key == null ? event : key).getStartMark().orElseThrow().getLine() + 1;
        String name = key == null ? "" : key.getValue();
        boolean isKey = key == null && mappings.get(tree.depth());
        key = null;
        switch (event.getEventId()) {
          case Scalar -> {
            if (isKey) {
              key = (ScalarEvent) event;
            } else {
              tree.add(name, line, ((ScalarEvent) event).getValue());
            }
          }
          case MappingStart, SequenceStart -> {
            tree.open(name, line);
            mappings.set(tree.depth(), event.getEventId() == Event.ID.MappingStart);
          }
          case MappingEnd, SequenceEnd -> tree.closeTo(tree.depth() - 1);
          case Alias -> throw malformed(line, "A lock file has no aliases.");
          default -> {}
        }
      }
    } catch (MarkedYamlEngineException e) {
      int place = e.getProblemMark().map(mark -> mark.getLine() + 1).orElse(line);
      throw malformed(place, "It is cut short, or not valid YAML: " + e.getProblem());
    } catch (YamlEngineException | IllegalArgumentException e) {
      throw malformed(line, "It is not valid YAML from here on: " + e.getMessage());
    }
    return tree.root;
  }

  /** Yarn 1's own: {@code key value} or {@code key:}, indented by two spaces for each level. */
  static LockNode yarn(String text) throws IOException {
    LockNode.TreeBuilder tree = new LockNode.TreeBuilder();
    List<String> lines = text.lines().toList();
    for (int line = 1; line <= lines.size(); line++) {
      String whole = lines.get(line - 1);
      String content = whole.strip();
      if (content.isEmpty() || content.startsWith("#")) {
        continue;
      }
      int depth = (whole.length() - whole.stripLeading().length() + 1) / 2;
      tree.closeTo(depth);
      Matcher value = YARN_VALUE.matcher(content);
      if (depth == tree.depth() && content.endsWith(":")) {
        tree.open(content.substring(0, content.length() - 1).replace("\"", ""), line);
      } else if (depth > 0 && depth == tree.depth() && value.matches()) {
        tree.add(value.group(1), line, value.group(value.group(2) == null ? 3 : 2));
      } else {
        throw malformed(line, "It is cut short, or not as Yarn writes it.");
      }
    }
    return tree.root;
  }

  /** As much of TOML as cargo writes. Arrays are passed over. */
  static LockNode cargo(String text) throws IOException {
    LockNode.TreeBuilder tree = new LockNode.TreeBuilder();
    List<String> lines = text.lines().toList();
    boolean inArray = false;
    for (int line = 1; line <= lines.size(); line++) {
      String content = lines.get(line - 1).strip();
      if (content.isEmpty() || content.startsWith("#")) {
        continue;
      }
      Matcher table = TOML_TABLE.matcher(content);
      Matcher value = TOML_VALUE.matcher(content);
      if (inArray && TOML_MEMBER.matcher(content).matches()) {
        inArray = !content.equals("]");
      } else if (!inArray && table.matches()) {
        tree.closeTo(0);
        tree.open(table.group(table.group(1) == null ? 2 : 1), line);
      } else if (!inArray && value.matches()) {
        inArray = value.group(4) != null;
        tree.add(value.group(1), line, value.group(2) == null ? "" : value.group(2));
      } else {
        throw malformed(line, "It is cut short, or not as cargo writes it.");
      }
    }
    if (inArray) {
      throw malformed(lines.size(), "It is cut short.");
    }
    return tree.root;
  }
}
