package io.forefetch.packages.npm;

import io.forefetch.packages.api.Negotiation;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** What a walk knows of one package. */
final class NpmPackage {
  final String name;
  final String url;
  final List<Consumer<Packument>> waiting = new ArrayList<>();
  final Set<Negotiation> beingRead = new HashSet<>(2);
  final Map<String, @Nullable NpmRelease> picks = new HashMap<>(2);

  /** The unforeseen listings that were put down to another release of this package. */
  final Set<String> clues = new HashSet<>(2);

  @Nullable Packument listing;

  /** How the client asked for the listing; null until it has. */
  @Nullable Negotiation asked;

  /** The release that is thought to be installed although no listing's range leads to it. */
  @Nullable NpmRelease presumed;

  /** Whether any release is thought to be installed. */
  boolean expected;

  NpmPackage(String name, String url) {
    this.name = name;
    this.url = url;
  }

  long cluesExplainedBy(NpmRelease release) {
    return release.needs().stream().filter(need -> clues.contains(need.name())).count();
  }
}
