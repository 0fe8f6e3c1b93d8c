package io.forefetch.packages;

import static org.assertj.core.api.Assertions.assertThat;

import io.forefetch.packages.api.Ecosystem;
import io.forefetch.packages.api.Negotiation;
import io.forefetch.packages.api.PackageRequest;
import io.forefetch.packages.cargo.CargoEcosystem;
import io.forefetch.packages.maven.MavenEcosystem;
import java.util.Map;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Each is a few kilobytes when compressed, and would take much heap or time to read whole. */
class OutsizedDocumentsTest {
  private static final String POM = "http://repo.test/m2/g/a/1.0/a-1.0.pom";
  private static final String MAVEN = "Apache-Maven/3.9.16";

  private static boolean namesItsDependency(
      Ecosystem ecosystem, String userAgent, String url, Map<String, String> documents) {
    FakeRepository repository = new FakeRepository();
    documents.forEach(repository::serve);
    repository.ask(
        repository.begin(ecosystem),
        new PackageRequest(0, 0, url, false, userAgent, new Negotiation(null, null), false));
    return repository.guesses.keySet().stream().anyMatch(guess -> guess.contains("/needed"));
  }

  private static String pomWith(String content) {
    return "<project><groupId>g</groupId><artifactId>a</artifactId><version>1.0</version>"
        + content
        + "</project>";
  }

  @ParameterizedTest
  @CsvSource({"1000, 100, true", "100000, 1, false", "1, 1000, false"})
  void aPom(int elements, int plugins, boolean read) {
    String pom =
        pomWith(
            "<dependencies><dependency><groupId>g</groupId><artifactId>needed</artifactId><version>1.0</version></dependency></dependencies>"
                + "<build><plugins><plugin><configuration>"
                + "<a/>".repeat(elements)
                + "</configuration></plugin>"
                + "<plugin/>".repeat(plugins)
                + "</plugins></build>");
    assertThat(namesItsDependency(new MavenEcosystem(), MAVEN, POM, Map.of(POM, pom)))
        .isEqualTo(read);
  }

  @ParameterizedTest
  @CsvSource({"100, true", "100000, false"})
  void aGradleModule(int elements, boolean read) {
    String module =
        "{\"x\":["
            + "{\"a\":0},".repeat(elements)
            + "0],\"variants\":[{\"dependencies\":[{\"group\":\"g\",\"module\":\"needed\",\"version\":{\"requires\":\"1.0\"}}]}]}";
    Map<String, String> documents =
        Map.of(
            POM,
            pomWith("<!-- published-with-gradle-metadata -->"),
            POM.replace(".pom", ".module"),
            module);
    assertThat(namesItsDependency(new MavenEcosystem(), "Gradle/9.3.1", POM, documents))
        .isEqualTo(read);
  }

  @ParameterizedTest
  @CsvSource({"10, true", "1100, false"})
  void aCratesLine(int kilobytes, boolean read) {
    String url = "http://repo.test/ro/ot/root";
    String line =
        "{\"x\":["
            + ("\"" + "x".repeat(1024) + "\",").repeat(kilobytes)
            + "0],\"name\":\"root\",\"vers\":\"1.0.0\",\"deps\":[{\"name\":\"needed\",\"req\":\"1\"}]}\n";
    assertThat(namesItsDependency(new CargoEcosystem(), "cargo/1.95.0", url, Map.of(url, line)))
        .isEqualTo(read);
  }
}
