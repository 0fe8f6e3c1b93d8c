package io.forefetch.app.locks;

import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;

/**
 * A key of a lock file, with its value or with the keys under it.
 *
 * @param value empty if it has none
 */
record LockNode(String key, int line, String value, List<LockNode> children) {
  private static final LockNode ABSENT = new LockNode("", 0, "", List.of());

  LockNode get(String name) {
    return children.stream().filter(child -> child.key.equals(name)).findFirst().orElse(ABSENT);
  }

  boolean has(String name) {
    return get(name).line > 0;
  }

  /** Empty if there is no such key. */
  String text(String name) {
    return get(name).value;
  }

  String required(String name) throws IOException {
    if (text(name).isEmpty()) {
      throw malformed(line, "This entry has no " + name + ". Is the file cut short?");
    }
    return text(name);
  }

  static IOException malformed(int line, String sentence) {
    return new IOException("Line " + line + ": " + sentence);
  }

  /** Makes a tree from the top down, within limits. */
  static final class TreeBuilder {
    private static final int MAX_DEPTH = 200;
    private static final int MAX_NODES = 1_000_000;

    final LockNode root = new LockNode("", 1, "", new ArrayList<>());
    private final Deque<LockNode> open = new ArrayDeque<>(List.of(root));
    private int nodes;

    void add(String key, int line, String value) throws IOException {
      add(new LockNode(key, line, value, List.of()));
    }

    void open(String key, int line) throws IOException {
      if (depth() == MAX_DEPTH) {
        throw malformed(line, "It is nested more than " + MAX_DEPTH + " deep.");
      }
      LockNode node = new LockNode(key, line, "", new ArrayList<>());
      add(node);
      open.push(node);
    }

    void closeTo(int depth) {
      while (depth() > depth) {
        open.pop();
      }
    }

    int depth() {
      return open.size() - 1;
    }

    private void add(LockNode node) throws IOException {
      if (++nodes > MAX_NODES) {
        throw malformed(node.line, "A lock file may have 1,000,000 values.");
      }
      open.element().children.add(node);
    }
  }
}
