package io.forefetch.app.warm;

import static java.util.concurrent.TimeUnit.MINUTES;

import io.forefetch.app.warm.WarmSteps.NamedPart;
import io.forefetch.app.warm.WarmSteps.PackageCopy;
import io.forefetch.app.warm.WarmSteps.Taken;
import io.forefetch.app.warm.WarmSteps.Wanted;
import io.forefetch.proxy.access.Zone;
import io.forefetch.proxy.control.CacheControls;
import io.forefetch.proxy.control.Warmed;
import io.forefetch.proxy.control.WarmedCopies;
import io.forefetch.proxy.http.Fields;
import io.forefetch.proxy.http.Url;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeoutException;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Fetches many URLs into the cache, a few at a time. Every call blocks, and can be interrupted. */
public record Warmer(CacheControls controls) implements WarmSteps {
  static final int PARALLEL = 4;
  private static final long FETCH_MINUTES = 6 * 60;
  private static final long LIST_MINUTES = 10;

  private static final Warmed TOO_SLOW =
      new Warmed(Warmed.Result.FAILED, 0, -1, "It had not arrived after 6 hours.");

  public ListReader lists() {
    return ListReader.downloadingWith(this::download);
  }

  public List<FetchResult> warm(List<String> urls, Fields fields) throws InterruptedException {
    return each(urls, url -> controls.warm(url, fields));
  }

  /** The results of the URLs, and after those, of the parts of the pages among them. */
  public List<FetchResult> warmWithParts(List<String> urls, Map<String, String> headers)
      throws IOException, InterruptedException {
    WarmOptions options = new WarmOptions(headers, true, null, null);
    WarmInputs inputs = new WarmInputs(lists(), options);
    inputs.addUrls(urls);
    WarmRun.RunReport report = new WarmRun(this, options).run(inputs, PARALLEL, known -> {});
    return Stream.concat(report.results().stream(), report.parts().stream()).toList();
  }

  @Override
  public Taken take(Wanted wanted) throws InterruptedException {
    Fields fields = RequestFields.of(wanted.headers());
    Zone nearest = Zone.valueOf(wanted.zone().toUpperCase(Locale.ROOT));
    FetchResult result =
        each(List.of(wanted.url()), url -> controls.warm(url, fields, nearest)).get(0);
    // The lack of a preset is the likeliest reason why a package that came was not stored.
    if (wanted.role().equals(Wanted.PACKAGE)
        && (result.ok() || Objects.equals(result.status(), 200))) {
      return Taken.of(result, whyOfNoUse(TypedUrls.parse(wanted.url()), fields));
    }
    if (!result.ok() || wanted.role().equals(Wanted.FILE)) {
      return Taken.of(result, null);
    }
    Url url = TypedUrls.parse(wanted.url());
    try {
      WarmedCopies.Leads leads = controls.warmed().leadsOf(url, fields);
      return new Taken(
          result,
          leads.parts().stream()
              .map(part -> new NamedPart(part.url().toString(), lower(part.kind()), part.cors()))
              .toList(),
          lower(leads.zone()),
          Objects.toString(leads.redirect(), null),
          null);
    } catch (IOException e) {
      return Taken.of(result, "The parts of a page are not known: " + e.getMessage());
    }
  }

  @Override
  public PackageCopy read(String url, Map<String, String> headers) {
    try {
      WarmedCopies.PackageDocument document =
          controls.warmed().document(TypedUrls.parse(url), RequestFields.of(headers));
      Map<String, String> fields = new TreeMap<>();
      for (int i = 0; i < document.fields().size(); i++) {
        fields.put(lower(document.fields().name(i)), document.fields().value(i));
      }
      return new PackageCopy(fields, Base64.getEncoder().encodeToString(document.body()), null);
    } catch (IOException e) {
      return new PackageCopy(Map.of(), "", String.valueOf(e.getMessage()));
    }
  }

  private @Nullable String whyOfNoUse(Url url, Fields fields) {
    if (controls.isTunnelled(url)) {
      return "Clients get no copy from %s, since HTTPS to it is not intercepted."
          .formatted(url.origin().host());
    }
    return controls.isInRepository(url, fields)
        ? null
        : "No preset covers the packages on %s, so they may not be served while it is down."
            .formatted(url.origin().host());
  }

  private static String lower(Object name) {
    return name.toString().toLowerCase(Locale.ROOT);
  }

  public List<FetchResult> refresh(List<String> urls) throws InterruptedException {
    return each(urls, controls::refresh);
  }

  private static List<FetchResult> each(
      List<String> urls, Function<Url, CompletableFuture<Warmed>> fetch)
      throws InterruptedException {
    Semaphore turns = new Semaphore(PARALLEL);
    List<CompletableFuture<FetchResult>> results = new ArrayList<>();
    for (String url : urls) {
      turns.acquire();
      results.add(
          start(url, fetch)
              .thenApply(warmed -> FetchResult.of(url, warmed))
              .whenComplete((result, failure) -> turns.release()));
    }
    turns.acquire(PARALLEL);
    return results.stream().map(CompletableFuture::join).toList();
  }

  private static CompletableFuture<Warmed> start(
      String url, Function<Url, CompletableFuture<Warmed>> fetch) {
    Url parsed;
    try {
      parsed = TypedUrls.parse(url);
    } catch (IllegalArgumentException e) {
      return CompletableFuture.completedFuture(
          new Warmed(Warmed.Result.FAILED, 0, -1, String.valueOf(e.getMessage())));
    }
    return fetch.apply(parsed).completeOnTimeout(TOO_SLOW, FETCH_MINUTES, MINUTES);
  }

  private byte[] download(Url url, int maxBytes) throws IOException {
    try {
      return controls.read(url, maxBytes).get(LIST_MINUTES, MINUTES);
    } catch (ExecutionException e) {
      throw e.getCause() instanceof IOException failure ? failure : new IOException(e);
    } catch (TimeoutException e) {
      throw new IOException("It had not arrived after " + LIST_MINUTES + " minutes.", e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException("The reading was stopped.");
    }
  }
}
