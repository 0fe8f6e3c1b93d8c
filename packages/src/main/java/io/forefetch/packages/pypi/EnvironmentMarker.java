package io.forefetch.packages.pypi;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/** Evaluates PEP 508's conditions, such as {@code os_name == "nt" and extra == "color"}. */
final class EnvironmentMarker {
  private static final int MAX_TOKENS = 256;
  private static final Pattern TOKEN = Pattern.compile("'[^']*'|\"[^\"]*\"|[\\w.]+|[<>=!~]+|\\S");

  private final Deque<String> tokens = new ArrayDeque<>();
  private final Map<String, String> variables;
  private final String extra;
  private boolean understood = true;

  private EnvironmentMarker(Map<String, String> variables, String extra) {
    this.variables = variables;
    this.extra = extra;
  }

  /** False too if it is malformed, or needs a variable that is not known. */
  static boolean holds(String text, Map<String, String> variables, String extra) {
    EnvironmentMarker marker = new EnvironmentMarker(variables, extra);
    TOKEN
        .matcher(text)
        .results()
        .limit(MAX_TOKENS + 1)
        .map(MatchResult::group)
        .forEach(marker.tokens::add);
    return text.isBlank()
        || (marker.tokens.size() <= MAX_TOKENS
            && marker.any()
            && marker.understood
            && marker.tokens.isEmpty());
  }

  private boolean any() {
    boolean holds = all();
    while (skip("or")) {
      holds |= all();
    }
    return holds;
  }

  private boolean all() {
    boolean holds = one();
    while (skip("and")) {
      holds &= one();
    }
    return holds;
  }

  private boolean one() {
    if (skip("(")) {
      boolean holds = any();
      understood &= skip(")");
      return holds;
    }
    String leftToken = next();
    boolean negated = skip("not");
    String operator = next();
    String rightToken = next();
    String left = value(leftToken);
    String right = value(rightToken);
    if (leftToken.equals("extra") || rightToken.equals("extra")) {
      return Requirement.normal(left).equals(Requirement.normal(right)) == operator.equals("==");
    }
    PythonVersion version = PythonVersion.parse(left);
    Specifier specifier = Specifier.parse(operator + right);
    if (version != null && specifier != null) {
      return specifier.allows(version);
    }
    return switch (operator) {
      case "in" -> right.contains(left) != negated;
      case "==", "===", "<=", ">=" -> left.equals(right);
      case "!=" -> !left.equals(right);
      default -> false;
    };
  }

  private String value(String token) {
    if (token.length() > 1 && (token.startsWith("'") || token.startsWith("\""))) {
      return token.substring(1, token.length() - 1);
    }
    understood &= token.equals("extra") || variables.containsKey(token);
    return variables.getOrDefault(token, extra);
  }

  private String next() {
    return tokens.isEmpty() ? "" : tokens.remove();
  }

  private boolean skip(String token) {
    return token.equals(tokens.peek()) && tokens.remove(token);
  }
}
