package io.forefetch.it.clients;

import static io.forefetch.it.clients.World.write;
import static io.forefetch.it.harness.Testbed.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.forefetch.it.harness.Nginx;
import io.forefetch.it.harness.Testbed;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** What is prefetched from one POM is what Maven goes on to ask for. */
class MavenPrefetchIT {
  private static final String GROUP = "test.other";
  private static final String NAME = "<groupId>" + GROUP + "</groupId><artifactId>%s</artifactId>";
  private static final String NEEDS =
      "<dependencies><dependency>" + NAME + "<version>%s</version></dependency></dependencies>";

  /** Three POMs, two jars, and a checksum for each. */
  private static final int FILES = 10;

  @RegisterExtension final Testbed bed = new Testbed();

  @Test
  void mavenFindsItsTreeStored() throws IOException {
    World world = new World(bed, Maven.CENTRAL);
    Maven maven = new Maven(world, "3.9");
    Matrix matrix = PublicHosts.matrix(world, maven);
    Path repository = matrix.repository();
    String parent = "<parent>" + NAME.formatted("parent") + "<version>1.0</version></parent>";
    String properties = "<packaging>pom</packaging><properties><v>3.0</v></properties>";
    for (String version : List.of("2.0", "2.1")) {
      maven.release(
          repository, Maven.GROUP, "greeting", version, "hi", NEEDS.formatted("a", "1.0"));
    }
    maven.release(repository, GROUP, "a", "1.0", "hi", parent + NEEDS.formatted("b", "${v}"));
    maven.release(repository, GROUP, "parent", "1.0", "hi", properties);
    maven.release(repository, GROUP, "b", "3.0", "hi", "");

    // A wrong checksum stops Maven at the first POM, so that it does not race the proxy.
    write(
        repository.resolve("maven2/test/example/greeting/2.0/greeting-2.0.pom.sha1"),
        "0".repeat(40));
    assertThatThrownBy(() -> matrix.install(maven.wanting("2.0")))
        .hasMessageContaining("Checksum validation failed");
    eventually(() -> assertThat(requestsBelow(matrix)).hasSize(FILES));

    assertThat(matrix.install(maven.wanting("2.1"))).isEqualTo("hi");
    assertThat(requestsBelow(matrix)).hasSize(FILES).allMatch(Nginx.Request::isPrefetch);
    String used = "forefetch_prefetch_used_total{source=\"packages\"}";
    eventually(() -> assertThat(matrix.proxy().metric(used)).isGreaterThanOrEqualTo(FILES));
  }

  private static List<Nginx.Request> requestsBelow(Matrix matrix) {
    return matrix.origin().requests().stream()
        .filter(request -> request.target().startsWith("/maven2/test/other/"))
        .toList();
  }
}
