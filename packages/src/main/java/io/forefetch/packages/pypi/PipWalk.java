package io.forefetch.packages.pypi;

import io.forefetch.packages.api.Fetcher;
import io.forefetch.packages.api.Guess;
import io.forefetch.packages.api.Memory;
import io.forefetch.packages.api.Negotiation;
import io.forefetch.packages.api.PackageRequest;
import io.forefetch.packages.api.Walk;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Runs ahead of pip, which asks for a project's page, then for the metadata of the best file there,
 * and for all wheels at the end. So a wheel can wait until the client has asked for its metadata,
 * and a wrong version costs only a small document.
 */
final class PipWalk implements Walk {
  static final int MAX_PROJECTS = 1024;

  private static final int MAX_SPECIFIERS = 64;
  private static final int MAX_EXTRAS = 32;
  private static final int MAX_INDEXES = 4;
  private static final int MAX_MARKERS = 100_000;

  /** For one project. A client that backtracks further may go through hundreds. */
  private static final int MAX_VERSIONS = 3;

  private static final long USUAL_WHEEL_BYTES = 256 << 10;
  private static final String METADATA = ".metadata";
  private static final Pattern PAGE = Pattern.compile("([^?]+/)([a-z0-9-]+)/");
  private static final Negotiation FOR_FILES = new Negotiation("*/*", "identity");

  private final Fetcher fetcher;
  private final PageGuesses pages;
  private final Map<String, Project> projects = new HashMap<>();

  /** Right guesses less wrong ones, by kind. A file of pinned versions is never seen here. */
  private final Map<String, Integer> balances = new HashMap<>();

  private @Nullable Interpreter python;
  private Negotiation forPages = FOR_FILES;
  private int markersTried;

  private static final class Project {
    final String name;
    final Set<String> indexes = new HashSet<>();
    final List<Distribution> files = new ArrayList<>();
    final List<Specifier> specifiers = new ArrayList<>();
    final Set<String> extras = new HashSet<>(Set.of(""));
    final Set<String> taken = new HashSet<>();

    /** Where it was found, and so where its requirements are looked for. */
    String index;

    boolean required;
    int guesses;
    @Nullable Choice choice;

    Project(String name, String index) {
      this.name = name;
      this.index = index;
    }
  }

  /**
   * @param url of the document that has the file's metadata
   * @param kind null if the client made it
   */
  private record Choice(String url, PythonVersion version, @Nullable String kind) {}

  PipWalk(Fetcher fetcher, Memory memory) {
    this.fetcher = fetcher;
    pages = new PageGuesses(fetcher, memory);
  }

  @Override
  public void requested(PackageRequest request) {
    if (python == null) {
      python = Interpreter.describedBy(request.userAgent());
    }
    if (python == null || request.head()) {
      return;
    }
    Matcher page = PAGE.matcher(request.url());
    if (!page.matches()) {
      fileAsked(request.url());
      return;
    }
    forPages = request.negotiation();
    pages.asked(request.url(), request.validates());
    Project project = project(page.group(2), page.group(1));
    if (project != null) {
      readPage(project, page.group(1));
      pages.send();
    }
  }

  private void fileAsked(String url) {
    boolean isMetadata = url.endsWith(METADATA);
    String fileUrl = isMetadata ? url.substring(0, url.length() - METADATA.length()) : url;
    DistributionName name = DistributionName.in(fileUrl);
    Project project = name == null ? null : projects.get(Requirement.normal(name.project()));
    if (name == null
        || project == null
        || !name.isWheel()
        || project.taken.size() == MAX_VERSIONS
        || !project.taken.add(fileUrl)) {
      return;
    }
    if (isMetadata) {
      guessWheel(project, fileUrl);
    }
    Choice guessed = project.choice;
    if (guessed != null && guessed.kind() != null && project.taken.size() == 1) {
      balances.merge(guessed.kind(), guessed.url().equals(url) ? 1 : -1, Integer::sum);
    }
    project.choice = new Choice(url, name.version(), null);
    readRequirements(project);
  }

  private void guessWheel(Project project, String url) {
    String fileName = url.substring(url.lastIndexOf('/') + 1);
    long sizeBytes =
        project.files.stream()
            .filter(file -> file.sizeBytes() > 0 && file.link().endsWith(fileName))
            .mapToLong(Distribution::sizeBytes)
            .findFirst()
            .orElse(USUAL_WHEEL_BYTES);
    String kind = project.taken.size() == 1 ? "pip wheel" : "pip wheel after backtracking";
    // Small ones first: for the room that they take, they spare the most round trips.
    double urgency = 0.5 * USUAL_WHEEL_BYTES / (USUAL_WHEEL_BYTES + (double) sizeBytes);
    String page = project.index + project.name + "/";
    fetcher.fetch(new Guess(url, FOR_FILES, kind, page, urgency, sizeBytes));
  }

  private @Nullable Project project(String name, String index) {
    if (!projects.containsKey(name) && projects.size() < MAX_PROJECTS) {
      projects.put(name, new Project(name, index));
      pages.projectFound();
    }
    return projects.get(name);
  }

  private void readPage(Project project, String index) {
    String url = index + project.name + "/";
    if (project.indexes.size() < MAX_INDEXES && project.indexes.add(index)) {
      fetcher.read(
          url,
          forPages,
          IndexPage.PARSER,
          page -> {
            pages.read(url, page);
            project.index = index;
            project.files.addAll(page.files());
            choose(project);
          });
    }
  }

  private void choose(Project project) {
    Choice last = project.choice;
    if (python == null
        || project.files.isEmpty()
        || (last != null && Specifier.allAllow(project.specifiers, last.version()))
        || project.guesses++ >= MAX_VERSIONS) {
      return;
    }
    Distribution file = python.choose(project.files, project.specifiers).orElse(null);
    String url = file == null ? null : file.url();
    if (file == null
        || url == null
        || !file.name().isWheel()
        || !Requirement.normal(file.name().project()).equals(project.name)) {
      return;
    }
    String kind =
        (project.specifiers.stream().anyMatch(Specifier::pins)
                ? "pip pinned "
                : project.required ? "pip required " : "pip newest ")
            + (file.hasMetadata() ? "metadata" : "wheel");
    Choice choice =
        new Choice(file.hasMetadata() ? url + METADATA : url, file.name().version(), kind);
    project.choice = choice;
    if (balances.getOrDefault(kind, 0) >= 0) {
      long sizeBytes = file.sizeBytes() > 0 ? file.sizeBytes() : USUAL_WHEEL_BYTES;
      fetcher.fetch(
          new Guess(
              choice.url(), FOR_FILES, kind, file.base(), 1, file.hasMetadata() ? 0 : sizeBytes));
    }
    readRequirements(project);
  }

  private void readRequirements(Project project) {
    Choice choice = project.choice;
    if (choice == null) {
      return;
    }
    fetcher.read(
        choice.url(),
        FOR_FILES,
        WheelMetadata.PARSER,
        metadata -> {
          for (Requirement requirement : metadata.requirements()) {
            if (choice.equals(project.choice)
                && project.extras.stream().anyMatch(extra -> applies(requirement, extra))) {
              require(requirement, project.index, choice.url());
            }
          }
          pages.send();
        });
  }

  private boolean applies(Requirement requirement, String extra) {
    return python != null
        && markersTried++ < MAX_MARKERS
        && EnvironmentMarker.holds(requirement.marker(), python.variables(), extra);
  }

  private void require(Requirement requirement, String index, String namedBy) {
    Project project = project(requirement.name(), index);
    if (project == null) {
      return;
    }
    project.required = true;
    if (project.specifiers.size() < MAX_SPECIFIERS) {
      project.specifiers.addAll(requirement.specifiers());
    }
    if (project.indexes.isEmpty()) {
      pages.offer(new Guess(index + project.name + "/", forPages, "pip page", namedBy, 0.9, 0));
      readPage(project, index);
    }
    if (project.extras.size() + requirement.extras().size() <= MAX_EXTRAS
        && project.extras.addAll(requirement.extras())) {
      readRequirements(project);
    }
    choose(project);
  }
}
