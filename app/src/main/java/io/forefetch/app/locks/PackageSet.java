package io.forefetch.app.locks;

import io.forefetch.packages.api.Fetcher;
import java.io.IOException;
import java.util.List;

/** What one lock file, project or image needs from its repositories. */
public interface PackageSet {
  /** The kind of a guess that a repository need not have. */
  String OPTIONAL = "optional";

  /** That of its client, by which the presets' rules go. */
  String userAgent();

  void fetchAll(Fetcher fetcher) throws IOException;

  /** Entries that are wrong. Complete once the fetcher is idle. */
  List<String> problems();

  /** What no repository has, or cannot be known. Complete once the fetcher is idle. */
  List<String> skipped();
}
