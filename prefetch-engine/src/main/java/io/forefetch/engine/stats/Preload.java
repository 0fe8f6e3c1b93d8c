package io.forefetch.engine.stats;

import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Objects that have been brought into the processor's cache, because they are about to be used.
 * Following references from one object waits for memory at every step. Taking the same step from
 * many objects in one tight loop lets those waits overlap. No result depends on it.
 */
public final class Preload<T> {
  /** Enough for the waits to overlap, and few enough to stay cached until they are used. */
  public static final int BATCH = 128;

  private final @Nullable Object[] objects;
  private final int count;

  private Preload(@Nullable Object[] objects, int count) {
    this.objects = objects;
    this.count = count;
    for (int i = 0; i < count; i++) {
      // This is the load: the compiler cannot rule it out, so it has to read each object's class.
      if (objects[i] instanceof Preload) {
        throw new IllegalArgumentException("a preload cannot hold another");
      }
    }
  }

  public static <T> Preload<T> of(List<T> objects) {
    return new Preload<>(objects.toArray(), objects.size());
  }

  /** Loads what each object refers to, if anything. The step must change nothing. */
  @SuppressWarnings("unchecked") // The array was filled with Ts.
  public <U> Preload<U> then(Function<T, @Nullable U> step) {
    @Nullable Object[] reached = new Object[count];
    int found = 0;
    for (int i = 0; i < count; i++) {
      U next = step.apply((T) objects[i]);
      reached[found] = next;
      found += next == null ? 0 : 1;
    }
    return new Preload<>(reached, found);
  }
}
