package io.forefetch.proxy.prefetch;

import io.forefetch.engine.api.LearnedRow;
import io.forefetch.engine.stats.Rows;
import io.forefetch.proxy.builds.BuildMemory;
import java.io.DataInput;
import java.io.IOException;
import java.util.function.Consumer;

/** Has what builds leave for later ones saved with the statistics. */
record SavedBuildMemory(BuildMemory memory) implements Snapshots.Learned {
  @Override
  public String rowKind() {
    return "build";
  }

  @Override
  public void export(Consumer<LearnedRow> sink) {
    memory.forEach(
        (key, value) -> sink.accept(Rows.write(rowKind(), key, out -> out.writeUTF(value))));
  }

  @Override
  public void restore(String key, DataInput in) throws IOException {
    memory.put(key, in.readUTF());
  }
}
