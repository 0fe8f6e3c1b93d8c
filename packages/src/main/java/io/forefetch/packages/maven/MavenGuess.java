package io.forefetch.packages.maven;

/** The kinds of guess. What holds up most else is the most urgent. */
enum MavenGuess {
  PARENT("maven parent or BOM", 0.9),
  PLUGIN("maven plugin", 0.95),
  LIKELY_PLUGIN("maven likely plugin", 0.8),
  MODULE("gradle module", 0.9),
  VERSIONS("maven version list", 0.85),
  DEPENDENCY("maven dependency", 0.85),
  PLUGIN_DEPENDENCY("maven plugin dependency", 0.7),
  JAR("maven jar", 0.3),
  PLUGIN_JAR("maven plugin's jar", 0.4);

  final String kind;
  final double urgency;

  MavenGuess(String kind, double urgency) {
    this.kind = kind;
    this.urgency = urgency;
  }
}
