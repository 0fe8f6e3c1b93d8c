package io.forefetch.engine.stats;

import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Finds entries by key. They are the hash chains' own links, which saves a HashMap's node, and with
 * it a cache miss on the engine's commonest operation. Clients choose the keys and can make them
 * collide, so a chain stays short, and what does not fit goes to a HashMap, which copes with that.
 */
final class KeyIndex<E extends KeyIndex.Entry<E>> {
  private static final int LONGEST_CHAIN = 8;

  /** Something that is in at most one index. */
  abstract static class Entry<E> {
    final String key;
    final int hash;
    @Nullable E next;

    Entry(String key) {
      this.key = key;
      this.hash = key.hashCode();
    }
  }

  private final Map<String, E> overflow = new HashMap<>();
  private @Nullable Object[] chains = new Object[16];
  private int size;

  int size() {
    return size;
  }

  @Nullable E get(String key) {
    int hash = key.hashCode();
    for (E entry = chain(slot(hash)); entry != null; entry = entry.next) {
      if (entry.hash == hash && entry.key.equals(key)) {
        return entry;
      }
    }
    return overflow.isEmpty() ? null : overflow.get(key);
  }

  Preload<E> preload(Preload<String> keys) {
    keys.then(key -> chains[slot(key.hashCode())]);
    return keys.then(this::get);
  }

  void forEach(Consumer<E> visitor) {
    for (int slot = 0; slot < chains.length; slot++) {
      for (E entry = chain(slot); entry != null; entry = entry.next) {
        visitor.accept(entry);
      }
    }
    overflow.values().forEach(visitor);
  }

  /** Its key must be new. */
  void add(E entry) {
    if (++size > chains.length / 2) {
      grow();
    }
    int length = 0;
    for (E link = chain(slot(entry.hash)); link != null; link = link.next) {
      length++;
    }
    if (length < LONGEST_CHAIN) {
      link(entry);
    } else {
      overflow.put(entry.key, entry);
    }
  }

  /** It must be present. */
  void remove(E entry) {
    size--;
    int slot = slot(entry.hash);
    E previous = null;
    for (E link = chain(slot); link != null; link = link.next) {
      if (link == entry) {
        if (previous == null) {
          chains[slot] = entry.next;
        } else {
          previous.next = entry.next;
        }
        return;
      }
      previous = link;
    }
    overflow.remove(entry.key);
  }

  /** Doubling only splits chains, so none gets longer. */
  @SuppressWarnings("unchecked") // Only entries are put into the array.
  private void grow() {
    @Nullable Object[] old = chains;
    chains = new Object[2 * old.length];
    for (Object first : old) {
      for (E entry = (E) first; entry != null; ) {
        E next = entry.next;
        link(entry);
        entry = next;
      }
    }
  }

  private void link(E entry) {
    int slot = slot(entry.hash);
    entry.next = chain(slot);
    chains[slot] = entry;
  }

  private int slot(int hash) {
    return (hash * 0x9E3779B9) >>> Integer.numberOfLeadingZeros(chains.length - 1);
  }

  @SuppressWarnings("unchecked") // Only entries are put into the array.
  private @Nullable E chain(int slot) {
    return (E) chains[slot];
  }
}
