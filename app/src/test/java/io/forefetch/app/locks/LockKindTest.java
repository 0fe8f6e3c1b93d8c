package io.forefetch.app.locks;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.forefetch.packages.api.Fetcher;
import io.forefetch.packages.api.Guess;
import io.forefetch.packages.api.Negotiation;
import io.forefetch.packages.api.Parsed;
import io.forefetch.packages.api.Parser;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LockKindTest {
  private static final String ROOT = "https://r.test/";
  private static final String HASH = " h1:" + "A".repeat(43) + "=\n";

  private static final String NPM_1 =
      """
      {"lockfileVersion": 1, "dependencies": {
        "pad": {"version": "npm:@s/a@1.0.0", "resolved": "https://o.test/a.tgz", "dependencies": {
          "inner": {"version": "1.0.0", "bundled": true},
          "lib": {"version": "file:lib"}}},
        "g": {"version": "git+https://u:secret@g.test/g.git#abc"}}}
      """;
  private static final String NPM_3 =
      """
      {"lockfileVersion": 3, "packages": {
        "": {"name": "p"},
        "lib": {"version": "1.0.0"},
        "node_modules/lib": {"resolved": "lib", "link": true},
        "node_modules/a": {"resolved": "https://registry.npmjs.org/a/-/a-1.0.0.tgz"},
        "node_modules/a/node_modules/in": {"version": "1.0.0", "inBundle": true},
        "node_modules/a/node_modules/pad": {"name": "@s/b", "version": "2.0.0"},
        "node_modules/..": {"version": "1.0.0"}}}
      """;
  private static final String PNPM =
      """
      ---
      lockfileVersion: '9.0'
      packages:
        pnpm@12.0.0:
          resolution: {integrity: x}
      ---
      lockfileVersion: '9.0'
      packages:
        lib@file:lib:
          resolution: {directory: lib, type: directory}
        g@https://codeload.github.com/u/g/tar.gz/abc:
          resolution: {tarball: https://codeload.github.com/u/g/tar.gz/abc}
        t@https://o.test/t.tgz:
          resolution: {tarball: https://o.test/t.tgz}
          version: 1.0.0
      """;
  private static final String YARN_1 =
      """
      # yarn lockfile v1

      "@s/a@^1.0.0", "@s/a@~1.0.0":
        version "1.0.0"
        resolved "https://o.test/@s/a/-/a-1.0.0.tgz#abc"
        dependencies:
          "@s/b" "^1 || ^2"

      "lib@file:./lib":
        version "1.0.0"
      """;
  private static final String BERRY =
      """
      __metadata:
        version: 8
      "pad@npm:@s/a@1":
        resolution: "@s/a@npm:1.0.0"
      "b@npm:1":
        resolution: "b@npm:1.0.0::__archiveUrl=https%3A%2F%2Fo.test%2Fb"
      "b@patch:b":
        resolution: "b@patch:b@npm%3A1.0.0#./p.patch::version=1.0.0"
      "g@u/g":
        resolution: "g@https://github.com/u/g.git#commit=abc"
      "w@workspace:w":
        resolution: "w@workspace:w"
      """;
  private static final String CARGO =
      """
      version = 4

      [[package]]
      name = "Inflector"
      version = "1.0.0+x"
      source = "registry+https://github.com/rust-lang/crates.io-index"
      checksum = "c1"
      dependencies = [
       "syn",
      ]

      [[package]]
      name = "syn"
      version = "2.0.0"
      source = "sparse+https://o.test/"
      checksum = "c2"

      [[package]]
      name = "g"
      version = "1.0.0"
      source = "git+https://g.test/g#abc"
      """;
  private static final String GO = "a.test/Big v1.0.0-RC" + HASH + "b.test v2.0.0/go.mod" + HASH;

  private final Set<String> urls = new LinkedHashSet<>();

  @Test
  void npmsFirstVersionIsATreeWithAliases() throws IOException {
    assertThat(read(NPM_1).skipped())
        .containsExactly(
            "f:4: lib is a local file or part of the workspace.",
            "f:5: g comes from git, which is not cached.");
    assertThat(urls).containsExactly(ROOT + "@s%2fa", "https://o.test/a.tgz");
  }

  @Test
  void npmsDefaultHostMeansTheRegistry() throws IOException {
    PackageSet read = read(NPM_3);

    assertThat(urls)
        .containsExactly(ROOT + "a/-/a-1.0.0.tgz", ROOT + "@s%2fb", ROOT + "@s/b/-/b-2.0.0.tgz");
    assertThat(read.skipped()).singleElement().asString().startsWith("f:4: lib");
    assertThat(read.problems()).containsExactly("f:8: This is not a package's name and version.");
  }

  @ParameterizedTest
  @CsvSource({
    "5.4, /@s/a_b/1.0.0-rc.1_react@18.2.0, @s/a_b/-/a_b-1.0.0-rc.1.tgz",
    "5.3, /a/1.0.0_0123abc, a/-/a-1.0.0.tgz",
    "6.0, /@s/a@1.0.0(@t/b@2.0.0), @s/a/-/a-1.0.0.tgz"
  })
  void pnpmsOlderKeysHavePeers(String version, String key, String tarball) throws IOException {
    read("lockfileVersion: %s\npackages:\n  %s:\n    resolution: {a: x}".formatted(version, key));

    assertThat(urls).containsExactly(ROOT + tarball);
  }

  @Test
  void pnpmMayLockItselfFirst() throws IOException {
    assertThat(read(PNPM).skipped()).hasSize(2);
    assertThat(urls)
        .containsExactly(ROOT + "pnpm/-/pnpm-12.0.0.tgz", ROOT + "pnpm", "https://o.test/t.tgz");
  }

  @Test
  void yarnsTwoFormsAreToldApart() throws IOException {
    assertThat(read(YARN_1).skipped()).singleElement().asString().startsWith("f:9: lib is");
    assertThat(read(BERRY).skipped()).hasSize(2);
    assertThat(urls)
        .containsExactly(
            "https://o.test/@s/a/-/a-1.0.0.tgz", ROOT + "@s%2fa/-/a-1.0.0.tgz", "https://o.test/b");
  }

  @Test
  void cratesAreWhereEachIndexSays() throws IOException {
    assertThat(read(CARGO).skipped()).singleElement().asString().startsWith("f:18: g comes");
    assertThat(urls)
        .containsExactly(
            ROOT + "config.json",
            ROOT + "in/fl/inflector",
            "https://d.test/Inflector/1.0.0+x/download",
            "https://o.test/config.json",
            "https://o.test/3/s/syn",
            "https://d.test/3/s/syn/c2");
  }

  @Test
  void goEscapesCapitalsAndTakesOnlyArchivesThatItHasHashed() throws IOException {
    read(GO);

    String big = ROOT + "a.test/!big/@v/v1.0.0-!r!c";
    String other = ROOT + "b.test/@v/v2.0.0";
    assertThat(urls)
        .containsExactly(
            big + ".mod", big + ".zip", big + ".info", other + ".mod", other + ".info");
  }

  @ParameterizedTest
  @CsvSource({
    "alpine:3, https://registry-1.docker.io/v2/library/alpine/manifests/3",
    "docker://docker.io/u/a, https://registry-1.docker.io/v2/u/a/manifests/latest",
    "docker://r.test:5000/a:1.2, https://r.test:5000/v2/a/manifests/1.2"
  })
  void anImageIsNamedAsForDocker(String name, String manifest) throws IOException {
    new ImagePackages(name, null, null).fetchAll(new Recording());

    assertThat(urls).containsExactly(manifest.replaceFirst("/v2/.*", "/v2/"), manifest);
  }

  @Test
  void whatIsCutShortOrTooLargeIsRefusedWithItsPlace() {
    assertRefused(NPM_3.substring(0, NPM_3.indexOf("link")), "Line 4: It is cut short");
    assertRefused(PNPM.substring(0, PNPM.indexOf("x}")), "Line 5: It is cut short");
    assertRefused(YARN_1.substring(0, YARN_1.indexOf(".tgz")), "Line 5: It is cut short");
    assertRefused(BERRY.substring(0, BERRY.indexOf("  resol")), "Line 3: This entry has no");
    assertRefused(CARGO.substring(0, CARGO.indexOf("checksum")), "Line 3: This entry has no");
    assertRefused(GO.substring(0, GO.length() - 5), "Line 2: It is cut short");
    assertRefused("{\"name\": \"p\"}", "without a lockfileVersion");
    assertRefused("[[package]]\nname = \"a\"\ndescription = \"\"", "not as cargo writes it");
    assertRefused("lockfileVersion: " + "[".repeat(999), "nested more than 200");
    assertRefused("{" + " ".repeat(LockKind.MAX_CHARS), "larger than 16 MiB");
  }

  @Test
  void aDamagedFileIsReadOrRefused() {
    Random random = new Random(1);
    String alphabet = "\"'\\\n\r\t :@/{}[]#%&*!?|>-.=,a1\0\ud800";
    int refused = 0;
    for (String sample : List.of(NPM_1, NPM_3, PNPM, YARN_1, BERRY, CARGO, GO)) {
      for (int run = 0; run < 1000; run++) {
        StringBuilder text = new StringBuilder(sample);
        for (int edits = 1 + random.nextInt(3); edits > 0; edits--) {
          int at = random.nextInt(text.length());
          String put = String.valueOf(alphabet.charAt(random.nextInt(alphabet.length())));
          text.replace(at, at + random.nextInt(8), put);
        }
        try {
          LockKind.of(sample).read(text.toString(), "f", ROOT).fetchAll(new Recording());
        } catch (IOException e) {
          assertThat(e).hasMessageMatching("(?s)(Line \\d+: |It).*");
          refused++;
        }
      }
    }
    assertThat(refused).isBetween(1000, 6000);
  }

  private void assertRefused(String text, String why) {
    assertThatThrownBy(() -> read(text)).isInstanceOf(IOException.class).hasMessageContaining(why);
  }

  private PackageSet read(String text) throws IOException {
    PackageSet packages = LockKind.of(text).read(text, "f", ROOT);
    packages.fetchAll(new Recording());
    return packages;
  }

  /** Has cargo's configurations, and no other document. */
  private final class Recording implements Fetcher {
    @Override
    public void fetch(Guess guess) {
      urls.add(guess.url());
    }

    @Override
    public <T extends Parsed> void read(
        String url, Negotiation negotiation, Parser<T> parser, Consumer<T> then) {
      String markers = url.startsWith(ROOT) ? "" : "/{lowerprefix}/{crate}/{sha256-checksum}";
      byte[] config =
          ("{\"dl\": \"https://d.test" + markers + "\"}").getBytes(StandardCharsets.UTF_8);
      try {
        if (url.endsWith("config.json")) {
          then.accept(parser.parse(url, "", new ByteArrayInputStream(config)));
        }
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }

    @Override
    public void field(String url, Negotiation negotiation, String name, Consumer<String> then) {}
  }
}
