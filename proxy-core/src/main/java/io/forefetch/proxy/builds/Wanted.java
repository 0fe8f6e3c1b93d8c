package io.forefetch.proxy.builds;

import io.forefetch.packages.api.Negotiation;
import io.forefetch.proxy.access.Reach;
import io.forefetch.proxy.caching.Handling;
import io.forefetch.proxy.caching.Rules;
import io.forefetch.proxy.caching.Spellings;
import io.forefetch.proxy.http.Fields;
import io.forefetch.proxy.http.Request;
import io.forefetch.proxy.http.Url;
import io.forefetch.proxy.store.Entry;
import io.forefetch.proxy.store.Store;
import java.util.Iterator;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Something in a repository, as one client would ask for it. */
record Wanted(Url url, Handling handling, Fields fields, Reach reach) {
  /** Null unless a rule says that it lies in a repository, and lets it be cached. */
  static @Nullable Wanted of(Url url, Negotiation negotiation, BuildRequest model, Rules rules) {
    Fields fields = model.fieldsFor(negotiation);
    Handling handling = rules.handling(url, fields);
    return handling.repository() == null || handling.bypass()
        ? null
        : new Wanted(
            url, handling, handling.applyTo(Request.get(url, fields)).fields(), model.reach());
  }

  /** Tells, on any thread, of the copy that the client would find, retained; or of null. */
  void find(Store store, Consumer<@Nullable Entry> found) {
    findUnder(handling.key(), Spellings.toTry(url, handling).iterator(), store, found);
  }

  private void findUnder(
      String key, Iterator<String> others, Store store, Consumer<@Nullable Entry> found) {
    store.load(
        key,
        variants -> {
          Entry copy = variants.select(fields, reach);
          if (copy == null && others.hasNext()) {
            findUnder(others.next(), others, store, found);
          } else {
            found.accept(copy);
          }
        });
  }
}
