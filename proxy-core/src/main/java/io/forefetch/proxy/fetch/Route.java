package io.forefetch.proxy.fetch;

import io.forefetch.proxy.access.Destination;
import io.forefetch.proxy.access.Reach;
import io.forefetch.proxy.access.Zone;
import io.forefetch.proxy.caching.Credentials;
import io.forefetch.proxy.caching.Reason;
import io.forefetch.proxy.fleet.OwnerAnswer;
import io.forefetch.proxy.http.Failure;
import io.forefetch.proxy.http.Fields;
import io.forefetch.proxy.http.Loops;
import io.forefetch.proxy.http.Names;
import io.forefetch.proxy.http.Origin;
import io.forefetch.proxy.http.ProxyError;
import io.forefetch.proxy.http.Request;
import io.forefetch.proxy.http.Response;
import io.forefetch.proxy.http.Url;
import io.forefetch.proxy.upstream.OriginCall;
import io.forefetch.proxy.upstream.OriginListener;
import io.netty.channel.EventLoop;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** Where one fetch's request goes: to the key's owner, to the origin, and on through redirects. */
final class Route {
  private final Fetches fetches;
  private final EventLoop loop;
  private final FetchJob job;
  private final OriginListener fetch;
  private final BooleanSupplier speculative;
  private final Redirects redirects;
  private OriginCall call;
  private @Nullable OwnerLeg leg;
  private boolean answered;
  private boolean over;
  private boolean hungUp;

  /** The proxy's own token for the registry, and whether it has been got for this very fetch. */
  private @Nullable String token;

  private boolean renewed;

  private int retries;
  private long waitedSeconds;

  Route(
      Fetches fetches,
      EventLoop loop,
      FetchJob job,
      OriginListener fetch,
      BooleanSupplier speculative) {
    this.fetches = fetches;
    this.loop = loop;
    this.job = job;
    this.fetch = fetch;
    this.speculative = speculative;
    redirects = new Redirects(job, fetches.mirrors);
    String image = imageToGetTokensFor();
    token = image == null ? null : fetches.strangers().tokens().current(registry(), image);
    call = fetches.origins.newCall(loop, withToken(job.request()), job.reach(), fetch);
  }

  void start() {
    fetches.spentQuotas.sending(job);
    leg = OwnerLeg.forJob(fetches, job, fetch, this::askOrigin);
    if (leg != null) {
      call = leg.newCall(loop);
    }
    send();
  }

  /** The current one. */
  OriginCall call() {
    return call;
  }

  void abort() {
    if (!over) {
      over = true;
      call.abort();
    }
  }

  /** As {@link #abort}, but keeping the connection if the rest of the answer is short. */
  void discard() {
    over = true;
    call.discard();
  }

  /** An owner is simply left, since its closing in return would pass for a failure of that node. */
  void hangUp() {
    hungUp = true;
    if (leg == null) {
      call.endOutput();
    } else {
      fetch.onFailure(new Failure(ProxyError.CONNECTION_TERMINATED, "The client has left."));
    }
  }

  /**
   * Takes a final head. Gives the answer to the job, or null if the origin is being asked again.
   */
  @Nullable Response arrived(Response head) throws Failure {
    if (answersChallenge(head) || waitsForQuota(head)) {
      return null;
    }
    if (redirects.follow(head, lastHop())) {
      askOrigin(redirects.request(), fetch);
      if (redirects.hasFallback()) {
        limitWaitFor(call);
      }
      return null;
    }
    answered = true;
    Response answer = redirects.answer(head);
    return isPrivateOnlyByHabit(answer)
        ? answer.withFields(answer.fields().without(Names.CACHE_CONTROL))
        : answer;
  }

  /** Storage says that of every file behind a signed URL, though a stranger was led there. */
  private boolean isPrivateOnlyByHabit(Response answer) {
    Url last = redirects.request().url();
    Fields fields = answer.fields();
    return job.handling().repository() != null
        && !last.origin().equals(registry())
        && last.target().contains("?")
        && fields.hasMember(Names.CACHE_CONTROL, "private")
        && !fields.hasMember(Names.CACHE_CONTROL, "no-store")
        && !answer.isHtml()
        && Credentials.isAnonymous(job.request().fields());
  }

  /** True if it was a mirror of the proxy's choice that failed, and another is being asked. */
  boolean recovers(Failure failure) {
    if (over || hungUp || !redirects.recover(failure) || answered) {
      return false;
    }
    call.abort();
    askOrigin(redirects.request(), fetch);
    return true;
  }

  @Nullable OwnerAnswer ownerAnswer() {
    return leg == null ? null : leg.answer();
  }

  Destination source() {
    return redirects.source(lastHop());
  }

  /** Until an owner says where it went, nothing nearer than a public address is assumed. */
  Destination lastHop() {
    OwnerAnswer owner = ownerAnswer();
    if (owner != null) {
      return owner.source();
    }
    Destination server = call.destination();
    return leg == null ? server : new Destination(server.address(), server.port(), Zone.PUBLIC);
  }

  private void limitWaitFor(OriginCall mirror) {
    Runnable giveUp =
        () -> {
          if (call == mirror && !answered && !over) {
            fetch.onFailure(new Failure(ProxyError.RESPONSE_TIMEOUT, "The mirror did not answer."));
          }
        };
    var unused = loop.schedule(giveUp, MirrorChoice.PATIENCE_SECONDS, TimeUnit.SECONDS);
  }

  private boolean waitsForQuota(Response head) {
    long seconds = fetches.spentQuotas.secondsUntilRetry(job, head, retries, waitedSeconds);
    if (seconds == SpentQuotas.NO_RETRY || leg != null || hungUp) {
      return false;
    }
    retries++;
    waitedSeconds += seconds;
    call.discard();
    var unused = loop.schedule(() -> resume(token, null), seconds, TimeUnit.SECONDS);
    return true;
  }

  private boolean answersChallenge(Response head) {
    Url asked = redirects.request().url();
    BearerChallenge challenge =
        job.handling().image() != null && asked.origin().equals(registry())
            ? BearerChallenge.in(head, asked)
            : null;
    if (challenge == null) {
      return false;
    }
    AnonymousTokens tokens = fetches.strangers().tokens();
    tokens.learn(challenge);
    String image = imageToGetTokensFor();
    if (image == null || renewed || ownerAnswer() != null) {
      return false;
    }
    renewed = true;
    Reach reach = redirects.reach().noNearerThan(lastHop().zone());
    call.discard();
    CompletableFuture<Optional<String>> got =
        tokens.renew(registry(), image, challenge, reach, loop);
    var unused =
        got.whenComplete(
            (result, failure) ->
                Loops.run(
                    loop, () -> resume(failure == null ? result.orElse(null) : null, failure)));
    return true;
  }

  /** Without a token it asks once more all the same, to have the refusal to pass on. */
  private void resume(@Nullable String got, @Nullable Throwable failure) {
    if (over) {
      return;
    }
    if (failure instanceof Failure trouble) {
      fetch.onFailure(trouble);
    } else {
      token = got;
      askOrigin(redirects.request(), fetch);
    }
  }

  private @Nullable String imageToGetTokensFor() {
    String image = job.handling().image();
    return job.getsTokens() && !"".equals(image) && !job.request().fields().has(Names.AUTHORIZATION)
        ? image
        : null;
  }

  private Request withToken(Request request) {
    return token == null || !request.url().origin().equals(registry())
        ? request
        : request.withFields(request.fields().with(Names.AUTHORIZATION, "Bearer " + token));
  }

  private Origin registry() {
    return job.request().url().origin();
  }

  private void askOrigin(Request request, OriginListener listener) {
    leg = answered ? leg : null;
    call.discard();
    call = fetches.origins.newCall(loop, withToken(request), redirects.reach(), listener);
    send();
  }

  private void send() {
    if (fetches.isOffline()) {
      fetch.onFailure(new Failure(ProxyError.NOT_STORED, Reason.OFFLINE_MISS.explanation()));
    } else {
      call.countAsPrefetch(speculative.getAsBoolean());
      call.start();
    }
  }
}
