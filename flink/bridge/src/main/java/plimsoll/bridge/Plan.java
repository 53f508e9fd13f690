package plimsoll.bridge;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.flink.api.common.ExecutionConfig;
import org.apache.flink.api.common.eventtime.WatermarkStrategy;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.connector.source.Source;
import org.apache.flink.api.connector.source.lib.NumberSequenceSource;
import org.apache.flink.api.dag.Transformation;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.streaming.api.graph.StreamEdge;
import org.apache.flink.streaming.api.graph.StreamGraph;
import org.apache.flink.streaming.api.graph.StreamNode;
import org.apache.flink.streaming.api.operators.StreamMap;
import org.apache.flink.streaming.api.transformations.OneInputTransformation;
import org.apache.flink.streaming.api.transformations.TwoInputTransformation;
import plimsoll.Job;
import plimsoll.Sources;

/** A job's StreamGraph, built on placeholder sources. It holds no state of a run, so many runs can share it. */
public final class Plan implements Sources {
  public record Placeholder(String name, int nodeId, TypeInformation<Object> type, WatermarkStrategy<Object> strategy) {}

  public final Job job;
  public final StreamGraph graph;
  public final Map<String, Placeholder> sources = new LinkedHashMap<>();
  /** Every node between the sources and the outputs, upstream first. */
  public final List<StreamNode> operators = new ArrayList<>();
  /** The name of each output, by the id of the node that stands in for its sink. */
  public final Map<Integer, String> outputs = new LinkedHashMap<>();
  /** The outline's id for each source, operator and output, by the id of its node. */
  public final Map<Integer, Integer> ids = new HashMap<>();

  /** Finds the job's classes. Code that Flink generates is cached by it, so all runs use this one. */
  final ClassLoader loader;
  final ExecutionConfig config;
  /** The async calls that have been waited for in vain. */
  final Set<String> unanswered = new HashSet<>();

  private final Map<Integer, Transformation<?>> transformations = new HashMap<>();
  private final Map<Object, Prototype<?>> prototypes = new IdentityHashMap<>();
  private final Map<Integer, Configuration> settings = new HashMap<>();
  private StreamExecutionEnvironment environment = new StreamExecutionEnvironment(new Configuration());
  private ObjectNode outline;

  Plan(Job job) {
    this.job = job;
    environment.setParallelism(1);
    Thread.currentThread().setContextClassLoader(Plan.class.getClassLoader());
    try {
      job.build(this).forEach(this::addOutput);
      environment.getTransformations().forEach(this::remember);
      graph = environment.getStreamGraph();
    } catch (BadRequest | Refusal e) {
      throw e;
    } catch (Exception e) {
      throw new BadRequest("The job could not be built: " + e, e);
    }
    loader = Thread.currentThread().getContextClassLoader();
    config = environment.getConfig();
    for (StreamNode node : graph.getStreamNodes()) {
      if (node.getInEdges().isEmpty()) requirePlaceholder(node);
      else if (!outputs.containsKey(node.getId())) operators.add(node);
    }
    // Flink numbers transformations as they are made, and an input is always made first.
    operators.sort(Comparator.comparingInt(StreamNode::getId));
    sources.values().forEach(source -> ids.put(source.nodeId(), ids.size()));
    operators.forEach(node -> ids.put(node.getId(), ids.size()));
    outputs.keySet().forEach(nodeId -> ids.put(nodeId, ids.size()));
  }

  @Override
  public <T> DataStream<T> source(String name, TypeInformation<T> type, WatermarkStrategy<T> strategy) {
    if (sources.containsKey(name)) throw new BadRequest("The job asks for the source '" + name + "' twice.");
    @SuppressWarnings("unchecked")
    Source<T, ?, ?> neverRun = (Source<T, ?, ?>) new NumberSequenceSource(0, 0);
    DataStream<T> stream = environment.fromSource(neverRun, strategy, name, type);
    adopt(name, stream, strategy);
    return stream;
  }

  @Override
  @SuppressWarnings("unchecked")
  public <T> void adopt(String name, DataStream<T> source, WatermarkStrategy<T> strategy) {
    environment = source.getExecutionEnvironment();
    remember(source.getTransformation());
    var type = (TypeInformation<Object>) source.getType();
    sources.put(name, new Placeholder(name, source.getId(), type, (WatermarkStrategy<Object>) strategy));
  }

  /** What made a node, with the types that the node has forgotten. */
  public Transformation<?> transformation(int nodeId) {
    return transformations.get(nodeId);
  }

  /** Below 1 if the job leaves it to Flink. */
  static int maxParallelismOf(StreamNode node) {
    return Reflect.get(node, "maxParallelism");
  }

  /** Makes this the job that runs. */
  void activate() {
    Thread.currentThread().setContextClassLoader(loader);
    job.activate();
  }

  ObjectNode outline() throws Exception {
    if (outline == null) outline = Description.of(this);
    return outline;
  }

  /** Missing until the job has been described. */
  JsonNode outlineOf(int id) {
    return outline == null ? Json.MAPPER.missingNode() : outline.path("operators").path(id);
  }

  /** The type of what a node emits, or null. */
  TypeInformation<?> typeOf(int nodeId) {
    return transformation(nodeId) == null ? null : transformation(nodeId).getOutputType();
  }

  TypeInformation<?> typeOf(StreamEdge edge) {
    return edge.getOutputTag() == null ? typeOf(edge.getSourceId()) : edge.getOutputTag().getTypeInfo();
  }

  TypeInformation<?> keyTypeOf(StreamNode node) {
    Transformation<?> made = transformation(node.getId());
    if (made instanceof OneInputTransformation<?, ?> one) return one.getStateKeyType();
    return made instanceof TwoInputTransformation<?, ?, ?> two ? two.getStateKeyType() : null;
  }

  /** A cluster ships each part of a job by serializing it, so no field is shared by subtasks or survives a crash. */
  @SuppressWarnings("unchecked")
  <T> T copyOf(T part) throws IOException, ClassNotFoundException {
    if (!prototypes.containsKey(part)) prototypes.put(part, new Prototype<>(part, loader));
    return (T) prototypes.get(part).copy();
  }

  /** Makes copies for the runs to come, of one part at a time so that the next request need not wait long. */
  void stockUp() {
    for (Prototype<?> prototype : prototypes.values()) if (prototype.stockUp()) return;
  }

  Configuration settingsOf(StreamNode node) {
    return settings.computeIfAbsent(node.getId(), id -> OperatorSettings.of(node));
  }

  private void remember(Transformation<?> transformation) {
    if (transformations.put(transformation.getId(), transformation) == null) transformation.getInputs().forEach(this::remember);
  }

  private <T> void addOutput(String name, DataStream<T> stream) {
    outputs.put(stream.transform(name, stream.getType(), new StreamMap<T, T>(value -> value)).getId(), name);
  }

  private void requirePlaceholder(StreamNode node) {
    if (sources.values().stream().noneMatch(source -> source.nodeId() == node.getId())) {
      throw new BadRequest("The job reads '" + node.getOperatorName() + "', which is not a source it was handed.");
    }
  }
}
