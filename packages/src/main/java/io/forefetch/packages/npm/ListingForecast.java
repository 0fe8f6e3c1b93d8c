package io.forefetch.packages.npm;

import io.forefetch.packages.api.Guess;
import io.forefetch.packages.api.Negotiation;
import io.forefetch.packages.npm.NpmInstaller.Tool;
import io.forefetch.packages.npm.NpmRelease.Need;
import io.forefetch.packages.npm.NpmRelease.Role;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;

/**
 * Fetches listings ahead of the client. Below a release that is in doubt it keeps close, so that a
 * wrong presumption costs little before the client's requests correct it.
 */
final class ListingForecast {
  static final int MAX_DEPTH = 32;

  /** How many of a doubtful release's dependencies are fetched before the client asks for one. */
  static final int WINDOW = 6;

  private static final int NARROW = 2;
  private static final String PEER_KIND = "npm listing of a peer";

  /** Why a release is thought to be in the tree. */
  private enum Ground {
    LATEST("npm listing under a presumed version", 1),
    INFERRED("npm listing under an inferred version", 1),
    /** A release in the tree needs it, and the client has asked for its listing. */
    NEEDED("npm listing", 1),
    /** The client has asked for all that it needs. */
    BORNE_OUT("npm listing", 4),
    ONLY_LINE("npm listing under the only major version", MAX_DEPTH),
    REMEMBERED("npm listing under a remembered version", MAX_DEPTH),
    TAKEN("npm listing under a known version", MAX_DEPTH);

    final String kind;

    /** How many levels below it are fetched. */
    final int levels;

    Ground(String kind, int levels) {
      this.kind = kind;
      this.levels = levels;
    }
  }

  private record Edge(Node from, NpmPackage to, Need need, Negotiation negotiation) {}

  private static final class Node {
    final NpmPackage of;
    final NpmRelease release;
    final List<Edge> edges = new ArrayList<>();
    Ground ground = Ground.LATEST;
    int levels;
    int unasked;
    int guessedEdges;
    boolean superseded;

    Node(NpmPackage of, NpmRelease release) {
      this.of = of;
      this.release = release;
    }
  }

  private final NpmRegistry registry;
  private final TarballForecast tarballs;
  private final UnaryOperator<String> rememberedVersion;
  private final Map<NpmPackage, List<Node>> inTree = new HashMap<>();
  private final Map<NpmPackage, List<Edge>> edgesToUnasked = new HashMap<>();
  private final IdentityHashMap<NpmRelease, NpmPackage> considered = new IdentityHashMap<>();

  /**
   * @param rememberedVersion of a name, or else empty
   */
  ListingForecast(
      NpmRegistry registry, TarballForecast tarballs, UnaryOperator<String> rememberedVersion) {
    this.tarballs = tarballs;
    this.registry = registry;
    this.rememberedVersion = rememberedVersion;
  }

  void asked(NpmPackage known, Negotiation negotiation) {
    known.asked = negotiation;
    registry.read(known, negotiation);
    boolean foreseen = false;
    for (Edge edge : edgesToUnasked.getOrDefault(known, List.of())) {
      foreseen |= cameTrue(edge);
    }
    edgesToUnasked.remove(known);
    // npm is slow to go on from a listing. The others may do so before it has been read here.
    boolean atOnce = registry.installer.tool() == Tool.NPM;
    if (!foreseen && !(atOnce && explain(known))) {
      registry.whenRead(
          known,
          listing -> {
            if (live(known).isEmpty() && (atOnce || !explain(known))) {
              presume(known, listing, "*", negotiation);
            }
          });
    }
  }

  void taken(NpmPackage known, NpmRelease release, Negotiation negotiation) {
    follow(supersede(known, release, negotiation), Ground.TAKEN, MAX_DEPTH);
  }

  /** Returns whether the edge still counts. */
  private boolean cameTrue(Edge edge) {
    Node from = edge.from();
    boolean complete = !edge.need().role().isPeer() && --from.unasked == 0;
    if (from.superseded) {
      return false;
    }
    reach(edge, Ground.NEEDED, Ground.NEEDED.levels);
    guessMore(from, 2);
    if (complete) {
      follow(from, from.ground, from.levels);
    }
    return true;
  }

  /** Returns whether it is clear that another release of some package needs this one. */
  private boolean explain(NpmPackage unforeseen) {
    OtherRelease other = OtherRelease.needing(unforeseen.name, registry);
    Negotiation negotiation = other == null ? null : other.of().asked;
    if (other == null || negotiation == null) {
      return false;
    }
    other.of().clues.add(unforeseen.name);
    follow(supersede(other.of(), other.release(), negotiation), Ground.INFERRED, 1);
    // With no other dependency to show for it, the project itself may as well have named this one.
    return other.support() > 1;
  }

  private Node supersede(NpmPackage known, NpmRelease release, Negotiation negotiation) {
    for (Node node : inTree.getOrDefault(known, List.of())) {
      node.superseded |= node.release.equals(known.presumed) && node.ground != Ground.TAKEN;
    }
    known.presumed = release;
    Node node = place(known, release, negotiation);
    node.superseded = false;
    return node;
  }

  /** For a package whose range the project itself may give. */
  private void presume(NpmPackage known, Packument listing, String spec, Negotiation negotiation) {
    NpmRelease remembered = listing.releases().get(rememberedVersion.apply(known.name));
    List<NpmRelease> preferred = remembered == null ? List.of() : List.of(remembered);
    NpmRelease release =
        remembered != null && spec.equals("*")
            ? remembered
            : registry.resolve(known, listing, spec, preferred);
    if (release != null) {
      Ground unremembered = listing.oneLine() ? Ground.ONLY_LINE : Ground.LATEST;
      Ground ground = preferred.contains(release) ? Ground.REMEMBERED : unremembered;
      // What a narrow release leaves of its window is spent in depth.
      int levels = Math.max(ground.levels, release.needs().size() <= NARROW ? 2 : 1);
      follow(supersede(known, release, negotiation), ground, levels);
      if (listing.oneLine()) {
        tarballs.followOnlyLine(known, listing, release, negotiation);
      }
    }
  }

  private Node place(NpmPackage known, NpmRelease release, Negotiation negotiation) {
    List<Node> nodes = inTree.computeIfAbsent(known, unused -> new ArrayList<>());
    for (Node node : nodes) {
      if (node.release.version().equals(release.version())) {
        return node;
      }
    }
    Node node = new Node(known, release);
    nodes.add(node);
    known.expected = true;
    release.needs().forEach(need -> link(node, need, negotiation));
    return node;
  }

  private void link(Node from, Need need, Negotiation negotiation) {
    NpmPackage to =
        registry.installer.readsListingOf(need.role()) && registry.spend(10)
            ? registry.meet(need.name())
            : null;
    if (to != null) {
      Edge edge =
          new Edge(from, to, need, registry.installer.negotiation(negotiation, need.role()));
      from.edges.add(edge);
      if (to.asked == null) {
        edgesToUnasked.computeIfAbsent(to, unused -> new ArrayList<>()).add(edge);
        from.unasked += need.role().isPeer() ? 0 : 1;
      }
    }
  }

  private void follow(Node node, Ground ground, int levels) {
    if (node.of.asked != null && node.unasked == 0 && levels < Ground.BORNE_OUT.levels) {
      follow(node, Ground.BORNE_OUT, Ground.BORNE_OUT.levels);
      return;
    }
    boolean further = levels > node.levels;
    if (further) {
      node.levels = levels;
      node.ground = ground;
    }
    boolean trusted =
        levels > Ground.BORNE_OUT.levels
            || (node.of.asked != null && ground.compareTo(Ground.NEEDED) >= 0);
    if (trusted || node.guessedEdges == 0) {
      guessMore(node, trusted ? node.edges.size() : WINDOW);
    }
    if (further) {
      for (Edge edge : node.edges) {
        // npm reads the peers of a peer at once.
        if (levels > 1 || edge.need().role().isPeer()) {
          reach(edge, ground, Math.max(1, levels - 1));
        }
      }
    }
  }

  private void guessMore(Node node, int count) {
    for (int left = count; left > 0 && node.guessedEdges < node.edges.size(); ) {
      Edge edge = node.edges.get(node.guessedEdges++);
      NpmPackage to = edge.to();
      boolean peer = edge.need().role().isPeer();
      if (to.asked == null) {
        left -= peer ? 0 : 1;
        String kind = peer ? PEER_KIND : node.ground.kind;
        double urgency = node.of.asked == null ? 0.6 : peer ? 1 : 0.8;
        registry.fetcher.fetch(
            new Guess(to.url, edge.negotiation(), kind, node.of.url, urgency, 0));
        registry.read(to, edge.negotiation());
      }
    }
  }

  private void reach(Edge edge, Ground ground, int levels) {
    NpmPackage known = edge.to();
    Need need = edge.need();
    registry.whenRead(
        known,
        listing -> {
          List<NpmRelease> live = live(known);
          if (edge.from().superseded || (need.role().isPeer() && !live.isEmpty())) {
            return;
          }
          if (need.role() == Role.PEER && known.asked != null) {
            presume(known, listing, need.spec(), edge.negotiation());
            return;
          }
          NpmRelease release = registry.resolve(known, listing, need.spec(), live);
          if (release != null && need.role().isPeer()) {
            consider(known, release, edge.negotiation());
          } else if (release != null) {
            follow(place(known, release, edge.negotiation()), ground, levels);
          }
        });
  }

  /** Of a peer that it may not install, npm reads the peers but not the dependencies. */
  private void consider(NpmPackage known, NpmRelease release, Negotiation negotiation) {
    if (known.asked != null && considered.put(release, known) == null) {
      Node node = new Node(known, release);
      for (Need need : release.needs()) {
        if (need.role().isPeer()) {
          link(node, new Need(need.name(), need.spec(), Role.OPTIONAL_PEER), negotiation);
        }
      }
      follow(node, Ground.NEEDED, 1);
    }
  }

  private List<NpmRelease> live(NpmPackage known) {
    return inTree.getOrDefault(known, List.of()).stream()
        .filter(node -> !node.superseded)
        .map(node -> node.release)
        .toList();
  }
}
