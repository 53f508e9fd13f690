package plimsoll.bridge;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.BufferedReader;
import java.io.FileDescriptor;
import java.io.FileInputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.flink.runtime.util.EnvironmentInformation;
import org.apache.flink.util.ExceptionUtils;
import plimsoll.Job;
import plimsoll.spec.SpecJob;
import plimsoll.user.Recompiler;
import plimsoll.user.UserClasses;
import plimsoll.user.UserJob;

/** Answers each line of standard input with one line of standard output. See docs/internals/protocol.md. */
public final class Main {
  private static final int PROTOCOL = 1;
  private static final List<String> FEATURES = List.of("journal", "schedules", "controls", "tuning", "functions", "savepoints", "forget", "wall-clock");
  private static final int PLANS_KEPT = 4;

  /** A search sends a job or two thousands of times. The one used longest ago comes first. */
  private final Map<JsonNode, Plan> plans = new LinkedHashMap<>(PLANS_KEPT, 0.75f, true);
  private final OutputStream answers = new FileOutputStream(FileDescriptor.out);
  private final Progress progress = new Progress(Thread.currentThread(), report -> send("progress", report));
  private Plan active;

  public static void main(String[] args) {
    // Neither a job stuck in a loop nor a thread that it left behind may outlive the client.
    ProcessHandle.current().parent().ifPresent(client -> client.onExit().thenRun(Main::exitWithoutClient));
    // What a job prints must not be taken for an answer.
    System.setOut(System.err);
    try {
      new Main().serve();
      System.exit(0);
    } catch (Throwable fatal) {
      fatal.printStackTrace();
      System.exit(1);
    }
  }

  /** The JVM also takes its client for dead when it can open no more files, and the client should hear why. */
  private static void exitWithoutClient() {
    try {
      new FileInputStream(System.getProperty("java.home") + "/release").close();
    } catch (IOException e) {
      System.err.println("No file can be opened: " + e.getMessage() + ".");
      System.err.println("A search opens each function thousands of times. If one opens a file or a connection, it must close it in close().");
    } finally {
      System.exit(1);
    }
  }

  private void serve() throws IOException {
    var requests = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
    for (String line = requests.readLine(); line != null; line = requests.readLine()) {
      if (line.isBlank()) continue;
      progress.begin();
      JsonNode result = null;
      ObjectNode error = Json.MAPPER.createObjectNode();
      try {
        result = result(Json.MAPPER.readTree(line));
      } catch (BadRequest | JsonProcessingException e) {
        error.put("kind", "request").put("message", e.getMessage());
      } catch (Refusal e) {
        error.put("kind", "unsupported").put("message", e.getMessage());
      } catch (Exception | LinkageError e) {
        error.put("kind", "engine").put("message", ExceptionUtils.stringifyException(e));
      }
      progress.end();
      send(result == null ? "error" : "result", result == null ? error : result);
      // The client is busy with the answer for a while.
      if (active != null) active.stockUp();
    }
  }

  private void send(String name, JsonNode content) {
    try {
      byte[] json = Json.MAPPER.writeValueAsBytes(Json.MAPPER.createObjectNode().set(name, content));
      // Each write wakes the client, so a line is written at once.
      byte[] line = Arrays.copyOf(json, json.length + 1);
      line[json.length] = '\n';
      synchronized (answers) {
        answers.write(line);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private JsonNode result(JsonNode request) throws Exception {
    JsonNode job = request.path("job");
    int operator = request.path("operator").asInt();
    return switch (request.path("op").asText()) {
      case "hello" -> Json.MAPPER
          .createObjectNode()
          .put("protocol", PROTOCOL)
          .put("engine", "flink")
          .put("version", EnvironmentInformation.getVersion())
          .set("features", Json.MAPPER.valueToTree(FEATURES));
      case "describe" -> planOf(job).outline();
      case "run" -> Run.play(planOf(job), new RunOptions(request.path("options")), request.path("script"), part -> send("journal", part));
      case "fold" -> new Functions(planOf(job), operator).fold(request.path("rows"), request.path("folds"));
      case "assign" -> new Functions(planOf(job), operator).assign(request.path("row"), request.path("times"));
      case "recompile" -> Recompiler.answer(request);
      case "load-javac" -> {
        Recompiler.loadJavac();
        yield Json.MAPPER.createObjectNode();
      }
      case "forget" -> {
        active = null;
        plans.clear();
        UserClasses.forget();
        yield Json.MAPPER.createObjectNode();
      }
      default -> throw new BadRequest("There is no request " + request.get("op") + ".");
    };
  }

  private Plan planOf(JsonNode job) {
    active = null;
    Plan plan = plans.get(job);
    if (plan == null) {
      if (plans.size() == PLANS_KEPT) plans.remove(plans.keySet().iterator().next());
      plan = new Plan(Extensions.ask(extension -> extension.job(job), () -> builtIn(job)));
      plans.put(job, plan);
    }
    plan.activate();
    return active = plan;
  }

  private static Job builtIn(JsonNode job) {
    if (job.has("spec")) return new SpecJob(job.get("spec"));
    if (job.has("java")) return new UserJob(job.get("java"));
    throw new BadRequest("The request names no job.");
  }
}
