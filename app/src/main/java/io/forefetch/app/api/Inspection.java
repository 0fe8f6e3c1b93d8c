package io.forefetch.app.api;

import static io.netty.handler.codec.http.HttpResponseStatus.SERVICE_UNAVAILABLE;
import static java.util.concurrent.TimeUnit.SECONDS;

import io.forefetch.app.advice.Advice;
import io.forefetch.app.traffic.Traffic;
import io.forefetch.engine.api.UrlReport;
import io.forefetch.proxy.caching.Freshness;
import io.forefetch.proxy.control.Description;
import io.forefetch.proxy.http.ByteRange;
import io.forefetch.proxy.http.Fields;
import io.forefetch.proxy.http.Names;
import io.forefetch.proxy.http.Url;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeoutException;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The answer of {@code /inspect}. */
record Inspection(
    String url,
    String key,
    String state,
    String verdict,
    @Nullable String remedy,
    Advice advice,
    String prefetchVerdict,
    @Nullable String rule,
    @Nullable LastRequest lastRequest,
    List<Variant> variants,
    @Nullable Statistics statistics,
    List<Prediction> links,
    List<Prediction> subresources) {
  private static final long PATIENCE_SECONDS = 10;
  private static final int MAX_PREDICTIONS = 200;

  static Inspection of(Url url, ProxyView view) throws InterruptedException {
    Description stored = await(view.proxy().control().describe(url));
    UrlReport learned = await(view.proxy().inspect(url)).orElse(null);
    Traffic.Fate fate = view.recorder().traffic().lastFate(url.toString());
    long nowMillis = view.clock().millis();
    Explanation explanation = Explanation.of(url, stored, fate, learned != null, nowMillis);
    boolean shutOut = stored.refusal() != null || stored.handling().bypass();
    Advice advice = shutOut ? Advice.NONE : view.advisor().onUrl(url);
    return new Inspection(
        url.toString(),
        stored.handling().key(),
        explanation.state(),
        explanation.sentence(),
        advice.findings().isEmpty()
            ? explanation.remedy()
            : advice.findings().stream().map(Advice.Finding::text).collect(Collectors.joining(" ")),
        advice,
        Explanation.onPrefetching(
            stored, learned, view.proxy().guessAt(url), view.settings().get()),
        Explanation.onRules(stored),
        fate == null ? null : LastRequest.of(fate),
        stored.copies().stream().map(copy -> Variant.of(copy, nowMillis)).toList(),
        learned == null ? null : Statistics.of(learned, view),
        learned == null ? List.of() : Prediction.of(learned.links(), view),
        learned == null ? List.of() : Prediction.of(learned.subresources(), view));
  }

  private static <T> T await(Future<T> answer) throws InterruptedException {
    try {
      return answer.get(PATIENCE_SECONDS, SECONDS);
    } catch (TimeoutException | ExecutionException e) {
      throw new ApiException(SERVICE_UNAVAILABLE, "The proxy is too busy to say. Try again.");
    }
  }

  record LastRequest(
      Instant time,
      int status,
      String cache,
      String reason,
      String explanation,
      boolean prefetched) {
    static LastRequest of(Traffic.Fate fate) {
      return new LastRequest(
          Instant.ofEpochMilli(fate.startMillis()),
          fate.status(),
          Words.token(fate.result()),
          fate.reason().token(),
          fate.reason().explanation(),
          fate.prefetched());
    }
  }

  record Variant(
      int status,
      @Nullable String contentType,
      @Nullable String contentEncoding,
      @Nullable String vary,
      @Nullable String etag,
      @Nullable String lastModified,
      boolean fresh,
      long ageSeconds,
      long lifetimeSeconds,
      @Nullable Long sizeBytes,
      long storedBytes,
      boolean complete,
      List<Range> ranges) {
    static Variant of(Description.Copy copy, long nowMillis) {
      Fields fields = copy.head().fields();
      Freshness freshness = copy.freshness();
      return new Variant(
          copy.head().status(),
          fields.first(Names.CONTENT_TYPE),
          fields.joined(Names.CONTENT_ENCODING),
          chosenBy(copy),
          fields.first(Names.ETAG),
          fields.first(Names.LAST_MODIFIED),
          freshness.isFresh(nowMillis),
          freshness.ageSeconds(nowMillis),
          freshness.lifetimeSeconds(),
          Figures.size(copy.length()),
          storedBytes(copy),
          isComplete(copy),
          copy.ranges().stream()
              .filter(range -> range.length() > 0)
              .map(range -> new Range(range.start(), range.end() - 1))
              .toList());
    }

    static boolean isComplete(Description.Copy copy) {
      return storedBytes(copy) == copy.length();
    }

    private static long storedBytes(Description.Copy copy) {
      return copy.ranges().stream().mapToLong(ByteRange::length).sum();
    }

    /** Values are shown only where none is the digest of a cookie or the like. */
    private static @Nullable String chosenBy(Description.Copy copy) {
      boolean readable = copy.variant().asRequestFields() != null;
      String text =
          copy.variant().selectors().stream()
              .map(each -> each.field() + (readable ? ": " + orNone(each.value()) : ""))
              .collect(Collectors.joining("; "));
      return text.isEmpty() ? null : text;
    }

    private static String orNone(@Nullable String value) {
      return value == null ? "(none)" : value;
    }
  }

  record Range(long first, long last) {}

  record Statistics(
      long requests,
      @Nullable Double requestsPerHour,
      @Nullable Long sizeBytes,
      @Nullable Double lifetimeSeconds,
      @Nullable Double updateIntervalSeconds,
      @Nullable Double retrievalSeconds,
      double pageViews,
      boolean prefetchable,
      Listings.@Nullable RefreshEntry refresh) {
    static Statistics of(UrlReport report, ProxyView view) {
      return new Statistics(
          report.requests(),
          Figures.finite(report.requestsPerSecond() * 3600),
          Figures.size(report.sizeBytes()),
          Figures.positive(report.lifetimeSeconds()),
          Figures.positive(report.updateIntervalSeconds()),
          Figures.positive(report.retrievalSeconds()),
          report.pageViews(),
          report.prefetchable(),
          report.refresh().map(entry -> Listings.RefreshEntry.of(entry, view)).orElse(null));
    }
  }

  record Prediction(
      String url,
      double probability,
      @Nullable Double threshold,
      @Nullable Double retrievalSeconds,
      boolean cached,
      boolean prefetchable) {
    static List<Prediction> of(List<UrlReport.Prediction> predictions, ProxyView view) {
      return predictions.stream()
          .limit(MAX_PREDICTIONS)
          .map(
              each ->
                  new Prediction(
                      view.listed(each.url()),
                      each.probability(),
                      Figures.finite(each.threshold()),
                      Figures.positive(each.retrievalSeconds()),
                      each.fresh(),
                      each.prefetchable()))
          .toList();
    }
  }
}
