package io.forefetch.app.warm;

import io.forefetch.app.locks.ImagePackages;
import io.forefetch.app.locks.LockKind;
import io.forefetch.app.locks.PackageSet;
import io.forefetch.app.locks.PomPackages;
import io.forefetch.config.FileOrUrl;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Gathers what a run starts from: URLs, lists of them, lock files, projects and images. Files are
 * told apart by their content. An exception's message names the input, and is fit to show.
 */
public final class WarmInputs {
  private final ListReader lists;
  private final WarmOptions options;
  private final Set<String> urls = new LinkedHashSet<>();
  private final List<String> problems = new ArrayList<>();
  private final List<PackageSet> packages = new ArrayList<>();

  public WarmInputs(ListReader lists, WarmOptions options) {
    this.lists = lists;
    this.options = options;
  }

  public void addUrls(List<String> given) {
    urls.addAll(given);
  }

  public void add(FileOrUrl from) throws IOException {
    String text = from.text();
    if (from.isImage() || (ImagePackages.isSurelyAnImage(text) && !Files.exists(Path.of(text)))) {
      packages.add(new ImagePackages(text, options.registry(), options.platform()));
    } else if (from.isUrl()) {
      add(lists.read(from));
    } else {
      try (InputStream in = ListReader.open(from)) {
        add(in, text, Path.of(text));
      }
    }
  }

  public void add(InputStream in, String name) throws IOException {
    add(in, name, null);
  }

  private void add(InputStream in, String name, @Nullable Path file) throws IOException {
    try {
      BufferedReader text = ListText.open(in);
      String start = ListText.peek(text);
      LockKind lock = LockKind.of(start);
      if (lock != null) {
        packages.add(
            lock.read(ListText.take(text, LockKind.MAX_CHARS + 1), name, options.registry()));
      } else if (!PomPackages.isPom(start)) {
        add(lists.read(text, name));
      } else if (file == null || !Files.isRegularFile(file)) {
        throw new IOException("Give a pom.xml as a file, since its modules lie beside it.");
      } else {
        packages.add(
            new PomPackages(file, options.registry(), options.headers().get("User-Agent")));
      }
    } catch (IOException e) {
      throw ListReader.named(name, e);
    }
  }

  private void add(UrlList list) {
    urls.addAll(list.urls());
    problems.addAll(list.problems());
  }

  public List<String> urls() {
    return List.copyOf(urls);
  }

  public List<String> problems() {
    return problems;
  }

  public List<PackageSet> packages() {
    return packages;
  }
}
