package io.forefetch.packages.pypi;

import java.net.URI;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A file that an index page lists.
 *
 * @param link as the page has it, without a fragment
 * @param sizeBytes 0 if the page does not say
 */
record Distribution(
    String base,
    String link,
    DistributionName name,
    List<Specifier> python,
    boolean yanked,
    boolean hasMetadata,
    long sizeBytes) {

  /** As pip spells it. Null if it is malformed. */
  @Nullable String url() {
    try {
      return URI.create(base).resolve(link).toString().replace("+", "%2B").replace("!", "%21");
    } catch (IllegalArgumentException malformed) {
      return null;
    }
  }
}
