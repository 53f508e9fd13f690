package plimsoll.bridge;

import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Queue;
import org.apache.flink.util.InstantiationUtil;

/**
 * An object to make copies of by Java serialization, as a cluster does. Reading the descriptions of its classes takes
 * most of that time, so once it is in demand, copies are read many to a stream.
 */
final class Prototype<T> {
  private static final int BATCH = 32;
  private static final int MOST_BYTES_TO_BATCH = 1 << 18;

  private final ClassLoader loader;
  private final byte[] one;
  private final Queue<T> ready = new ArrayDeque<>();
  private byte[] batch;
  private long made;

  Prototype(T original, ClassLoader loader) throws IOException {
    this.loader = loader;
    one = InstantiationUtil.serializeObject(original);
  }

  T copy() throws IOException, ClassNotFoundException {
    if (made++ == BATCH && one.length <= MOST_BYTES_TO_BATCH) writeBatch();
    if (ready.isEmpty() && batch != null) ready.addAll(this.<Queue<T>>read(batch));
    return ready.isEmpty() ? read(one) : ready.remove();
  }

  /** Reads a batch ahead if few copies are left, and says whether it did. */
  boolean stockUp() {
    if (batch == null || ready.size() >= BATCH / 2) return false;
    try {
      ready.addAll(this.<Queue<T>>read(batch));
    } catch (IOException | ClassNotFoundException | RuntimeException | LinkageError unreadable) {
      // Copies are now read one by one, in the runs, where a failure is reported.
      batch = null;
    }
    return true;
  }

  private void writeBatch() throws IOException, ClassNotFoundException {
    while (ready.size() < BATCH) ready.add(read(one));
    try {
      batch = InstantiationUtil.serializeObject(ready);
    } catch (IOException | RuntimeException cannotBeWrittenAgain) {
      // A cluster never writes a copy, so a job need not allow it. Its copies are read one by one.
    }
  }

  private <V> V read(byte[] bytes) throws IOException, ClassNotFoundException {
    return InstantiationUtil.deserializeObject(bytes, loader);
  }
}
