package io.forefetch.app.warm;

import io.forefetch.app.locks.PackageSet;
import io.forefetch.app.warm.WarmRun.Need;
import io.forefetch.app.warm.WarmSteps.PackageCopy;
import io.forefetch.app.warm.WarmSteps.Wanted;
import io.forefetch.config.FileOrUrl;
import io.forefetch.packages.api.Fetcher;
import io.forefetch.packages.api.Guess;
import io.forefetch.packages.api.Negotiation;
import io.forefetch.packages.api.Parsed;
import io.forefetch.packages.api.Parser;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.Base64;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.function.Consumer;

/** Warms every guess, as a client with that User-Agent. */
record WarmingFetcher(WarmRun run, String userAgent) implements Fetcher {
  private interface CopyUse {
    void use(PackageCopy copy) throws IOException;
  }

  @Override
  public void fetch(Guess guess) {
    try {
      TypedUrls.parse(guess.url());
    } catch (IllegalArgumentException e) {
      run.problems.problem(new FileOrUrl(guess.namedBy()) + ": " + e.getMessage());
      return;
    }
    boolean optional = guess.kind().equals(PackageSet.OPTIONAL) || guess.url().endsWith(".sha1");
    run.want(
        wanted(guess.url(), guess.negotiation()),
        optional ? Need.OPTIONAL_PACKAGE : Need.PACKAGE,
        taken -> {});
  }

  @Override
  public <T extends Parsed> void read(
      String url, Negotiation negotiation, Parser<T> parser, Consumer<T> then) {
    withCopy(
        wanted(url, negotiation),
        copy -> {
          String type = copy.headers().getOrDefault("content-type", "");
          byte[] body = Base64.getDecoder().decode(copy.body());
          then.accept(parser.parse(url, type, new ByteArrayInputStream(body)));
        });
  }

  @Override
  public void field(String url, Negotiation negotiation, String name, Consumer<String> then) {
    withCopy(
        wanted(url, negotiation),
        copy -> then.accept(copy.headers().getOrDefault(name.toLowerCase(Locale.ROOT), "")));
  }

  private void withCopy(Wanted document, CopyUse use) {
    run.whenStored(
        document,
        () ->
            run.later(
                () -> run.steps.read(document.url(), document.headers()),
                copy -> {
                  try {
                    if (copy.problem() != null) {
                      throw new IOException(copy.problem());
                    }
                    use.use(copy);
                  } catch (IOException e) {
                    run.problems.problem(new FileOrUrl(document.url()) + ": " + e.getMessage());
                  }
                }));
  }

  private Wanted wanted(String url, Negotiation negotiation) {
    Map<String, String> client = new HashMap<>(Map.of("User-Agent", userAgent));
    if (negotiation.accept() != null) {
      client.put("Accept", negotiation.accept());
    }
    if (negotiation.acceptEncoding() != null) {
      client.put("Accept-Encoding", negotiation.acceptEncoding());
    }
    Map<String, String> headers = run.options.headersFor(url, run.options.registry(), client);
    return new Wanted(url, headers, Wanted.PACKAGE, Wanted.ANY_ZONE);
  }
}
