package io.forefetch.config;

import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * A list of URLs, a sitemap, a lock file, a pom.xml or an image that is kept warm.
 *
 * @param every the pause between the end of one run and the start of the next
 * @param parts whether pages bring their parts
 * @param registry in place of the public one
 * @param platform of an image
 */
public record WarmList(
    FileOrUrl from,
    @Default("1h") @AtLeast("1s") Duration every,
    @Default("true") boolean parts,
    @Default("null") @Nullable RegistryUrl registry,
    @Default("null") @Nullable String platform) {}
