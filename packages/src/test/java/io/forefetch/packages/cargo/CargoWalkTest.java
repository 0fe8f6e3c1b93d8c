package io.forefetch.packages.cargo;

import static org.assertj.core.api.Assertions.assertThat;

import io.forefetch.packages.FakeRepository;
import io.forefetch.packages.api.Negotiation;
import io.forefetch.packages.api.PackageRequest;
import io.forefetch.packages.api.Walk;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.Chars;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.StringLength;
import org.junit.jupiter.api.Test;

class CargoWalkTest {
  private static final String INDEX = "https://index.test/";
  private static final String CRATES = "https://static.test/crates/";
  private static final String TOP =
      """
      {"name":"top","vers":"1.0.0","deps":[{"name":"alias","package":"Serde","req":"^0.9"},\
      {"name":"w","req":"^1","target":"cfg(windows)"},{"name":"o","req":"^1","optional":true},\
      {"name":"d","kind":"dev"},{"name":"r","registry":"other"},{"name":"../x"}]}
      {"name":"top","vers":"1.0.1","yanked":true}
      {"name":"top","vers":"2.0.0-rc.1"}
      """;

  private final FakeRepository repository = new FakeRepository();
  private Walk walk = repository.begin(new CargoEcosystem());

  CargoWalkTest() {
    repository.serve(INDEX + "3/t/top", TOP);
    repository.serve(INDEX + "1/w", release("w", "1.0.0", "top"));
    repository.serve(
        INDEX + "se/rd/serde", release("Serde", "0.9.1", "ab") + release("Serde", "1.0.0", "cd"));
  }

  @Test
  void followsWhatIsNotOptionalInTheSeriesThatIsRequired() {
    ask(INDEX + "3/t/top");
    assertThat(repository.guesses)
        .containsOnlyKeys(INDEX + "se/rd/serde", INDEX + "1/w", INDEX + "2/ab", INDEX + "3/t/top");
  }

  @Test
  void fetchesCratesForAllTargetsOnceTheClientHasShownThatItTakesTheNewest() {
    ask(INDEX + "3/t/top");
    ask(CRATES + "Serde/0.9.0/download");
    for (int i = 0; i < 12; i++) {
      assertThat(repository.guesses.keySet()).noneMatch(url -> url.startsWith(CRATES));
      repository.serve(INDEX + "3/n/n" + (10 + i), release("n" + (10 + i), "1.0.0", "top"));
      ask(INDEX + "3/n/n" + (10 + i));
      ask(CRATES + "n" + (10 + i) + "/1.0.0/download");
    }
    assertThat(repository.guesses)
        .containsKeys(CRATES + "top/1.0.0/download", CRATES + "Serde/0.9.1/download")
        .doesNotContainKey(CRATES + "w/1.0.0/download");
  }

  @Property(seed = "1", tries = 500)
  void aDamagedIndexNamesOnlyFilesOfTheIndex(
      @ForAll @IntRange(max = 250) int at,
      @ForAll @IntRange(max = 8) int cut,
      @ForAll @StringLength(max = 3) @Chars({'"', '{', ']', '.', '/', '\n', 'a'}) String inserted) {
    repository.serve(
        INDEX + "3/t/top", new StringBuilder(TOP).replace(at, at + cut, inserted).toString());
    walk = repository.begin(new CargoEcosystem());
    ask(INDEX + "3/t/top");
    assertThat(repository.guesses.keySet()).allMatch(url -> url.matches(INDEX + "\\w[\\w/]+"));
  }

  private void ask(String url) {
    repository.ask(
        walk,
        new PackageRequest(0, 1, url, false, "cargo/1.95.0", new Negotiation(null, null), false));
  }

  private static String release(String name, String version, String dependency) {
    return "{\"name\":\"%s\",\"vers\":\"%s\",\"deps\":[{\"name\":\"%s\",\"req\":\"^1\"}]}\n"
        .formatted(name, version, dependency);
  }
}
