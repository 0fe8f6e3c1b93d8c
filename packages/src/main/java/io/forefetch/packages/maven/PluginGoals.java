package io.forefetch.packages.maven;

import io.forefetch.packages.api.Parsed;
import io.forefetch.packages.api.Parser;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The phases in which a plugin's goals run unless a project says otherwise, from its jar. */
record PluginGoals(Map<String, String> phaseByGoal) implements Parsed {
  static final Parser<PluginGoals> PARSER =
      (url, type, body) -> of(JarText.of(body, "META-INF/maven/plugin.xml"));

  private static final int MAX_GOALS = 256;
  private static final Pattern GOAL_OR_PHASE = Pattern.compile("<(goal|phase)>([\\w-]{1,64})</");
  private static final List<String> LIFECYCLE =
      List.of(
          ("validate initialize generate-sources process-sources generate-resources"
                  + " process-resources compile process-classes generate-test-sources"
                  + " process-test-sources generate-test-resources process-test-resources"
                  + " test-compile process-test-classes test prepare-package package"
                  + " pre-integration-test integration-test post-integration-test verify install"
                  + " deploy")
              .split(" "));

  /** Whether a build that ends with {@code last} goes through {@code phase}. */
  static boolean reaches(String last, String phase) {
    return LIFECYCLE.subList(0, LIFECYCLE.indexOf(last) + 1).contains(phase);
  }

  private static PluginGoals of(String descriptor) {
    Map<String, String> phases = new HashMap<>();
    String goal = "";
    Matcher found = GOAL_OR_PHASE.matcher(descriptor);
    while (found.find() && phases.size() < MAX_GOALS) {
      if (found.group(1).equals("goal")) {
        goal = found.group(2);
      } else {
        phases.put(goal, found.group(2));
      }
    }
    return new PluginGoals(phases);
  }

  @Override
  public int weightBytes() {
    return 64 + 256 * phaseByGoal.size();
  }
}
