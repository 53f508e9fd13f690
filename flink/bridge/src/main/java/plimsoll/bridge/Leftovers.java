package plimsoll.bridge;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import org.apache.flink.api.common.typeutils.TypeSerializer;
import org.apache.flink.runtime.state.StateEntry;
import org.apache.flink.runtime.state.heap.StateMap;
import org.apache.flink.runtime.state.heap.StateTable;
import org.apache.flink.runtime.state.ttl.TtlValue;
import org.apache.flink.streaming.api.operators.AbstractStreamOperator;
import org.apache.flink.streaming.api.operators.InternalTimerService;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;

/** Lists the state and the timers that a subtask holds when the script is over. */
record Leftovers(Subtask subtask, Answer answer) {
  /** Operator state or broadcast state, by name. {@code kind} is the field of Flink's backend that holds them. */
  static Map<String, Object> unkeyedStates(Subtask subtask, String kind) {
    if (!(subtask.operator() instanceof AbstractStreamOperator<?> operator)) return Map.of();
    return new TreeMap<>(Reflect.<Map<String, Object>>get(operator.getOperatorStateBackend(), kind));
  }

  void record() throws Exception {
    unkeyedStates(subtask, "registeredOperatorStates").forEach((name, state) -> unkeyed(name, Reflect.get(state, "internalList")));
    unkeyedStates(subtask, "registeredBroadcastStates").forEach((name, state) -> unkeyed(name, Reflect.get(state, "backingMap")));
    if (subtask.state.backend == null) return;
    Map<String, StateTable<?, ?, ?>> tables = Reflect.get(subtask.state.backend, "registeredKVStates");
    new TreeMap<>(tables).forEach((name, table) -> {
      // A table's own iterator searches every bucket of every key group, and nearly all of them are empty.
      for (StateMap<?, ?, ?> group : table.getState()) {
        if (!group.isEmpty()) group.forEach(entry -> keyed(name, entry, table.getStateSerializer()));
      }
    });
    for (InternalTimerService<?> service : TimeWatch.timerServicesOf(subtask)) {
      service.forEachEventTimeTimer((namespace, time) -> answer.timer(subtask, subtask.probe.windowOf(namespace), "event", time));
      service.forEachProcessingTimeTimer((namespace, time) -> answer.timer(subtask, subtask.probe.windowOf(namespace), "processing", time));
    }
  }

  private void unkeyed(String name, Object items) {
    String shown = subtask.probe.stateName(name);
    JsonNode value = encode(items);
    if (shown != null && !value.isEmpty()) answer.state(subtask, null, null, shown, value);
  }

  private void keyed(String name, StateEntry<?, ?, ?> entry, TypeSerializer<?> serializer) {
    String shown = subtask.probe.stateName(name);
    Long ttlMs = subtask.run.timesToLive.get(subtask.id + " " + name);
    Object state = ttlMs == null ? entry.getState() : unexpired(entry.getState(), ttlMs);
    if (shown == null || state == null) return;
    Object key = Description.isKeyed(subtask.node) ? entry.getKey() : null;
    boolean buckets = subtask.probe instanceof IntervalJoinProbe && !shown.equals(name);
    for (Object value : buckets ? ((Map<?, ?>) state).values() : List.of(state)) {
      JsonNode json = Extensions.ask(extension -> extension.encodeState(value, serializer), () -> encode(value));
      answer.state(subtask, key, subtask.probe.windowOf(entry.getNamespace()), shown, json);
    }
  }

  /** What is still alive of state with a time-to-live, without its stamps, or null. Flink removes the rest later. */
  private Object unexpired(Object state, long ttlMs) {
    if (state instanceof TtlValue<?> stamped) {
      return subtask.run.clock.now - stamped.getLastAccessTimestamp() < ttlMs ? stamped.getUserValue() : null;
    }
    if (state instanceof Map<?, ?> entries) {
      Map<Object, Object> alive = new LinkedHashMap<>();
      entries.forEach((key, value) -> alive.compute(key, (same, absent) -> unexpired(value, ttlMs)));
      return alive.isEmpty() ? null : alive;
    }
    List<Object> alive = ((Collection<?>) state).stream().map(item -> unexpired(item, ttlMs)).filter(Objects::nonNull).toList();
    return alive.isEmpty() ? null : alive;
  }

  /** A map becomes a list of pairs, since its keys may be anything. */
  private static JsonNode encode(Object value) {
    ArrayNode list = Json.MAPPER.createArrayNode();
    if (value instanceof StreamRecord<?> record) return encode(record.getValue());
    if (value instanceof TtlValue<?> stamped) return encode(stamped.getUserValue());
    if (value != null && Reflect.builtInName(value).equals("BufferEntry")) return encode(Reflect.get(value, "element"));
    if (value instanceof Collection<?> items) {
      items.forEach(item -> list.add(encode(item)));
      return list;
    }
    if (value instanceof Map<?, ?> entries) {
      entries.forEach((key, item) -> list.addArray().add(encode(key)).add(encode(item)));
      return list;
    }
    return Json.show(value, Json::encode);
  }
}
