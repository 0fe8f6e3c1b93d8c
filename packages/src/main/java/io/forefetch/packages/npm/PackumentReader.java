package io.forefetch.packages.npm;

import io.forefetch.packages.api.Parser;
import io.forefetch.packages.npm.NpmRelease.Need;
import io.forefetch.packages.npm.NpmRelease.Platforms;
import io.forefetch.packages.npm.NpmRelease.Role;
import io.forefetch.packages.npm.NpmRelease.TarballName;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.semver4j.Semver;
import tools.jackson.core.JacksonException;
import tools.jackson.core.JsonParser;
import tools.jackson.core.JsonToken;
import tools.jackson.core.ObjectReadContext;
import tools.jackson.core.StreamReadConstraints;
import tools.jackson.core.json.JsonFactory;

/**
 * Streams a listing, short or full. Old releases have members of every wrong type, which are
 * skipped.
 */
final class PackumentReader {
  static final int MAX_DEPTH = 64;
  static final int MAX_MEMBERS = 1000;
  static final int MAX_WEIGHT_BYTES = 16 << 20;

  private static final int MAX_TEXT_CHARS = 1024;
  private static final int RELEASE_BYTES = 320;
  private static final JsonFactory JSON =
      JsonFactory.builder()
          .streamReadConstraints(
              StreamReadConstraints.builder()
                  .maxNestingDepth(MAX_DEPTH)
                  .maxStringLength(1 << 20)
                  .build())
          .build();

  static final Parser<Packument> PARSER =
      (url, contentType, body) -> {
        NpmAddress address = NpmAddress.of(url);
        if (address == null) {
          throw new IOException("not the URL of a listing");
        }
        // A factory keeps the names that it has met, and each listing brings new ones.
        try (JsonParser json = JSON.copy().createParser(ObjectReadContext.empty(), body)) {
          return new PackumentReader(json, address).read();
        } catch (JacksonException malformed) {
          throw new IOException(malformed.getOriginalMessage(), malformed);
        }
      };

  private interface Member {
    /** Called at the value's first token. Whatever it leaves of the value is skipped. */
    void read(String name) throws IOException;
  }

  private final JsonParser json;
  private final String packageName;
  private final String home;
  private final Set<Integer> lines = new HashSet<>();
  private final Map<String, NpmRelease> releases = new LinkedHashMap<>();
  private final Set<String> everNeeded = new HashSet<>();
  private final Map<Object, Object> shared = new HashMap<>();
  private boolean tarballsAtHome = true;
  private int weightBytes = 512;

  private PackumentReader(JsonParser json, NpmAddress address) {
    this.json = json;
    this.packageName = address.name();
    this.home = address.registry() + packageName + "/-/";
  }

  private Packument read() throws IOException {
    if (json.nextToken() != JsonToken.START_OBJECT) {
      throw new IOException("not a JSON object");
    }
    Map<String, String> tags = new HashMap<>();
    members(
        name -> {
          switch (name) {
            case "dist-tags" -> texts(tags);
            case "versions" -> members(this::release);
            default -> {}
          }
        });
    for (Map.Entry<String, String> tag : tags.entrySet()) {
      weigh(128 + tag.getKey().length() + tag.getValue().length());
    }
    return new Packument(
        releases, tags, everNeeded, lines.size() == 1, tarballsAtHome, weightBytes);
  }

  private void release(String version) throws IOException {
    if (json.currentToken() != JsonToken.START_OBJECT || !NpmAddress.isVersion(version)) {
      return;
    }
    Manifest manifest = new Manifest();
    members(manifest::read);
    boolean prerelease = version.contains("-");
    Semver stable = prerelease ? null : NpmRanges.version(version);
    if (prerelease || stable != null) {
      weigh(RELEASE_BYTES + version.length());
      releases.put(version, manifest.release(version, stable));
      tarballsAtHome &= manifest.tarball.startsWith(home);
    }
    if (stable != null) {
      lines.add(stable.getMajor() > 0 ? stable.getMajor() : -stable.getMinor());
    }
  }

  private final class Manifest {
    private final Map<String, String> peers = new LinkedHashMap<>();
    private final Map<String, String> required = new LinkedHashMap<>();
    private final Map<String, String> optional = new LinkedHashMap<>();
    private final Set<String> optionalPeers = new HashSet<>();
    private List<String> bundled = List.of();
    private List<String> os = List.of();
    private List<String> cpu = List.of();
    private List<String> libc = List.of();
    private boolean bundlesAll;
    private boolean shrinkwrapped;
    private boolean deprecated;
    private String node = "";
    private String tarball = "";
    private long unpackedBytes;

    void read(String member) throws IOException {
      switch (member) {
        case "dependencies" -> texts(required);
        case "optionalDependencies" -> texts(optional);
        case "peerDependencies" -> texts(peers);
        case "peerDependenciesMeta" -> members(peer -> members(name -> readPeer(peer, name)));
        case "bundleDependencies", "bundledDependencies" -> {
          bundlesAll = isTrue();
          bundled = list();
        }
        case "_hasShrinkwrap" -> shrinkwrapped = isTrue();
        case "deprecated" ->
            deprecated =
                isTrue() || (json.hasToken(JsonToken.VALUE_STRING) && json.getStringLength() > 0);
        case "engines" -> members(engine -> node = engine.equals("node") ? text() : node);
        case "os" -> os = list();
        case "cpu" -> cpu = list();
        case "libc" -> libc = list();
        case "dist" -> members(this::readDist);
        default -> {}
      }
    }

    private void readPeer(String peer, String member) {
      if (member.equals("optional") && isTrue() && optionalPeers.size() < MAX_MEMBERS) {
        optionalPeers.add(peer);
      }
    }

    private void readDist(String member) {
      if (member.equals("tarball")) {
        tarball = text();
      } else if (member.equals("unpackedSize") && json.hasToken(JsonToken.VALUE_NUMBER_INT)) {
        unpackedBytes = Math.max(0, (long) json.getDoubleValue());
      }
    }

    NpmRelease release(String version, @Nullable Semver stable) throws IOException {
      List<Need> needs = new ArrayList<>();
      // A shrinkwrap fixes the tree below, and npm then reads no listings for it.
      if (!shrinkwrapped) {
        required.keySet().removeAll(optional.keySet());
        peers.keySet().removeIf(name -> required.containsKey(name) || optional.containsKey(name));
        for (Map.Entry<String, String> peer : peers.entrySet()) {
          add(needs, peer, optionalPeers.contains(peer.getKey()) ? Role.OPTIONAL_PEER : Role.PEER);
        }
        for (Map.Entry<String, String> need : required.entrySet()) {
          add(needs, need, Role.REQUIRED);
        }
        for (Map.Entry<String, String> need : optional.entrySet()) {
          add(needs, need, Role.OPTIONAL);
        }
      }
      Platforms platforms = new Platforms(os, cpu, libc);
      return new NpmRelease(
          version,
          stable,
          share(List.copyOf(needs), 32 + 4 * needs.size()),
          deprecated,
          share(node, 48 + node.length()),
          share(platforms, 64 + weight(os) + weight(cpu) + weight(libc)),
          tarballName(version),
          unpackedBytes);
    }

    private void add(List<Need> needs, Map.Entry<String, String> declared, Role role)
        throws IOException {
      String name = declared.getKey();
      String spec = declared.getValue().strip();
      if ((bundlesAll && role == Role.REQUIRED) || bundled.contains(name)) {
        return;
      }
      if (spec.startsWith("npm:")) {
        int at = spec.indexOf('@', "npm:@".length());
        name = spec.substring("npm:".length(), at < 0 ? spec.length() : at);
        spec = at < 0 ? "*" : spec.substring(at + 1);
      }
      boolean elsewhere =
          spec.contains(":") || spec.contains("/") || spec.startsWith(".") || spec.endsWith(".tgz");
      if (!elsewhere && (everNeeded.contains(name) || NpmAddress.isName(name))) {
        needs.add(share(new Need(name, spec, role), 160 + name.length() + spec.length()));
        everNeeded.add(name);
      }
    }

    private TarballName tarballName(String version) {
      String end = "-" + version + ".tgz";
      if (tarball.endsWith(packageName + "/-/" + NpmAddress.withoutScope(packageName) + end)) {
        return TarballName.PLAIN;
      }
      return tarball.endsWith(packageName + "/-/" + packageName + end)
          ? TarballName.WITH_SCOPE
          : TarballName.UNUSUAL;
    }
  }

  private void members(Member member) throws IOException {
    if (json.currentToken() == JsonToken.START_OBJECT) {
      for (String name = json.nextName(); name != null; name = json.nextName()) {
        json.nextToken();
        member.read(name);
        json.skipChildren();
      }
    }
  }

  private void texts(Map<String, String> into) throws IOException {
    members(
        name -> {
          if (isText() && into.size() < MAX_MEMBERS) {
            into.put(name, json.getString());
          }
        });
  }

  /** Of an array of texts, or of a single one. */
  private List<String> list() {
    if (json.currentToken() != JsonToken.START_ARRAY) {
      return isText() ? List.of(json.getString()) : List.of();
    }
    List<String> texts = new ArrayList<>();
    while (json.nextToken() != JsonToken.END_ARRAY) {
      if (isText() && texts.size() < MAX_MEMBERS) {
        texts.add(json.getString());
      }
      json.skipChildren();
    }
    return List.copyOf(texts);
  }

  private String text() {
    return isText() ? json.getString() : "";
  }

  private boolean isText() {
    return json.hasToken(JsonToken.VALUE_STRING) && json.getStringLength() <= MAX_TEXT_CHARS;
  }

  private boolean isTrue() {
    return json.hasToken(JsonToken.VALUE_TRUE);
  }

  /** Most of a release is the same as in the one before. */
  @SuppressWarnings("unchecked")
  private <T> T share(T value, int bytes) throws IOException {
    Object earlier = shared.putIfAbsent(value, value);
    if (earlier != null) {
      return (T) earlier;
    }
    weigh(bytes);
    return value;
  }

  private static int weight(List<String> texts) {
    return texts.isEmpty() ? 0 : texts.stream().mapToInt(text -> 48 + text.length()).sum();
  }

  private void weigh(int bytes) throws IOException {
    weightBytes += bytes;
    if (weightBytes > MAX_WEIGHT_BYTES) {
      throw new IOException("too many versions and dependencies");
    }
  }
}
