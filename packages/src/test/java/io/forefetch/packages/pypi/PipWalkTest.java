package io.forefetch.packages.pypi;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.forefetch.packages.FakeRepository;
import io.forefetch.packages.api.Guess;
import io.forefetch.packages.api.Negotiation;
import io.forefetch.packages.api.PackageRequest;
import io.forefetch.packages.api.Walk;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class PipWalkTest {
  static final String PIP =
      """
      pip/26.2 {"ci":null,"cpu":"x86_64","python":"3.11.7","system":{"name":"Linux"},\
      "distro":{"libc":{"lib":"glibc","version":"2.36"},"version":"14.2"},\
      "implementation":{"name":"CPython","version":"3.11.7"}}\
      """;
  private static final Negotiation FOR_PAGES = new Negotiation("text/html", "gzip");

  private final FakeRepository repository = new FakeRepository();
  private final Map<String, String> pages = new HashMap<>();
  private Walk walk = repository.begin(new PypiEcosystem());
  private boolean validates;

  @Test
  void followsRequirementsThatApplyAndTakesAWheelOnceItsMetadataIsAskedFor() {
    publish("a", "1", "B[fast]<2", "old; python_version < '3.9'", "test; extra == 'test'");
    publish("b", "1", "c; extra == 'fast'", "a");
    publish("b", "2");
    publish("c", "1");
    ask(page("a"));
    assertThat(repository.guesses.keySet())
        .containsExactly(
            metadata("a", "1"), page("b"), metadata("b", "1"), page("c"), metadata("c", "1"));
    assertThat(repository.guesses)
        .containsEntry(
            page("b"), new Guess(page("b"), FOR_PAGES, "pip page", metadata("a", "1"), 0.9, 0));
    ask(metadata("b", "1"));
    assertThat(guessed("pip wheel")).containsExactly(wheel("b", "1"));
  }

  @Test
  void passesOverWhatPipWould() {
    publish("a", "1", "b==2", "c>=2rc1", "d");
    list("a", wheel("a", "2"), "data-yanked");
    list("a", wheel("a", "3"), "data-requires-python='&gt;=3.12'");
    publish("a", "4rc1");
    list("b", wheel("b", "2"), "data-yanked data-core-metadata");
    publish("c", "2");
    publish("c", "3rc1");
    publish("d", "1");
    list("d", "d-2.tar.gz", "");
    ask(page("a"));
    assertThat(guessed("pip newest metadata")).containsExactly(metadata("a", "1"));
    assertThat(guessed("pip pinned metadata")).containsExactly(metadata("b", "2"));
    assertThat(guessed("pip required metadata")).containsExactly(metadata("c", "3rc1"));
  }

  @Test
  void withoutMetadataTheWheelItselfIsGuessedButNotAnotherProjects() {
    list("a", wheel("a", "1"), "");
    list("b", wheel("other", "1"), "");
    ask(page("a"), page("b"));
    assertThat(repository.guesses).containsOnlyKeys(wheel("a", "1"));
  }

  @Test
  void aLaterRequirementChangesTheChoice() {
    publish("a", "1", "b", "c");
    publish("b", "1");
    publish("b", "2");
    publish("c", "1", "b!=2");
    ask(page("a"));
    assertThat(repository.guesses).containsKeys(metadata("b", "2"), metadata("b", "1"));
  }

  @Test
  void followsAClientThatPinsAndStopsGuessingItsVersions() {
    publish("a", "1", "c");
    publish("a", "2");
    publish("b", "2");
    ask(page("a"), metadata("a", "1"), page("b"));
    assertThat(repository.guesses).containsOnlyKeys(metadata("a", "2"), wheel("a", "1"), page("c"));
  }

  @Test
  void takesFewWheelsOfAProjectThatPipBacktracksThrough() {
    ask(page("a"));
    IntStream.range(0, 10).forEach(version -> ask(metadata("a", Integer.toString(version))));
    assertThat(guessed("pip wheel")).hasSize(1);
    assertThat(guessed("pip wheel after backtracking")).hasSize(2);
  }

  @Test
  void aClientThatValidatesGetsTwoPagesInThreeAndNoneASecondTime() {
    validates = true;
    publish("a", "1", "b", "c", "d", "e", "f");
    Stream.of("b", "c", "d", "e", "f").forEach(name -> publish(name, "1"));
    ask(page("a"));
    assertThat(guessed("pip page")).containsExactly(page("f"), page("e"), page("d"), page("c"));
    ask(page("b"));
    assertThat(repository.guesses).containsKey(metadata("b", "1"));
    walk = repository.begin(new PypiEcosystem());
    ask(page("a"));
    assertThat(guessed("pip page")).isEmpty();
  }

  @Test
  void anEndlessChainEnds() {
    for (int i = 0; i < PipWalk.MAX_PROJECTS + 9; i++) {
      publish("p" + i, "1", "p" + (i + 1));
    }
    ask(page("p0"));
    assertThat(guessed("pip page")).hasSize(PipWalk.MAX_PROJECTS - 1);
  }

  @Test
  void guessesNothingForAClientThatDescribesNoPython() {
    publish("a", "1");
    repository.ask(walk, new PackageRequest(0, 1, page("a"), false, "pip/1 {", FOR_PAGES, false));
    assertThat(repository.guesses).isEmpty();
  }

  private void publish(String name, String version, String... requirements) {
    list(name, wheel(name, version), "data-core-metadata");
    repository.serve(
        metadata(name, version),
        Stream.of(requirements).map(each -> "Requires-Dist: " + each).collect(joining("\n")));
  }

  private void list(String name, String url, String attributes) {
    String anchor = "<a href='%s' %s>".formatted(url, attributes);
    repository.serve(page(name), pages.merge(name, anchor, String::concat));
  }

  private void ask(String... urls) {
    for (String url : urls) {
      repository.ask(walk, new PackageRequest(0, 1, url, false, PIP, FOR_PAGES, validates));
    }
  }

  private List<String> guessed(String kind) {
    return repository.guesses.values().stream()
        .filter(guess -> guess.kind().equals(kind))
        .map(Guess::url)
        .toList();
  }

  private static String page(String name) {
    return "https://index.test/simple/" + name + "/";
  }

  private static String wheel(String name, String version) {
    return "https://files.test/" + name + "-" + version + "-py3-none-any.whl";
  }

  private static String metadata(String name, String version) {
    return wheel(name, version) + ".metadata";
  }
}
