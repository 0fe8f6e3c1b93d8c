package io.forefetch.packages.pypi;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.Chars;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.StringLength;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Versions, markers, tags, and the documents that hold them. */
class PythonRulesTest {
  private static final String PAGE = "https://index.test/simple/a/";
  private static final String HTML =
      """
      <!DOCTYPE html><a href="../../f/a-1.0+x-py3-none-any.whl#sha256=0" data-core-metadata=true
        data-requires-python="&gt;=3.8, <4">a</a><A data-yanked HREF='a-2.0.tar.gz'></A><a href=/>
      """;
  private static final String JSON =
      """
      {"meta": {}, "files": [{"url": "../../f/a-1.0+x-py3-none-any.whl", "yanked": false,
        "core-metadata": {"sha256": "0"}, "requires-python": ">=3.8, <4"},
        {"url": "a-2.0.tar.gz", "yanked": "broken", "core-metadata": false, "requires-python": null}]}
      """;
  private static final String METADATA =
      """
      Name: a
      Requires-Dist: B_b[X.y, z] (>=1.0a1,!=2.*) ; (os_name != 'nt' or extra == "x") and "1" in "12"
      Requires-Dist: c @ https://elsewhere.test/c-1-py3-none-any.whl
      Requires-Dist: ../d

      Requires-Dist: e
      """;
  private static final Interpreter LINUX = requireNonNull(Interpreter.describedBy(PipWalkTest.PIP));

  @Test
  void ordersVersions() {
    List<PythonVersion> versions =
        Stream.of(
                ("0.9 1.dev1 1.0a1.dev1 1.0a1 1.0-ALPHA2 1.0b1 1.0b1.post1 1.0c1 1.0rc2 v1 1.0+cpu"
                        + " 1.0.post1.dev1 1.0-1 1.0.rev2 1.0.1 1.10 20240101000000 1!0.1")
                    .split(" ", -1))
            .map(PythonRulesTest::version)
            .toList();
    for (int i = 1; i < versions.size(); i++) {
      assertThat(versions.get(i)).as("at %d", i).isGreaterThan(versions.get(i - 1));
    }
    assertThat(PythonVersion.parse("9".repeat(20))).isNull();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "==1.0 | 1.0.0+cpu | 1.0.post1",
        "==1.0+cpu | 1.0+cpu | 1.0",
        "== 1.1.* | 1.1rc1 | 1.10",
        "!=1.1.*, >=1 | 1.2 | 1.1.5",
        "~=1.4.2 | 1.4.9 | 1.5",
        "~=1.4 | 1.9 | 2.0",
        "<2 | 1.9rc1 | 2.0rc1",
        ">1 | 1.0.1 | 1.0.post1",
        "<=1 | 1+cpu | 1!0"
      })
  void specifiers(String text, String allowed, String refused) {
    assertThat(Specifier.allAllow(Specifier.parseAll(text), version(allowed))).isTrue();
    assertThat(Specifier.allAllow(Specifier.parseAll(text), version(refused))).isFalse();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {
        "python_version > '3.9' | true",
        "'3.9' > python_version | false",
        "python_full_version == '3.11.*' | true",
        "os_name == 'posix' or os_name == 'nt' and extra == 'no' | true",
        "(os_name == 'posix' or os_name == 'nt') and extra == 'no' | false",
        "extra == 'A_b' and platform_machine not in 'arm64 aarch64' | true",
        "unknown != 'x' | false",
        "(os_name == 'posix' | false"
      })
  void markers(String marker, boolean holds) {
    assertThat(EnvironmentMarker.holds(marker, LINUX.variables(), "a-b")).isEqualTo(holds);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "Linux | x86_64 | 2.28 | cp311-cp311-manylinux_2_28_x86_64",
        "Linux | x86_64 | 2.27 | cp311-cp311-manylinux2014_x86_64",
        "Linux | aarch64 | 2.36 | cp38-abi3-manylinux_2_17_aarch64",
        "Linux | x86_64 | none | cp311-cp311-musllinux_1_1_x86_64",
        "Darwin | arm64 | none | cp311-cp311-macosx_10_9_universal2",
        "Windows | AMD64 | none | cp311-cp311-win_amd64",
        "FreeBSD | amd64 | none | py2.py3-none-any"
      })
  void choosesTheWheelOfThePlatform(String system, String cpu, String glibc, String tags)
      throws IOException {
    StringBuilder page = new StringBuilder();
    for (String each :
        """
        py2.py3-none-any cp312-cp312-manylinux_2_17_x86_64 cp311-cp311-manylinux_2_28_x86_64
        cp311-cp311-manylinux2014_x86_64 cp38-abi3-manylinux_2_17_aarch64 cp311-cp311-win_amd64
        cp312-abi3-manylinux_2_17_aarch64 cp311-cp311-musllinux_1_1_x86_64
        cp311-cp311-macosx_15_0_arm64 cp311-cp311-macosx_10_9_universal2\
        """
            .split("\\s", -1)) {
      page.append("<a href=a-1-").append(each).append(".whl>");
    }
    String userAgent =
        PipWalkTest.PIP.replace("Linux", system).replace("x86_64", cpu).replace("2.36", glibc);
    assertThat(
            requireNonNull(Interpreter.describedBy(userAgent))
                .choose(files("text/html", page.toString()), List.of()))
        .map(file -> file.name().tags())
        .contains(tags);
  }

  @Test
  void readsBothFormsOfPage() throws IOException {
    for (List<Distribution> files : List.of(files("text/html", HTML), files("a/b+json", JSON))) {
      assertThat(files)
          .extracting(
              file -> file.url() + " " + file.python().size() + file.yanked() + file.hasMetadata())
          .containsExactly(
              "https://index.test/f/a-1.0%2Bx-py3-none-any.whl 2falsetrue",
              PAGE + "a-2.0.tar.gz 0truefalse");
    }
    assertThatIOException()
        .isThrownBy(() -> files("text/html", "<a href=a-1.zip>".repeat(IndexPage.MAX_FILES + 1)));
  }

  @Test
  void readsMetadataBesideAWheelOrInIt() throws IOException {
    for (WheelMetadata metadata :
        List.of(
            WheelMetadata.PARSER.parse("a.whl.metadata", "", stream(METADATA)),
            WheelMetadata.PARSER.parse("a.whl", "", stream(wheel(10))))) {
      assertThat(metadata.requirements())
          .extracting(each -> each.name() + each.extras() + each.specifiers().size())
          .containsExactly("b-b[x-y, z]2");
    }
    String bomb = wheel(64 << 20);
    assertThatIOException().isThrownBy(() -> WheelMetadata.PARSER.parse("a.whl", "", stream(bomb)));
  }

  @Property(seed = "1", tries = 2000)
  void damagedDocumentsAreRefusedOrGiveOnlyPlainNames(
      @ForAll @IntRange(max = 170) int at,
      @ForAll @IntRange(max = 8) int cut,
      @ForAll
          @StringLength(max = 4)
          @Chars({'"', '\'', '<', '>', '(', '[', '{', '=', '.', '/', '-', '%', '&', ' ', '9', 'é'})
          String inserted)
      throws IOException {
    for (String document : List.of(HTML, JSON, METADATA, wheel(10))) {
      String text = new StringBuilder(document).replace(at, at + cut, inserted).toString();
      String url = document.equals(METADATA) ? "a.metadata" : "a.whl";
      try {
        if (document.equals(HTML) || document.equals(JSON)) {
          LINUX
              .choose(files(document.equals(JSON) ? "json" : "", text), List.of())
              .map(Distribution::url)
              .ifPresent(file -> assertThat(file).matches("[^#]*\\.(whl|tar\\.gz)"));
        } else {
          for (Requirement each :
              WheelMetadata.PARSER.parse(url, "", stream(text)).requirements()) {
            var unused = EnvironmentMarker.holds(each.marker(), LINUX.variables(), "x");
            assertThat(each.name()).matches("[a-z0-9-]+");
          }
        }
      } catch (IOException refused) {
        assertThat(document).isNotIn(HTML, METADATA);
      }
    }
  }

  private static String wheel(int codeBytes) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ZipOutputStream zip = new ZipOutputStream(bytes)) {
      zip.putNextEntry(new ZipEntry("a/vendored.dist-info/METADATA"));
      zip.write(new byte[codeBytes]);
      zip.putNextEntry(new ZipEntry("a-1.dist-info/METADATA"));
      zip.write(METADATA.getBytes(ISO_8859_1));
    }
    return bytes.toString(ISO_8859_1);
  }

  private static List<Distribution> files(String type, String page) throws IOException {
    return IndexPage.PARSER.parse(PAGE, type, stream(page)).files();
  }

  private static InputStream stream(String text) {
    return new ByteArrayInputStream(text.getBytes(ISO_8859_1));
  }

  private static PythonVersion version(String text) {
    return requireNonNull(PythonVersion.parse(text), text);
  }
}
