package io.forefetch.packages.npm;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.forefetch.packages.FakeRepository;
import io.forefetch.packages.api.Guess;
import io.forefetch.packages.api.Negotiation;
import io.forefetch.packages.api.PackageRequest;
import io.forefetch.packages.api.Walk;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class NpmWalkTest {
  private static final String SHORT =
      "application/vnd.npm.install-v1+json; q=1.0, application/json; q=0.8, */*";
  private static final String REGISTRY = "https://repo.test/api/npm/all/";

  /** As the real ones ask. */
  private enum Client {
    NPM(
        "npm/11.19.1 node/v20.20.2 linux x64 workspaces/false",
        new Negotiation("application/json", "gzip,deflate"),
        new Negotiation("*/*", "gzip,deflate")),
    PNPM(
        "pnpm/10.34.10 npm/? node/v20.20.2 linux x64",
        new Negotiation(SHORT, "gzip,deflate,br"),
        new Negotiation(SHORT, null)),
    YARN_1(
        "yarn/1.22.22 npm/? node/v20.20.2 linux x64",
        new Negotiation(SHORT, "gzip, deflate"),
        new Negotiation(SHORT, "gzip")),
    YARN_4(
        "got (https://github.com/sindresorhus/got)",
        new Negotiation(null, "gzip, deflate, br"),
        new Negotiation(null, "gzip, deflate, br"));

    final String userAgent;

    @SuppressWarnings("ImmutableEnumChecker")
    final Negotiation listing;

    @SuppressWarnings("ImmutableEnumChecker")
    final Negotiation tarball;

    Client(String userAgent, Negotiation listing, Negotiation tarball) {
      this.userAgent = userAgent;
      this.listing = listing;
      this.tarball = tarball;
    }
  }

  private final FakeRepository repository = new FakeRepository();
  private Client client = Client.NPM;
  private Walk walk = repository.begin(new NpmEcosystem());

  @Test
  void aPackageWithOneMajorVersionBringsItsWholeTree() {
    publish("root", "1.0.0", "1.1.0 branch=^1.0.0");
    publish("branch", "1.0.0", "1.2.0 @s/leaf=~2.1.0", "2.0.0 other=1");
    publish("@s/leaf", "2.1.3 root=1", "2.2.0");

    ask("root");

    assertThat(listings()).containsExactly("branch", "@s%2fleaf");
    assertThat(tarballs())
        .containsExactly(
            "root/-/root-1.1.0.tgz", "branch/-/branch-1.2.0.tgz", "@s/leaf/-/leaf-2.1.3.tgz");
    assertThat(guess("branch").negotiation()).isEqualTo(Client.NPM.listing);
    assertThat(guess("branch/-/branch-1.2.0.tgz").negotiation()).isEqualTo(Client.NPM.tarball);
    assertThat(guess("@s%2fleaf").namedBy()).isEqualTo(REGISTRY + "branch");
  }

  @Test
  void keepsCloseUnderAPresumedVersionUntilTheClientBearsItOut() {
    publish("root", "1.0.0", "2.0.0 a=1 b=1 c=1 d=1 e=1 f=1 g=1 h=1 i=1");
    publish("a", "1.0.0");
    publish("i", "1.0.0 deep=1");
    publish("deep", "1.0.0 deeper=1");

    ask("root");
    assertThat(listings()).containsExactly("a", "b", "c", "d", "e", "f");
    ask("a");
    assertThat(listings()).endsWith("f", "g", "h");
    ask("b", "c", "d", "e", "f", "g", "h", "i");
    assertThat(listings()).endsWith("i", "deep", "deeper");
    assertThat(tarballs()).isEmpty();
  }

  @Test
  void anUnforeseenListingRevealsAnOlderVersion() {
    publishThreeMajors();

    ask("root", "common", "legacy");
    assertThat(listings()).contains("more").doesNotContain("oldest");

    ask("more", "under", "under/-/under-1.0.0.tgz");
    assertThat(tarballs())
        .contains("common/-/common-2.0.0.tgz", "legacy/-/legacy-1.0.0.tgz")
        .noneMatch(url -> url.matches("root.*|modern.*|common-[13].*"));
  }

  @Test
  void aPackageOfTheProjectIsNotTakenForAnOlderVersionsDependency() {
    publishThreeMajors();

    ask("root", "legacy");

    assertThat(listings()).doesNotContain("more");
  }

  @Test
  void aVersionWhoseDependenciesWereNotAllAskedForGetsNoTarballs() {
    publish("root", "1.0.0 a=1", "2.0.0 a=2 b=1");
    publish("a", "1.0.0", "2.0.0");
    publish("b", "1.0.0");

    ask("root", "a", "root/-/root-0.0.1.tgz");

    assertThat(tarballs()).containsExactly("a/-/a-1.0.0.tgz");
  }

  @Test
  void aLockFileCostsNothingAndTeachesTheVersion() {
    publishThreeMajors();

    ask("root/-/root-2.0.0.tgz", "root/-/root-1.0.0.tgz");
    ask("root", new Negotiation(SHORT, "gzip,deflate"));
    assertThat(repository.guesses).as("even with an audit").isEmpty();

    begin(Client.NPM);
    ask("root");
    assertThat(listings()).containsExactly("common", "legacy", "more", "under");
  }

  @Test
  void aVersionInTheTreeIsUsedAgainButNotByLaterYarn() {
    publish("root", "1.0.0 a=1.0.0 b=1");
    publish("a", "1.0.0", "1.5.0");
    publish("b", "1.0.0 a=^1");

    ask("root");
    assertThat(tarballs()).contains("a/-/a-1.0.0.tgz").doesNotContain("a/-/a-1.5.0.tgz");

    begin(Client.YARN_4);
    ask("root");
    assertThat(tarballs()).contains("a/-/a-1.0.0.tgz", "a/-/a-1.5.0.tgz");
  }

  @Test
  void anOpenRangeGetsNoTarball() {
    publish("root", "1.0.0 any=* newer=>=1");
    publish("any", "1.0.0", "2.0.0");
    publish("newer", "1.0.0", "2.0.0");

    ask("root");

    assertThat(listings()).containsExactly("any", "newer");
    assertThat(tarballs()).containsExactly("root/-/root-1.0.0.tgz");
  }

  @Test
  void eachClientHasItsOwnWayWithPeersAndPlatforms() {
    publish(
        "root",
        """
        1.0.0 {'optionalDependencies':{'linux':'1','musl':'1','windows':'1'},
        'peerDependencies':{'host':'1','extra':'1'},
        'peerDependenciesMeta':{'extra':{'optional':true}}}""");
    publish("linux", "1.0.0 {'os':['!win32'],'cpu':'x64'}");
    publish("musl", "1.0.0 {'os':['linux'],'libc':['musl']}");
    publish("windows", "1.0.0 {'os':['win32']}");
    publish("extra", "1.0.0 unread=1 {'peerDependencies':{'second':'1'}}");

    ask("root", "extra");
    assertThat(listings()).containsOnly("host", "extra", "second", "linux", "musl", "windows");
    assertThat(tarballs()).containsOnly("root/-/root-1.0.0.tgz", "linux/-/linux-1.0.0.tgz");

    begin(Client.PNPM);
    ask("root");
    assertThat(listings()).containsOnly("host", "linux", "musl", "windows");
    assertThat(guess("host").negotiation()).isEqualTo(Client.PNPM.listing);
    assertThat(guess("linux").negotiation().accept()).isEqualTo("application/json; q=1.0, */*");

    begin(Client.YARN_1);
    ask("root");
    assertThat(listings()).containsOnly("linux", "musl", "windows");
    assertThat(tarballs()).hasSize(4);
    assertThat(guess("windows/-/windows-1.0.0.tgz").negotiation()).isEqualTo(client.tarball);

    begin(Client.YARN_4);
    ask("root");
    assertThat(tarballs()).containsOnly("root/-/root-1.0.0.tgz");
  }

  @Test
  void aBinaryIsFetchedOnlyUnderAKnownVersion() {
    publish("root", "1.0.0", "2.0.0 {'optionalDependencies':{'binary':'^1'}}");
    publish("binary", "1.0.0 {'cpu':['x64']}");
    publish("other", "1.0.0", "2.0.0");

    ask("root", "other", "binary", "other/-/other-2.0.0.tgz");

    assertThat(tarballs()).isEmpty();

    begin(Client.PNPM);
    ask("root", "root/-/root-2.0.0.tgz");
    assertThat(tarballs()).containsExactly("binary/-/binary-1.0.0.tgz");
  }

  @Test
  void pnpmsFirstTarballTellsTheVersion() {
    publishThreeMajors();
    publish("more", "1.0.0 @s/scoped=1");
    begin(Client.PNPM);

    ask("root", "root/-/root-2.0.0.tgz");

    assertThat(listings()).contains("legacy", "@s%2Fscoped");
    assertThat(tarballs())
        .containsOnly(
            "common/-/common-2.0.0.tgz", "legacy/-/legacy-1.0.0.tgz", "more/-/more-1.0.0.tgz");
    assertThat(guess("more/-/more-1.0.0.tgz").negotiation()).isEqualTo(Client.PNPM.tarball);
  }

  @Test
  void tarballsAreAskedForWhereTheClientAsksAndNotWhereTheListingSays() {
    String elsewhere = "https://elsewhere.test/";
    repository.serve(REGISTRY + "root", Listings.of(elsewhere, "root", "1.0.0 @s/a=1"));
    repository.serve(REGISTRY + "@s%2fa", Listings.of(elsewhere, "@s/a", "1.0.0"));
    begin(Client.YARN_4);

    ask("root", "@s%2fa");
    assertThat(tarballs()).isEmpty();
    ask("root/-/root-1.0.0.tgz");

    assertThat(tarballs()).containsExactly("@s%2fa/-/a-1.0.0.tgz");
  }

  @ParameterizedTest
  @ValueSource(strings = {"npm", "-/npm/v1/keys", "root?write=true", "root/-/other-1.0.0.tgz"})
  void whatIsNoPartOfAnInstallIsIgnored(String path) {
    repository.serve(REGISTRY + path, Listings.of(REGISTRY, "root", "1.0.0 a=1"));

    ask(path);

    assertThat(repository.guesses).isEmpty();
  }

  @Test
  void depthIsLimited() {
    IntStream.range(0, 100).forEach(i -> publish("p" + i, "1.0.0 p" + (i + 1) + "=1"));

    ask("p0");

    assertThat(listings()).hasSize(ListingForecast.MAX_DEPTH);
  }

  @Test
  void fanOutIsLimited() {
    publish("root", "1.0.0 " + needs("a", 2 * PackumentReader.MAX_MEMBERS));
    IntStream.range(0, 20).forEach(i -> publish("a" + i, "1.0.0 " + needs("b" + i + "-", 900)));

    ask("root");

    assertThat(listings())
        .hasSize(NpmRegistry.MAX_PACKAGES - 1)
        .doesNotContain("a" + PackumentReader.MAX_MEMBERS);
  }

  private static String needs(String prefix, int count) {
    return IntStream.range(0, count).mapToObj(i -> prefix + i + "=1").collect(joining(" "));
  }

  private void publishThreeMajors() {
    publish(
        "root",
        "1.0.0 common=1 legacy=1 oldest=1",
        "2.0.0 common=2 legacy=1 more=1",
        "3.0.0 common=3 modern=1");
    publish("common", "1.0.0", "2.0.0", "3.0.0");
    publish("legacy", "0.1.0", "1.0.0");
    publish("more", "1.0.0 under=1");
    publish("modern", "1.0.0");
    publish("under", "1.0.0");
  }

  private void publish(String name, String... releases) {
    repository.serve(REGISTRY + name.replace("/", "%2f"), Listings.of(REGISTRY, name, releases));
  }

  private void begin(Client next) {
    client = next;
    walk = repository.begin(new NpmEcosystem());
  }

  private void ask(String... paths) {
    for (String path : paths) {
      ask(path, path.endsWith(".tgz") ? client.tarball : client.listing);
    }
  }

  private void ask(String path, Negotiation negotiation) {
    repository.ask(
        walk,
        new PackageRequest(0, 1, REGISTRY + path, false, client.userAgent, negotiation, false));
  }

  private Guess guess(String path) {
    assertThat(repository.guesses).containsKey(REGISTRY + path);
    return repository.guesses.get(REGISTRY + path);
  }

  private List<String> listings() {
    return guessed(false);
  }

  private List<String> tarballs() {
    return guessed(true);
  }

  private List<String> guessed(boolean tarballs) {
    return repository.guesses.keySet().stream()
        .filter(url -> url.endsWith(".tgz") == tarballs)
        .map(url -> url.replace(REGISTRY, ""))
        .toList();
  }
}
