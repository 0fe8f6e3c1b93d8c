package io.forefetch.packages.maven;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.maven.model.Dependency;
import org.apache.maven.model.Model;
import org.apache.maven.model.Parent;
import org.codehaus.plexus.interpolation.AbstractValueSource;
import org.codehaus.plexus.interpolation.InterpolationException;
import org.codehaus.plexus.interpolation.StringSearchInterpolator;
import org.jspecify.annotations.Nullable;

/**
 * Maven's interpolator, with only a POM's coordinates and properties to draw on. Its usual sources
 * call any getter that a document names, and expand without limit.
 */
final class PomProperties extends AbstractValueSource {
  private static final int MAX_LOOKUPS = 16;
  private static final int MAX_CHARS = 256;

  private final Model model;
  private final StringSearchInterpolator interpolator = new StringSearchInterpolator();
  private final Map<String, String> expanded = new HashMap<>();
  private int lookups;

  PomProperties(Model inherited) {
    super(false);
    model = inherited;
    interpolator.addValueSource(this);
  }

  /** What cannot be expanded stays as it is, and so is no valid name. */
  @Nullable String expand(@Nullable String text) {
    return text == null || text.length() > MAX_CHARS || !text.contains("${")
        ? text
        : expanded.computeIfAbsent(text, this::interpolate);
  }

  Coordinates expand(@Nullable String group, @Nullable String name, @Nullable String version) {
    return Coordinates.of(expand(group), expand(name), expand(version));
  }

  List<Dependency> expand(List<Dependency> dependencies) {
    return dependencies.stream().map(this::expand).toList();
  }

  private Dependency expand(Dependency written) {
    Dependency copy = new Dependency();
    copy.setGroupId(expand(written.getGroupId()));
    copy.setArtifactId(expand(written.getArtifactId()));
    copy.setVersion(expand(written.getVersion()));
    copy.setType(expand(written.getType()));
    copy.setClassifier(expand(written.getClassifier()));
    copy.setScope(expand(written.getScope()));
    copy.setOptional(expand(written.getOptional()));
    for (var exclusion : written.getExclusions()) {
      var excluded = exclusion.clone();
      excluded.setGroupId(expand(exclusion.getGroupId()));
      excluded.setArtifactId(expand(exclusion.getArtifactId()));
      copy.addExclusion(excluded);
    }
    return copy;
  }

  private String interpolate(String text) {
    lookups = 0;
    try {
      String result = interpolator.interpolate(text);
      return result.length() > MAX_CHARS ? text : result;
    } catch (InterpolationException cycle) {
      return text;
    }
  }

  @Override
  public @Nullable Object getValue(String expression) {
    boolean prefixed = expression.startsWith("project.") || expression.startsWith("pom.");
    String value = prefixed ? field(expression.substring(expression.indexOf('.') + 1)) : null;
    if (value == null) {
      value = model.getProperties().getProperty(expression, field(expression));
    }
    return ++lookups > MAX_LOOKUPS || value == null || value.length() > MAX_CHARS ? null : value;
  }

  private @Nullable String field(String name) {
    Parent parent = model.getParent() == null ? new Parent() : model.getParent();
    return switch (name) {
      case "groupId" -> model.getGroupId() == null ? parent.getGroupId() : model.getGroupId();
      case "artifactId" -> model.getArtifactId();
      case "version" -> model.getVersion() == null ? parent.getVersion() : model.getVersion();
      case "parent.groupId" -> parent.getGroupId();
      case "parent.artifactId" -> parent.getArtifactId();
      case "parent.version" -> parent.getVersion();
      default -> null;
    };
  }
}
