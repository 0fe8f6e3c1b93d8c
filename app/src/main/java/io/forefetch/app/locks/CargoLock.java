package io.forefetch.app.locks;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.forefetch.packages.api.Fetcher;
import io.forefetch.packages.api.Negotiation;
import io.forefetch.packages.api.Parsed;
import io.forefetch.packages.api.Parser;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;

/** Cargo.lock. cargo reads each crate's file in the index, even with all versions locked. */
final class CargoLock {
  static final String CRATES_IO = "https://index.crates.io/";

  private static final Set<String> DEFAULT_SOURCES =
      Set.of("registry+https://github.com/rust-lang/crates.io-index", "sparse+" + CRATES_IO);
  private static final Set<String> KEYS =
      Set.of("name", "version", "source", "checksum", "dependencies", "replace");
  private static final String SPARSE = "sparse+";
  private static final Pattern NAME = Pattern.compile("[\\w-]++");
  private static final Pattern VERSION = Pattern.compile("\\d++\\.\\d++\\.\\d[\\w.+-]*+");
  private static final Pattern MARKER =
      Pattern.compile("\\{(?:crate|version|prefix|lowerprefix|sha256-checksum)}");
  private static final Negotiation INDEX_FILE = new Negotiation("text/plain", "deflate, gzip");
  private static final int MAX_CONFIG_BYTES = 64 << 10;

  private static final Parser<DownloadTemplate> CONFIG =
      (url, type, body) -> {
        String json = new String(body.readNBytes(MAX_CONFIG_BYTES), UTF_8);
        return new DownloadTemplate(LockSyntax.json(json).get("").required("dl"));
      };

  private record LockedCrate(String name, String version, String checksum) {
    String prefix() {
      return switch (name.length()) {
        case 1, 2 -> String.valueOf(name.length());
        case 3 -> "3/" + name.charAt(0);
        default -> name.substring(0, 2) + "/" + name.substring(2, 4);
      };
    }
  }

  private record DownloadTemplate(String text) implements Parsed {
    String urlOf(LockedCrate crate) {
      return (MARKER.matcher(text).find() ? text : text + "/{crate}/{version}/download")
          .replace("{crate}", crate.name())
          .replace("{version}", crate.version())
          .replace("{prefix}", crate.prefix())
          .replace("{lowerprefix}", crate.prefix().toLowerCase(Locale.ROOT))
          .replace("{sha256-checksum}", crate.checksum());
    }

    @Override
    public int weightBytes() {
      return text.length();
    }
  }

  private CargoLock() {}

  static LockedPackages read(String text, String source, String root) throws IOException {
    LockedPackages packages = new LockedPackages(source, "cargo/1 Forefetch");
    Map<String, List<LockedCrate>> byIndex = new LinkedHashMap<>();
    LockNode lock = LockSyntax.cargo(text);
    LockNode oldChecksums = lock.get("metadata");
    for (LockNode entry : lock.children()) {
      if (!entry.key().equals("package")) {
        continue;
      }
      if (!entry.children().stream().allMatch(child -> KEYS.contains(child.key()))) {
        throw LockNode.malformed(entry.line(), "This entry is not as cargo writes it.");
      }
      String name = entry.required("name");
      String version = entry.required("version");
      String from = entry.text("source");
      if (from.isEmpty()) {
        packages.skipLocal(entry.line(), name);
      } else if (from.startsWith("git+")) {
        packages.skipGit(entry.line(), name);
      } else if (!DEFAULT_SOURCES.contains(from) && !from.startsWith(SPARSE)) {
        packages.skip(entry.line(), name, "is in a registry whose index is in git");
      } else if (!NAME.matcher(name).matches() || !VERSION.matcher(version).matches()) {
        packages.problem(entry.line(), "This is not a crate's name and version.");
      } else {
        String index = DEFAULT_SOURCES.contains(from) ? root : from.substring(SPARSE.length());
        String checksum = oldChecksums.line() > 0 ? "" : entry.required("checksum");
        byIndex
            .computeIfAbsent(index.endsWith("/") ? index : index + "/", key -> new ArrayList<>())
            .add(new LockedCrate(name, version, checksum));
      }
    }
    byIndex.forEach(
        (index, crates) -> packages.then(fetcher -> fetch(index, crates, packages, fetcher)));
    return packages;
  }

  private static void fetch(
      String index, List<LockedCrate> crates, LockedPackages packages, Fetcher fetcher) {
    String config = index + "config.json";
    fetcher.fetch(packages.guess(config, INDEX_FILE));
    fetcher.read(
        config,
        INDEX_FILE,
        CONFIG,
        template -> {
          for (LockedCrate crate : crates) {
            String file = (crate.prefix() + "/" + crate.name()).toLowerCase(Locale.ROOT);
            fetcher.fetch(packages.guess(index + file, INDEX_FILE));
            fetcher.fetch(packages.guess(template.urlOf(crate), LockedPackages.AS_IT_IS));
          }
        });
  }
}
