/**
 * Runs the walks of the {@code packages} module in the live proxy. {@link
 * io.forefetch.proxy.builds.Builds} hears of package managers' requests and keeps a {@code Build}
 * for each client, all on one thread. A build reads its documents from the store, through {@code
 * Documents}, so it never sees what could not be shared. Its guesses go to the engine as far as
 * {@code Bets} and {@code GuessScores} allow.
 */
@NullMarked
package io.forefetch.proxy.builds;

import org.jspecify.annotations.NullMarked;
