package io.forefetch.packages.maven;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.forefetch.packages.api.Parsed;
import io.forefetch.packages.api.Parser;
import java.io.ByteArrayInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import org.apache.maven.model.Activation;
import org.apache.maven.model.Build;
import org.apache.maven.model.BuildBase;
import org.apache.maven.model.Model;
import org.apache.maven.model.ModelBase;
import org.apache.maven.model.Parent;
import org.apache.maven.model.Plugin;
import org.apache.maven.model.Profile;
import org.apache.maven.model.io.xpp3.MavenXpp3Reader;
import org.codehaus.plexus.util.xml.XmlStreamReader;
import org.codehaus.plexus.util.xml.pull.EntityReplacementMap;
import org.codehaus.plexus.util.xml.pull.MXParser;
import org.codehaus.plexus.util.xml.pull.XmlPullParserException;
import org.jspecify.annotations.Nullable;

/**
 * What a POM says of other artifacts. Maven's parser reads no DTD, so it knows no entities but
 * HTML's.
 *
 * @param lean without plugins, which are slow to inherit and matter only to a project
 * @param hasModule whether Gradle goes on to a .module file
 */
record Pom(Model lean, Model withPlugins, boolean hasModule, int weightBytes) implements Parsed {
  static final Parser<Pom> PARSER = (url, type, body) -> read(body);
  static final int MAX_BYTES = 4 << 20;
  static final int MAX_NESTING = 64;
  private static final int MAX_QUOTES_IN_A_TAG = 1024;
  private static final int MAX_PROFILES = 256;
  private static final int MAX_PLUGINS = 512;

  /** Each takes up to some hundred bytes of heap until the model has been stripped. */
  private static final int MAX_ELEMENTS = 60_000;

  static Pom read(InputStream body) throws IOException {
    byte[] bytes = readBounded(body);
    refuseCrowdedTags(bytes);
    Model model;
    try {
      MXParser parser = new ShallowParser();
      parser.setInput(new XmlStreamReader(new ByteArrayInputStream(bytes)));
      model = strip(new MavenXpp3Reader().read(parser, false));
    } catch (EOFException end) {
      throw new IOException("it is cut short", end);
    } catch (XmlPullParserException | RuntimeException malformed) {
      throw new IOException("not a POM: " + malformed.getMessage(), malformed);
    }
    Model lean = model.clone();
    lean.setBuild(null);
    lean.getProfiles().forEach(profile -> profile.setBuild(null));
    boolean hasModule = new String(bytes, ISO_8859_1).contains("published-with-gradle-metadata");
    return new Pom(lean, model, hasModule, 1024 + 2 * bytes.length);
  }

  static byte[] readBounded(InputStream body) throws IOException {
    byte[] bytes = body.readNBytes(MAX_BYTES + 1);
    if (bytes.length > MAX_BYTES) {
      throw new IOException("larger than " + (MAX_BYTES >> 20) + " MiB");
    }
    return bytes;
  }

  /** As written, so perhaps with properties in them. */
  Coordinates id() {
    Parent parent = lean.getParent() == null ? new Parent() : lean.getParent();
    return Coordinates.of(
        lean.getGroupId() == null ? parent.getGroupId() : lean.getGroupId(),
        lean.getArtifactId(),
        lean.getVersion() == null ? parent.getVersion() : lean.getVersion());
  }

  @Nullable Coordinates parent() {
    Parent parent = lean.getParent();
    return parent == null
        ? null
        : Coordinates.of(parent.getGroupId(), parent.getArtifactId(), parent.getVersion());
  }

  String packaging() {
    return lean.getPackaging();
  }

  /** The parser compares each attribute of a tag with every other. */
  private static void refuseCrowdedTags(byte[] bytes) throws IOException {
    int quotes = 0;
    for (byte each : bytes) {
      if (each == '<') {
        quotes = 0;
      } else if ((each == '"' || each == '\'') && ++quotes > MAX_QUOTES_IN_A_TAG) {
        throw new IOException("too many attributes");
      }
    }
  }

  private static Model strip(Model whole) throws IOException {
    Model model = new Model();
    model.setParent(whole.getParent());
    model.setGroupId(whole.getGroupId());
    model.setArtifactId(Coordinates.orEmpty(whole.getArtifactId()));
    model.setVersion(whole.getVersion());
    model.setPackaging(whole.getPackaging());
    if (whole.getDistributionManagement() != null
        && whole.getDistributionManagement().getRelocation() != null) {
      model.setDistributionManagement(whole.getDistributionManagement());
    }
    copyDependencies(whole, model);
    if (whole.getBuild() != null) {
      model.setBuild(pluginsOf(whole.getBuild()));
      model.getBuild().setExtensions(whole.getBuild().getExtensions());
    }
    if (whole.getProfiles().size() > MAX_PROFILES) {
      throw new IOException("more than " + MAX_PROFILES + " profiles");
    }
    for (Profile each : whole.getProfiles()) {
      if (canBeJudged(each.getActivation())) {
        Profile profile = new Profile();
        profile.setActivation(each.getActivation());
        copyDependencies(each, profile);
        profile.setBuild(each.getBuild() == null ? null : pluginsOf(each.getBuild()));
        model.addProfile(profile);
      }
    }
    return model;
  }

  /** The client's files are out of sight, and an OS version may be a regular expression. */
  private static boolean canBeJudged(@Nullable Activation activation) {
    return activation != null
        && activation.getFile() == null
        && (activation.getOs() == null || activation.getOs().getVersion() == null);
  }

  private static void copyDependencies(ModelBase from, ModelBase to) {
    to.setProperties(from.getProperties());
    to.setDependencies(from.getDependencies());
    to.setDependencyManagement(from.getDependencyManagement());
    to.setModules(from.getModules());
  }

  private static Build pluginsOf(BuildBase whole) throws IOException {
    Build build = new Build();
    build.setPlugins(whole.getPlugins());
    dropConfiguration(build.getPlugins());
    if (whole.getPluginManagement() != null) {
      build.setPluginManagement(whole.getPluginManagement());
      dropConfiguration(build.getPluginManagement().getPlugins());
    }
    return build;
  }

  private static void dropConfiguration(List<Plugin> plugins) throws IOException {
    if (plugins.size() > MAX_PLUGINS) {
      throw new IOException("more than " + MAX_PLUGINS + " plugins");
    }
    for (Plugin plugin : plugins) {
      plugin.setConfiguration(null);
      plugin.getExecutions().forEach(execution -> execution.setConfiguration(null));
    }
  }

  private static final class ShallowParser extends MXParser {
    private int elements;

    ShallowParser() {
      super(EntityReplacementMap.defaultEntityReplacementMap);
    }

    @Override
    public int next() throws XmlPullParserException, IOException {
      if (getDepth() > MAX_NESTING) {
        throw new IOException("nested deeper than " + MAX_NESTING);
      }
      int event = super.next();
      if (event == START_TAG && ++elements > MAX_ELEMENTS) {
        throw new IOException("more than " + MAX_ELEMENTS + " elements");
      }
      return event;
    }
  }
}
