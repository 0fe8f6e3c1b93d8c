package io.forefetch.packages.go;

import static org.assertj.core.api.Assertions.assertThat;

import io.forefetch.packages.FakeRepository;
import io.forefetch.packages.api.Negotiation;
import io.forefetch.packages.api.PackageRequest;
import io.forefetch.packages.api.Walk;
import java.util.List;
import org.junit.jupiter.api.Test;

class GoWalkTest {
  private static final String ROOT = "https://proxy.test/example.test/";

  @Test
  void anArchiveBringsItsModuleFile() {
    assertThat(guessesAfter("a/@v/v1.0.0.zip")).containsExactly("a/@v/v1.0.0.mod");
  }

  @Test
  void theFirstInfoBringsItsArchiveAndTheInfoOfEachModulesHighestVersion() {
    assertThat(
            guessesAfter(
                "b/@v/v1.9.0.mod",
                "b/@v/v1.10.0.mod",
                "b/@v/v1.10.0-0.20240101000000-abcdef.mod",
                "a/@v/v1.0.0.mod",
                "a/@v/v1.0.0.info"))
        .containsExactly("b/@v/v1.10.0.info", "a/@v/v1.0.0.info", "a/@v/v1.0.0.zip");
  }

  @Test
  void lookingUpVersionsBringsNothing() {
    assertThat(guessesAfter("b/@v/v1.0.0.mod", "a/@v/list", "a/@v/v1.0.0.info", "b/@v/main.info"))
        .isEmpty();
  }

  private static List<String> guessesAfter(String... paths) {
    FakeRepository repository = new FakeRepository();
    Walk walk = repository.begin(new GoEcosystem());
    Negotiation manner = new Negotiation(null, "gzip");
    for (String path : paths) {
      repository.ask(
          walk, new PackageRequest(0, 1, ROOT + path, false, "Go-http-client/1.1", manner, false));
    }
    return repository.guesses.keySet().stream().map(url -> url.replace(ROOT, "")).toList();
  }
}
