package io.forefetch.it.clients;

import static io.forefetch.it.clients.World.write;
import static java.nio.file.StandardOpenOption.APPEND;
import static java.nio.file.StandardOpenOption.CREATE;

import io.forefetch.it.harness.Forefetch;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;

/** The go command with its default module proxy, checking what it gets against the database. */
record Go(World world, GoChecksums checksums, String query) implements Ecosystem {
  static final String PROXY = "proxy.golang.org";
  static final String STORAGE = "storage.googleapis.com";

  private static final String MODULE = "example.test/words/greeting";

  /** Archives lie in a bucket behind a signed URL, where by default they are called private. */
  @Override
  public String directives() {
    return """
        rewrite ^ /$host$uri;
        default_type "text/plain; charset=UTF-8";
        add_header Cache-Control "public, max-age=1800" always;
        location ~ ^/proxy.golang.org/(.*\\.zip)$ {
          add_header Cache-Control "public, max-age=10800";
          return 302 https://storage.googleapis.com/modules/$1?Signature=$request_id;
        }
        location /storage.googleapis.com/ {
          default_type application/zip;
          add_header Cache-Control "private, max-age=0";
          if ($arg_Signature = "") { return 403; }
        }
        """;
  }

  /** The branch main moves to the new version too. */
  @Override
  public void publish(Path repository, String version, String text) throws IOException {
    String tag = "v" + version;
    String goMod = "module " + MODULE + "\n\ngo 1.19\n";
    String info = "{\"Version\":\"" + tag + "\",\"Time\":\"2024-01-01T00:00:00Z\"}";
    Path versions = repository.resolve(PROXY + "/" + MODULE + "/@v");
    write(versions.resolve(tag + ".mod"), goMod);
    write(versions.resolve(tag + ".info"), info);
    write(versions.resolve("main.info"), info);
    Files.writeString(versions.resolve("list"), tag + "\n", CREATE, APPEND);

    String top = MODULE + "@" + tag + "/";
    Map<String, String> files =
        Map.of(
            top + "go.mod",
            goMod,
            top + "greeting.go",
            "package greeting\n",
            top + Greeting.FILE,
            text);
    Archives.zip(repository.resolve(STORAGE + "/modules/" + MODULE + "/@v/" + tag + ".zip"), files);
    checksums.add(repository.resolve(GoChecksums.HOST), MODULE, tag, goMod, files);
  }

  @Override
  public String install(Path home, Forefetch proxy, Path authority) throws IOException {
    write(home.resolve("project/go.mod"), "module project\n\ngo 1.19\n");
    run(home, proxy, authority, "get", MODULE + "@" + query);
    return Greeting.under(home);
  }

  void run(Path home, Forefetch proxy, Path authority, String... arguments) throws IOException {
    write(home.resolve(".config/go/telemetry/mode"), "off");
    world.runClient(
        home.resolve("project"),
        Map.of(
            "HOME", home.toString(),
            "TMPDIR", home.toString(),
            "HTTPS_PROXY", World.address(proxy),
            "SSL_CERT_FILE", authority.toString(),
            "GOSUMDB", checksums.verifierKey(),
            "GOFLAGS", "-modcacherw"),
        "go",
        arguments);
  }

  @Override
  public boolean isArtifact(String target) {
    return target.contains(".zip") || target.endsWith(".mod");
  }
}
