package io.forefetch.it.clients;

import static io.forefetch.it.clients.World.write;
import static io.forefetch.it.harness.Testbed.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.forefetch.it.harness.Forefetch;
import io.forefetch.it.harness.Nginx;
import io.forefetch.it.harness.Testbed;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** What is prefetched from one listing is what the real clients go on to ask for. */
class NpmTreeIT {
  @RegisterExtension final Testbed bed = new Testbed();

  @Test
  void npmFindsItsTreeStored() throws IOException {
    findsItsTreeStored(NpmClient.NPM);
  }

  @Tag(Matrix.TAG)
  @ParameterizedTest
  @EnumSource(names = {"PNPM_10", "PNPM_12", "YARN_1", "YARN_4"})
  void findsItsTreeStored(NpmClient client) throws IOException {
    World world = new World(bed, Npm.HOSTS);
    Tree tree = new Tree(new Npm(world, client).at(World.HOST), client.command(), "1");
    // The preset cannot be sure that what later Yarn asks of a private host is a listing.
    String rules =
        client == NpmClient.YARN_4 ? "[{match: %s, prefetch: true}]".formatted(World.HOST) : "[]";
    Matrix matrix = new Matrix(world, tree, PublicHosts.PRESETS, "rules: " + rules);
    List<String> below = new ArrayList<>(List.of("/@tree/branch", "/@tree/leaf"));
    // pnpm's tarballs follow only its own first one.
    if (!client.name().startsWith("PNPM")) {
      below.addAll(List.of("/" + Tree.tarball("branch"), "/" + Tree.tarball("leaf")));
    }

    // There is no such version, so the client stops at the first listing.
    assertThatThrownBy(() -> matrix.install(new Tree(tree.npm(), tree.command(), "9")))
        .hasMessageContaining("@tree/root");
    eventually(() -> assertThat(targets(matrix)).containsAll(below));

    assertThat(matrix.install()).isEqualTo(Matrix.TEXT);
    assertThat(targets(matrix)).hasSize(6).doesNotHaveDuplicates();
  }

  private static List<String> targets(Matrix matrix) {
    return matrix.origin().requests().stream()
        .map(Nginx.Request::target)
        .filter(target -> target.startsWith("/@tree"))
        .map(target -> target.replaceAll("%2[fF]", "/"))
        .toList();
  }

  /** A root that needs a branch, which may have a leaf. */
  private record Tree(Npm npm, List<String> command, String range) implements Ecosystem {
    private static final Map<String, String> NEEDS =
        Map.of(
            "root", "\"dependencies\": {\"@tree/branch\": \"^1.0.0\"}",
            "branch", "\"optionalDependencies\": {\"@tree/leaf\": \"1.x\"}",
            "leaf", "\"dependencies\": {}");
    private static final String LISTING =
        """
        {"name": "@tree/%s", "dist-tags": {"latest": "1.0.0"},
         "time": {"1.0.0": "2020-01-01T00:00:00.000Z"}, "modified": "2020-01-01T00:00:00.000Z",
         "versions": {"1.0.0": {%s, "dist": {"tarball": "https://%s/%s", "shasum": "%s"}}}}
        """;

    static String tarball(String name) {
      return "@tree/%s/-/%1$s-1.0.0.tgz".formatted(name);
    }

    @Override
    public String directives() {
      return "location ~ ^/@tree/(\\w+)$ { default_type application/json; try_files /$1 =404; }";
    }

    @Override
    public void publish(Path repository, String version, String text) throws IOException {
      for (String name : NEEDS.keySet()) {
        String manifest =
            "\"name\": \"@tree/%s\", \"version\": \"1.0.0\", %s".formatted(name, NEEDS.get(name));
        Path tarball = repository.resolve(tarball(name));
        Archives.tarGz(
            npm.world(),
            tarball,
            Map.of("package/package.json", "{" + manifest + "}", "package/greeting", text));
        String sha1 = Archives.digest("SHA-1", tarball);
        write(
            repository.resolve(name),
            LISTING.formatted(name, manifest, World.HOST, tarball(name), sha1));
      }
    }

    @Override
    public String install(Path home, Forefetch proxy, Path authority) throws IOException {
      write(home.resolve("package.json"), "{}");
      npm.run(home, proxy, authority, command, "@tree/root@^" + range);
      return Files.readString(home.resolve("node_modules/@tree/root/greeting"));
    }

    @Override
    public boolean isArtifact(String target) {
      return target.endsWith(".tgz");
    }
  }
}
