package io.forefetch.packages.npm;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import io.forefetch.packages.npm.NpmRelease.Need;
import io.forefetch.packages.npm.NpmRelease.Role;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.semver4j.Semver;

/** Reading a listing, and picking from it. */
class PackumentTest {
  private static final String REGISTRY = "https://repo.test/";

  @Test
  void keepsOnlyWhatComesFromTheRegistryUnderASafeName() throws IOException {
    Packument listing =
        listing(
            """
            1.0.0 plain=^1 alias=npm:@s/real@~2 bare=npm:other both=1 inside=1 git=github:a/b \
            short=a/b file=file:.. dot=. url=https://a.test/a.tgz ../up=1 @s/..=1 a?b=1 a%2fb=1 \
            sneaky=npm:../x@1 {'optionalDependencies':{'both':'2'},'bundleDependencies':['inside'],\
            'peerDependencies':{'plain':'1','host':'3'},'devDependencies':{'test':'1'}}""",
            "2.0.0 a=1 {'_hasShrinkwrap':true}",
            "3.0.0 a=1 {'bundledDependencies':true}",
            "4.0.0/../x");

    assertThat(needs(listing, "1.0.0"))
        .containsExactly(
            new Need("host", "3", Role.PEER),
            new Need("plain", "^1", Role.REQUIRED),
            new Need("@s/real", "~2", Role.REQUIRED),
            new Need("other", "*", Role.REQUIRED),
            new Need("both", "2", Role.OPTIONAL));
    assertThat(needs(listing, "2.0.0")).isEmpty();
    assertThat(needs(listing, "3.0.0")).isEmpty();
    assertThat(listing.releases()).hasSize(3);
  }

  @Test
  void skipsMembersOfTheWrongTypeAndSharesEqualDependencies() throws IOException {
    Packument listing =
        listing(
            "1.0.0 a=1 {'engines':['node >=0.4'],'os':{'a':[]},'peerDependencies':[{}],'dist':7}",
            "1.0.1 a=1 {'optionalDependencies':{'b':{'version':'1'}},'cpu':[[],null]}");

    assertThat(needs(listing, "1.0.1")).hasSize(1).isSameAs(needs(listing, "1.0.0"));
  }

  @Test
  void refusesWhatIsOverALimit() {
    String deep = "[".repeat(PackumentReader.MAX_DEPTH) + "]".repeat(PackumentReader.MAX_DEPTH);
    String many =
        IntStream.range(0, 60_000).mapToObj("\"1.0.0-%d\":{}"::formatted).collect(joining(","));

    assertThatIOException().isThrownBy(() -> parse("{\"a\":" + deep + "}"));
    assertThatIOException()
        .isThrownBy(() -> parse("{\"versions\":{" + many + "}}"))
        .withMessageContaining("too many");
    assertThatIOException().isThrownBy(() -> parse("[]"));
  }

  @Test
  void aDamagedListingIsReadOrRefused() {
    String whole =
        Listings.of(
            REGISTRY,
            "p",
            "1.0.0-rc.1 a=^1.2 b=npm:@s/c@>=1 {'os':['linux'],'dist':{'unpackedSize':12}}",
            "2.0.0 {'peerDependenciesMeta':{'a':{'optional':true}},'engines':{'node':'>=8'}}");
    List<String> pieces =
        List.of("", "{", "}", "[", "]", "\"", ",", ":", "null", "9".repeat(30), "/", "@", "-", " ");
    Random random = new Random(1);
    ReleasePicker picker = new ReleasePicker(NpmInstaller.of("npm/11 node/v20.0.0 linux x64"));
    int read = 0;
    for (int round = 0; round < 5000; round++) {
      int at = random.nextInt(whole.length());
      int end = random.nextInt(20) == 0 ? whole.length() : at + random.nextInt(2);
      String piece = pieces.get(random.nextInt(pieces.size()));
      Packument listing;
      try {
        listing = parse(whole.substring(0, at) + piece + whole.substring(end));
      } catch (IOException refused) {
        continue;
      }
      read++;
      for (NpmRelease release : listing.releases().values()) {
        assertThat(release.version()).doesNotContain("/", " ");
        for (Need need : release.needs()) {
          assertThat(need.name()).matches("(@[\\w-]+/)?[\\w-]+");
          assertThat(picker.pick(listing, need.spec()))
              .matches(picked -> picked == null || listing.releases().containsValue(picked));
        }
      }
    }
    assertThat(read).isBetween(1000, 4000);
  }

  @ParameterizedTest
  @CsvSource({
    "npm/11 node/v20.1.0 linux x64,  ^1,           1.1.0",
    "npm/11 node/v22.1.0 linux x64,  ^1,           1.3.0",
    "npm/11 node/v20.1.0 linux x64,  1.2.x,        1.2.0",
    "npm/11 node/v20.1.0 linux x64,  ^2,           2.0.0",
    "npm/11 node/v20.1.0 linux x64,  latest,       2.0.0",
    "npm/11 node/v20.1.0 linux x64,  ^3.0.0-rc.2,  3.0.0-rc.10",
    "npm/11 node/v20.1.0 linux x64,  >2.1,",
    "pnpm/10 node/v20.1.0 linux x64, ^1,           1.3.0",
    "pnpm/10 node/v20.1.0 linux x64, <1.3,         1.1.0",
    "yarn/1 node/v20.1.0 linux x64,  <1.3,         1.2.0",
    "got (,                          ^2,           2.1.0",
  })
  void picksAsTheClientDoes(String userAgent, String spec, String expected) throws IOException {
    Packument listing =
        listing(
            "1.1.0",
            "1.2.0 {'deprecated':'no'}",
            "1.3.0 {'engines':{'node':'>= 22'}}",
            "3.0.0-rc.10",
            "3.0.0-rc.9",
            "2.1.0",
            "2.0.0");

    NpmRelease picked = new ReleasePicker(NpmInstaller.of(userAgent)).pick(listing, spec);

    assertThat(picked == null ? null : picked.version()).isEqualTo(expected);
  }

  @Test
  void theTextOfRangesIsLimited() {
    NpmRanges ranges = new NpmRanges();
    Semver version = new Semver("1.0.0");
    assertThat(ranges.admits("1 ||  2", version)).isTrue();
    assertThat(ranges.admits("9".repeat(30), version)).isFalse();
    assertThat(ranges.admits("2 || ".repeat(NpmRanges.MAX_CHARS) + "1", version)).isFalse();

    String padding = " ".repeat(200);
    for (int i = 0; i <= NpmRanges.MAX_TOTAL_CHARS / padding.length(); i++) {
      ranges.admits(i + padding, version);
    }

    assertThat(ranges.admits("^1", version)).isFalse();
    assertThat(ranges.admits("1 ||  2", version)).isTrue();
  }

  private static List<Need> needs(Packument listing, String version) {
    return listing.releases().get(version).needs();
  }

  private static Packument listing(String... releases) throws IOException {
    return parse(Listings.of(REGISTRY, "p", releases));
  }

  private static Packument parse(String text) throws IOException {
    return PackumentReader.PARSER.parse(
        REGISTRY + "p", "", new ByteArrayInputStream(text.getBytes(UTF_8)));
  }
}
