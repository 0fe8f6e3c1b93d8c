package io.forefetch.packages.maven;

import io.forefetch.packages.api.Fetcher;
import io.forefetch.packages.api.Guess;
import io.forefetch.packages.api.Negotiation;
import io.forefetch.packages.api.Parsed;
import io.forefetch.packages.api.Parser;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The repositories that have served this client a POM, and the asking of them. */
final class MavenRemotes {
  private static final int MAX_REPOSITORIES = 16;
  private static final int POMS_TO_JUDGE = 8;
  private static final int MAX_FILES = 40_000;
  private static final int MAX_CHECKSUMS_CAUGHT_UP = 64;

  private final Fetcher fetcher;
  private final Map<String, Remote> remotes = new LinkedHashMap<>();
  private final Map<String, String> rootOfPublisher = new HashMap<>();
  private final Set<String> known = new HashSet<>();
  private Negotiation negotiation = new Negotiation(null, null);

  private static final class Remote {
    final List<Guess> withoutChecksum = new ArrayList<>();
    int poms;
    int checksums;

    boolean expectsChecksums;

    /** After the first few POMs, what the client does counts for more than what it should do. */
    boolean wantsChecksums() {
      return (expectsChecksums && poms < POMS_TO_JUDGE) || (checksums > 0 && checksums * 4 >= poms);
    }
  }

  MavenRemotes(Fetcher fetcher) {
    this.fetcher = fetcher;
  }

  /** The client has asked for it, so it needs no guess; but its checksum may. */
  void asked(String url, Negotiation asClientDoes) {
    negotiation = asClientDoes;
    String root = rootOf(url);
    if (isNew(url) && root != null && !url.endsWith(".sha1") && !url.endsWith(".md5")) {
      addChecksum(root, new Guess(url, negotiation, "", url, 1, 0));
    }
  }

  /** False if that is one repository too many. */
  boolean servedPom(String root, Coordinates id, String url, BuildTool tool) {
    if (!remotes.containsKey(root)) {
      if (remotes.size() == MAX_REPOSITORIES) {
        return false;
      }
      addChecksum(root, new Guess(url, negotiation, "", url, 1, 0));
      // From 3.9 on, Maven asks for no checksum that came as a response field.
      if (tool.isBeforeMaven39()) {
        expectChecksums(root);
      } else if (!tool.isGradle) {
        fetcher.field(
            url,
            negotiation,
            "x-checksum-sha1",
            checksum -> {
              if (checksum.isEmpty()) {
                expectChecksums(root);
              }
            });
      }
    }
    remote(root).poms++;
    rootOfPublisher.put(publisher(id), root);
    return true;
  }

  void expectChecksums(String root) {
    remote(root).expectsChecksums = true;
    catchUpOnChecksums(root);
  }

  void askedPomChecksum(String root) {
    remote(root).checksums++;
    catchUpOnChecksums(root);
  }

  @Nullable String rootOf(String url) {
    return remotes.keySet().stream()
        .filter(url::startsWith)
        .max(Comparator.comparingInt(String::length))
        .orElse(null);
  }

  /** Where its publisher's last POM was, or else where most were. */
  String likelyRoot(Coordinates id) {
    String root = rootOfPublisher.get(publisher(id));
    return root != null
        ? root
        : remotes.entrySet().stream()
            .max(Comparator.comparingInt(remote -> remote.getValue().poms))
            .orElseThrow()
            .getKey();
  }

  void fetch(String url, MavenGuess why, String namedBy, long sizeBytes) {
    String root = rootOf(url);
    if (root != null && isNew(url)) {
      Guess guess = new Guess(url, negotiation, why.kind, namedBy, why.urgency, sizeBytes);
      fetcher.fetch(guess);
      addChecksum(root, guess);
    }
  }

  <T extends Parsed> void read(String url, Parser<T> parser, Consumer<T> then) {
    fetcher.read(url, negotiation, parser, then);
  }

  private Remote remote(String root) {
    return remotes.computeIfAbsent(root, unused -> new Remote());
  }

  private void catchUpOnChecksums(String root) {
    Remote remote = remote(root);
    if (remote.wantsChecksums()) {
      remote.withoutChecksum.forEach(file -> addChecksum(root, file));
      remote.withoutChecksum.clear();
    }
  }

  private boolean isNew(String url) {
    return known.size() < MAX_FILES && known.add(url);
  }

  private void addChecksum(String root, Guess file) {
    Remote remote = remote(root);
    String url = file.url() + ".sha1";
    if (!remote.wantsChecksums()) {
      if (remote.checksums == 0 && remote.withoutChecksum.size() < MAX_CHECKSUMS_CAUGHT_UP) {
        remote.withoutChecksum.add(file);
      }
    } else if (isNew(url)) {
      fetcher.fetch(new Guess(url, negotiation, "maven checksum", file.url(), file.urgency(), 0));
    }
  }

  /** Such as "org.apache". */
  private static String publisher(Coordinates id) {
    int end = id.group().indexOf('.', id.group().indexOf('.') + 1);
    return end < 0 ? id.group() : id.group().substring(0, end);
  }
}
