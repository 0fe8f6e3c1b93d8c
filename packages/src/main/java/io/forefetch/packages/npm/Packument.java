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
 * @param oneLine whether its stable releases are all compatible, as a caret has it
 * @param tarballsAtHome whether its tarballs lie in the same registry
 */
record Packument(
    Map<String, NpmRelease> releases,
    Map<String, String> tags,
    Set<String> everNeeded,
    boolean oneLine,
    boolean tarballsAtHome,
    int weightBytes)
    implements Parsed {}
