package io.forefetch.proxy.builds;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.forefetch.engine.api.EngineLimits;
import io.forefetch.engine.api.NamedPackage;
import io.forefetch.engine.api.Trigger;
import io.forefetch.packages.api.Ecosystem;
import io.forefetch.packages.api.Fetcher;
import io.forefetch.packages.api.Guess;
import io.forefetch.packages.api.Negotiation;
import io.forefetch.packages.api.PackageRequest;
import io.forefetch.packages.api.Parsed;
import io.forefetch.packages.api.Parser;
import io.forefetch.packages.api.Walk;
import io.forefetch.proxy.http.Names;
import io.forefetch.proxy.http.Origin;
import io.forefetch.proxy.http.Url;
import io.forefetch.proxy.store.Entry;
import io.netty.util.AsciiString;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One client's walk, and the way that it has to repositories. For the builds' thread. */
final class Build implements Fetcher {
  private static final Logger LOG = LoggerFactory.getLogger(Build.class);

  /** For each request, guess and read: what is kept of it here, and by the walk. */
  private static final int STEP_BYTES = 768;

  private static final int MAX_HELD_REQUESTS = 1024;

  /** All builds share one thread. */
  private static final long MAX_BUSY_NANOS = Duration.ofSeconds(10).toNanos();

  private final BuildContext context;
  private final Ecosystem ecosystem;
  private final String client;
  private final Bets bets;
  private final Sequels sequels;
  private final AwaitedCopies copies;

  /** The latest requests, which a walk that begins is told of. */
  private final Deque<BuildRequest> recent = new ArrayDeque<>();

  private final Map<String, Long> askedMillis = new HashMap<>();
  private final Map<Origin, BuildRequest> models = new HashMap<>();
  private final Set<String> guessed = new HashSet<>();

  /** What named each guess that has been neither read nor asked for. */
  private final Map<String, String> unreadNamers = new HashMap<>();

  /** Null while the cache has answered everything, which costs a warm build nothing. */
  private @Nullable Walk walk;

  private long weightBytes;
  private long busyNanos;
  private boolean ended;

  Build(BuildContext context, Ecosystem ecosystem, String client) {
    this.context = context;
    this.ecosystem = ecosystem;
    this.client = client;
    bets = new Bets(client, context.scores(), this::propose);
    sequels = new Sequels(context.memory().of(client));
    copies = new AwaitedCopies(context.cache().store());
  }

  void requested(BuildRequest request) {
    recent.add(request);
    weightBytes += STEP_BYTES + request.textLength();
    if (recent.size() > MAX_HELD_REQUESTS) {
      int textLength = recent.remove().textLength();
      weightBytes -= walk == null ? STEP_BYTES + textLength : 0;
    }
    if (walk != null) {
      note(request);
      tell(walk, request);
    }
  }

  /** The client needs the origin, so running ahead of it can pay. */
  void wake() {
    if (walk == null) {
      Walk begun = ecosystem.begin(this, context.memory().of(client));
      walk = begun;
      recent.forEach(this::note);
      recent.forEach(request -> tell(begun, request));
    }
  }

  void answered(String url, boolean helped) {
    bets.asked(url, helped);
  }

  void kept(String key) {
    copies.kept(key);
  }

  boolean askedBefore(String url, long millis) {
    return askedMillis.getOrDefault(url, Long.MAX_VALUE) < millis;
  }

  /** Ends it, and gives one that knows only the requests since then. */
  Build restartedFrom(long millis) {
    end();
    Build next = new Build(context, ecosystem, client);
    next.bets.inherit(bets);
    recent.stream().filter(each -> each.forWalk().timeMillis() >= millis).forEach(next::requested);
    return next;
  }

  void judge(long nowMillis) {
    bets.judgeMadeBefore(nowMillis - Bets.OPEN_MILLIS);
  }

  /** Guesses that have not had their time are not judged. */
  void end() {
    ended = true;
    judge(now());
  }

  boolean isOver(long quietSinceMillis) {
    return ended || recent.isEmpty() || recent.getLast().forWalk().timeMillis() < quietSinceMillis;
  }

  long weightBytes() {
    return weightBytes;
  }

  @Override
  public void fetch(Guess guess) {
    // What is only guessed itself has no authority to lend, be it a login or a private address.
    String namer = unreadNamers.getOrDefault(guess.namedBy(), guess.namedBy());
    Guess founded =
        new Guess(
            guess.url(),
            guess.negotiation(),
            guess.kind(),
            namer,
            guess.urgency(),
            guess.sizeBytes());
    if (!guessed.contains(guess.url()) && consider(founded, false)) {
      guessed.add(guess.url());
      unreadNamers.put(guess.url(), namer);
    }
  }

  @Override
  public <T extends Parsed> void read(
      String url, Negotiation negotiation, Parser<T> parser, Consumer<T> then) {
    Consumer<T> delivery =
        parsed ->
            later(
                () -> {
                  weightBytes += parsed.weightBytes();
                  unreadNamers.remove(url);
                  then.accept(parsed);
                });
    whenStored(url, negotiation, copy -> context.documents().parse(url, copy, parser, delivery));
  }

  @Override
  public void field(String url, Negotiation negotiation, String name, Consumer<String> then) {
    whenStored(
        url,
        negotiation,
        copy -> {
          String value = copy.head().response().fields().first(new AsciiString(name));
          copy.release();
          later(() -> then.accept(requireNonNullElse(value, "")));
        });
  }

  private void note(BuildRequest request) {
    models.put(request.origin(), request);
    unreadNamers.remove(request.url());
    if (!request.forWalk().head()) {
      askedMillis.putIfAbsent(request.url(), request.forWalk().timeMillis());
    }
  }

  private void tell(Walk listener, BuildRequest request) {
    PackageRequest asked = request.forWalk();
    if (request.recurs() && !asked.head() && !asked.validates() && !guessed.contains(asked.url())) {
      for (String next : sequels.after(asked.url())) {
        consider(new Guess(next, asked.negotiation(), Sequels.KIND, asked.url(), 1, 0), true);
      }
    }
    guarded(() -> listener.requested(asked));
  }

  private void whenStored(String url, Negotiation negotiation, Consumer<Entry> use) {
    Wanted wanted = wanted(url, negotiation);
    if (wanted != null) {
      copies.await(wanted, use);
    }
  }

  /** False if it is declined, as it may not be later. */
  private boolean consider(Guess guess, boolean onlyToValidate) {
    Wanted wanted =
        askedMillis.containsKey(guess.url()) ? null : wanted(guess.url(), guess.negotiation());
    // A copy that is never fresh would have to be asked about all the same.
    if (wanted == null
        || !wanted.handling().prefetchable()
        || wanted.handling().ttlSeconds() == 0) {
      return false;
    }
    wanted.find(
        context.cache().store(),
        copy -> {
          boolean needed =
              copy == null
                  ? !onlyToValidate
                  : copy.isHeadOnly() || !copy.head().freshness().isFresh(now());
          if (copy != null) {
            copy.release();
          }
          if (needed) {
            later(() -> bet(guess, wanted));
          }
        });
    return true;
  }

  private void bet(Guess guess, Wanted wanted) {
    if (askedMillis.containsKey(guess.url()) || bets.has(guess.url())) {
      return;
    }
    String tool = requireNonNull(wanted.fields().first(Names.USER_AGENT)).split("/", 2)[0];
    String kind = tool + " " + wanted.url().origin() + " " + guess.kind();
    Bet bet = new Bet(guess, wanted, kind, now());
    explain(bet, GuessNote.Fate.PENDING);
    if (!bets.place(bet)) {
      explain(bet, GuessNote.Fate.STOPPED);
    }
  }

  /** For any thread. */
  private void explain(Bet bet, GuessNote.Fate fate) {
    context
        .notes()
        .put(
            bet.wanted.url().toString(),
            new GuessNote(bet.guess.kind(), bet.guess.namedBy(), fate));
  }

  private void propose(Bet bet) {
    Guess guess = bet.guess;
    Wanted wanted = bet.wanted;
    String login = loginFor(wanted, guess.namedBy());
    Errand errand =
        new Errand(
            login == null ? wanted.fields() : wanted.fields().with(Names.AUTHORIZATION, login),
            wanted.reach(),
            report -> explain(bet, GuessNote.Fate.of(report)),
            () -> bet.sent = true);
    Trigger trigger = Trigger.alike(client, guess.namedBy(), errand);
    context
        .engine()
        .accept(new NamedPackage(now(), guess.url(), guess.urgency(), guess.sizeBytes(), trigger));
  }

  /** Only where the operator shares both a document and what it names, on one origin. */
  private @Nullable String loginFor(Wanted wanted, String namedBy) {
    Url document = Url.parseOrNull(namedBy);
    return wanted.handling().sharesAuthorized()
            && document != null
            && document.origin().equals(wanted.url().origin())
            && context.cache().rules().get().handling(document, wanted.fields()).sharesAuthorized()
        ? requireNonNull(models.get(document.origin())).login()
        : null;
  }

  /** Null for an origin that the client has not asked itself: a document may name any. */
  private @Nullable Wanted wanted(String text, Negotiation negotiation) {
    Url url = text.length() > EngineLimits.MAX_URL_LENGTH ? null : Url.parseOrNull(text);
    BuildRequest model = url == null ? null : models.get(url.origin());
    if (url == null || model == null || ended) {
      return null;
    }
    weightBytes += STEP_BYTES + text.length();
    if (weightBytes > context.maxWeightBytes()) {
      end();
    }
    return Wanted.of(url, negotiation, model, context.cache().rules().get());
  }

  private void later(Runnable step) {
    context.thread().execute(() -> guarded(step));
  }

  /** A fault in a walk must cost no more than that build's prefetches. */
  private void guarded(Runnable step) {
    try {
      long startNanos = System.nanoTime();
      if (!ended) {
        step.run();
      }
      busyNanos += System.nanoTime() - startNanos;
      ended |= busyNanos > MAX_BUSY_NANOS;
    } catch (RuntimeException | StackOverflowError bug) {
      LOG.error("Unexpected error while following a build", bug);
      end();
    }
  }

  private long now() {
    return context.cache().clock().millis();
  }
}
