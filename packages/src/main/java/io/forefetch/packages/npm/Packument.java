package io.forefetch.packages.npm;

import io.forefetch.packages.api.Parsed;
import java.util.Map;
import java.util.Set;

/**
 * A package's listing.
 *
 * @param releases by version
 * @param tags the version of each
 * @param everNeeded the names of all that any release needs
 */
record Packument(
    Map<String, NpmRelease> releases,
    Map<String, String> tags,
    Set<String> everNeeded,
    int weightBytes)
    implements Parsed {}
