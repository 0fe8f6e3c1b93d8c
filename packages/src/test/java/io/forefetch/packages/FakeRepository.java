package io.forefetch.packages;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.forefetch.packages.api.Ecosystem;
import io.forefetch.packages.api.Fetcher;
import io.forefetch.packages.api.Guess;
import io.forefetch.packages.api.Memory;
import io.forefetch.packages.api.Negotiation;
import io.forefetch.packages.api.PackageRequest;
import io.forefetch.packages.api.Parsed;
import io.forefetch.packages.api.Parser;
import io.forefetch.packages.api.Walk;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;

/**
 * An origin, a cache and a memory for walks. A document can be read once somebody has asked for it.
 */
public final class FakeRepository implements Fetcher, Memory {
  /** In the order in which they were first made. */
  public final Map<String, Guess> guesses = new LinkedHashMap<>();

  private final Map<String, String> bodies = new HashMap<>();
  private final Map<String, Map<String, String>> fields = new HashMap<>();
  private final Map<String, String> remembered = new HashMap<>();
  private final Set<String> stored = new HashSet<>();
  private final Map<String, List<Runnable>> waiting = new HashMap<>();
  private final Deque<Runnable> due = new ArrayDeque<>();

  public void serve(String url, String body) {
    serve(url, body, Map.of());
  }

  public void serve(String url, String body, Map<String, String> responseFields) {
    bodies.put(url, body);
    fields.put(url, responseFields);
  }

  /** A new walk with an empty cache. What was remembered stays. */
  public Walk begin(Ecosystem ecosystem) {
    guesses.clear();
    stored.clear();
    waiting.clear();
    return ecosystem.begin(this, this);
  }

  /** Lets the walk run as far as it will. */
  public void ask(Walk walk, PackageRequest request) {
    walk.requested(request);
    store(request.url());
    settle();
  }

  public void settle() {
    while (!due.isEmpty()) {
      due.remove().run();
    }
  }

  @Override
  public void fetch(Guess guess) {
    guesses.putIfAbsent(guess.url(), guess);
    due.add(() -> store(guess.url()));
  }

  @Override
  public <T extends Parsed> void read(
      String url, Negotiation negotiation, Parser<T> parser, Consumer<T> then) {
    whenStored(
        url,
        () -> {
          T parsed;
          try {
            String type = fields.get(url).getOrDefault("Content-Type", "");
            parsed =
                parser.parse(url, type, new ByteArrayInputStream(bodies.get(url).getBytes(UTF_8)));
          } catch (IOException unreadable) {
            return;
          }
          then.accept(parsed);
        });
  }

  @Override
  public void field(String url, Negotiation negotiation, String name, Consumer<String> then) {
    whenStored(url, () -> then.accept(fields.get(url).getOrDefault(name, "")));
  }

  @Override
  public String recall(String key) {
    return remembered.get(key);
  }

  @Override
  public void remember(String key, String value) {
    if (key.length() + value.length() <= MAX_CHARS) {
      remembered.put(key, value);
    }
  }

  private void whenStored(String url, Runnable then) {
    if (stored.contains(url)) {
      due.add(then);
    } else {
      waiting.computeIfAbsent(url, unused -> new ArrayList<>()).add(then);
    }
  }

  private void store(String url) {
    if (bodies.containsKey(url) && stored.add(url)) {
      due.addAll(waiting.getOrDefault(url, List.of()));
    }
  }
}
