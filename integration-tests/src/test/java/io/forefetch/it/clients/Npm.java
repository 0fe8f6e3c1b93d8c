package io.forefetch.it.clients;

import static io.forefetch.it.clients.World.write;

import io.forefetch.it.harness.Forefetch;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/**
 * The public registry is behind Cloudflare and gives lifetimes. Others give none, and the one on
 * {@link World#HOST} is behind an AWS load balancer.
 *
 * @param host null for the client's default
 * @param token null unless the client has logged in
 */
record Npm(
    World world, NpmClient client, String name, @Nullable String host, @Nullable String token)
    implements Ecosystem {
  static final String[] HOSTS = {"registry.npmjs.org", "registry.yarnpkg.com"};

  private static final String DIRECTIVES =
      """
      set $cookie "";
      set $listing "";
      set $tarball "";
      set $age "";
      if ($host ~ ^registry) {
        set $cookie "__cf_bm=$request_id; path=/; HttpOnly; Secure; SameSite=None";
        set $listing "public, max-age=300";
        set $tarball "public, immutable, max-age=31557600";
        set $age 1644;
      }
      if ($host = repo.example.test) { set $cookie "AWSALB=$request_id; Path=/"; }
      location = /%s {
        if ($request_method = PUT) { rewrite ^ /upload break; }
        if ($http_accept ~ install-v1) { rewrite ^ /listing.short break; }
        rewrite ^ /listing.full break;
        dav_methods PUT;
        types { application/vnd.npm.install-v1+json short; application/json full; }
        gzip on;
        gzip_proxied any;
        gzip_types *;
        add_header Cache-Control $listing;
        add_header Vary "accept-encoding, accept";
        add_header Set-Cookie $cookie;
        add_header Age $age;
      }
      location ~ \\.tgz$ {
        add_header Cache-Control $tarball;
        add_header Vary Accept-Encoding;
        add_header Set-Cookie $cookie;
        add_header Age $age;
      }
      """;
  private static final String LISTING =
      """
      {"name": "%s", "dist-tags": {"latest": "%s"}, %s,
       "versions": {"%2$s": {"name": "%1$s", "version": "%2$s",
         "dist": {"tarball": "https://%s/%s", "shasum": "%s", "integrity": "sha512-%s"}}}}
      """;

  /** Some clients pass over a version that is too young. */
  private static final String PUBLISHED = "\"2020-01-01T00:00:00.000Z\"";

  private static final String YARN_4_SETTINGS =
      """
      httpsProxy: "%s"
      httpRetry: 0
      enableTelemetry: false
      nodeLinker: node-modules
      """;

  /** A scoped package, whose name has an escaped slash in its URL, from the default registry. */
  Npm(World world, NpmClient client) {
    this(world, client, "@example/greeting", null, null);
  }

  Npm unscoped() {
    return new Npm(world, client, "greeting", host, token);
  }

  Npm at(String registry) {
    return new Npm(world, client, name, registry, token);
  }

  Npm loggedIn() {
    return new Npm(world, client, name, host, "secret");
  }

  String tarball(String version) {
    return name + "/-/greeting-" + version + ".tgz";
  }

  @Override
  public String directives() {
    return DIRECTIVES.formatted(name);
  }

  @Override
  public void publish(Path repository, String version, String text) throws IOException {
    Archives.tarGz(
        world,
        repository.resolve(tarball(version)),
        Map.of("package/package.json", manifest(version), "package/greeting", text));
    list(repository, version);
  }

  @Override
  public String install(Path home, Forefetch proxy, Path authority) throws IOException {
    write(home.resolve("package.json"), "{}");
    run(home, proxy, authority, client.command(), name);
    return Files.readString(home.resolve("node_modules/" + name + "/greeting"));
  }

  /** Adds the package to a project, and so writes a lock file. */
  void lock(Path project, Matrix matrix, String... options) throws IOException {
    write(project.resolve("package.json"), "{}");
    List<String> command = Stream.concat(client.command().stream(), Stream.of(options)).toList();
    run(project, matrix.proxy(), matrix.authority(), command, name);
  }

  /** Installs just what the project's lock file says. */
  String installLocked(Path project, Matrix matrix) throws IOException {
    List<String> words = client.lockedCommand();
    int last = words.size() - 1;
    run(project, matrix.proxy(), matrix.authority(), words.subList(0, last), words.get(last));
    return Files.readString(project.resolve("node_modules/" + name + "/greeting"));
  }

  @Override
  public boolean isArtifact(String target) {
    return target.endsWith(".tgz");
  }

  /** Runs npm publish through the proxy, and does with the upload what a registry does. */
  void upload(Matrix matrix, String version, String text) throws IOException {
    Path project = world.newDirectory("publisher");
    write(project.resolve("package.json"), manifest(version));
    write(project.resolve("greeting"), text);
    run(project, matrix.proxy(), matrix.authority(), List.of("npm"), "publish");

    JsonNode upload = JsonMapper.shared().readTree(matrix.repository().resolve("upload"));
    Files.write(
        matrix.repository().resolve(tarball(version)),
        upload.required("_attachments").iterator().next().required("data").binaryValue());
    list(matrix.repository(), version);
  }

  private void list(Path repository, String version) throws IOException {
    Path tarball = repository.resolve(tarball(version));
    String sha1 = Archives.digest("SHA-1", tarball);
    byte[] sha512 = HexFormat.of().parseHex(Archives.digest("SHA-512", tarball));
    Map<String, String> times =
        Map.of(
            "listing.short",
            "\"modified\": " + PUBLISHED,
            "listing.full",
            "\"time\": {\"%s\": %s}".formatted(version, PUBLISHED));
    for (Map.Entry<String, String> form : times.entrySet()) {
      Indexes.write(
          repository.resolve(form.getKey()),
          LISTING.formatted(
              name,
              version,
              form.getValue(),
              registry(),
              tarball(version),
              sha1,
              Base64.getEncoder().encodeToString(sha512)));
    }
  }

  void run(Path project, Forefetch proxy, Path authority, List<String> command, String last)
      throws IOException {
    String npmSettings = "https-proxy=%s\nfetch-retries=0\n".formatted(World.address(proxy));
    String yarnSettings = YARN_4_SETTINGS.formatted(World.address(proxy));
    if (client == NpmClient.YARN_1) {
      // It reads the machine's npm settings too, where a cafile would hide NODE_EXTRA_CA_CERTS.
      npmSettings += "cafile=" + authority + "\n";
    }
    if (host != null) {
      npmSettings += "registry=https://%s/\n".formatted(host);
      yarnSettings += "npmRegistryServer: https://%s\n".formatted(host);
    }
    if (token != null) {
      npmSettings += "//%s/:_authToken=%s\n".formatted(registry(), token);
    }
    write(project.resolve(".npmrc"), npmSettings);
    if (client == NpmClient.YARN_4) {
      write(project.resolve(".yarnrc.yml"), yarnSettings);
    }
    world.runClient(
        project,
        Map.of(
            "NODE_EXTRA_CA_CERTS",
            authority.toString(),
            // As root, Yarn 1 ignores HOME.
            "YARN_CACHE_FOLDER",
            project.resolve(".yarn-cache").toString(),
            "npm_config_globalconfig",
            write(project.resolve(".global"), "").toString()),
        command.get(0),
        Stream.concat(command.stream().skip(1), Stream.of(last)).toArray(String[]::new));
  }

  private String registry() {
    return host == null ? HOSTS[0] : host;
  }

  private String manifest(String version) {
    return "{\"name\": \"%s\", \"version\": \"%s\", \"files\": [\"greeting\"]}"
        .formatted(name, version);
  }
}
