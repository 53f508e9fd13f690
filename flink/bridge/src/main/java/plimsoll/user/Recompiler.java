package plimsoll.user;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.IOException;
import java.io.OutputStream;
import java.io.Writer;
import java.net.URI;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.tools.FileObject;
import javax.tools.ForwardingJavaFileManager;
import javax.tools.JavaCompiler;
import javax.tools.JavaFileManager;
import javax.tools.JavaFileObject;
import javax.tools.SimpleJavaFileObject;
import javax.tools.StandardJavaFileManager;
import javax.tools.StandardLocation;
import javax.tools.ToolProvider;
import org.apache.flink.shaded.asm9.org.objectweb.asm.Opcodes;
import org.apache.flink.shaded.asm9.org.objectweb.asm.tree.ClassNode;
import plimsoll.bridge.Json;

/**
 * Compiles edited source files in place of their project's build. A build can do anything, so its settings are not
 * read. The files' earlier text is compiled first, and must give the very bytes that the build gave.
 */
public final class Recompiler {
  private record Proof(List<JsonNode> texts, List<String> options, Map<String, byte[]> classes) {}

  private static final JavaCompiler JAVAC = ToolProvider.getSystemJavaCompiler();
  private static final Pattern PACKAGE = Pattern.compile("^\\s*package\\s+([\\w.]+)\\s*;", Pattern.MULTILINE);
  private static final int VERSION_OF_RELEASE_0 = 44;
  private static final int HIDDEN = Opcodes.ACC_PRIVATE | Opcodes.ACC_SYNTHETIC;
  private static final String SAMPLE =
      "class Sample { Object of(java.util.List<String> rows) { return rows.stream().map(row -> row + 1).map(String::length); } }";

  private static boolean javacIsLoaded;
  /** The last earlier text that gave the build's bytes. One file is most often saved many times running. */
  private static Proof lastProof;

  private final JsonNode edits;
  private final StandardJavaFileManager files;
  private final URLClassLoader built;

  private Recompiler(JsonNode edits, StandardJavaFileManager files, URLClassLoader built) {
    this.edits = edits;
    this.files = files;
    this.built = built;
  }

  /** Compiles a little source in the background, once, so that the first edit need not wait for javac to load. */
  public static void loadJavac() {
    if (JAVAC == null || javacIsLoaded) return;
    javacIsLoaded = true;
    Thread loading = new Thread(() -> {
      try (var files = JAVAC.getStandardFileManager(null, null, null)) {
        compile(files, List.of(sourceOf("Sample.java", SAMPLE)), optionsFor(Runtime.version().feature()));
      } catch (IOException notClosed) {
        // Nothing was written.
      }
    });
    loading.setDaemon(true);
    loading.start();
  }

  /** Takes `classPath`, `edits` (each a `file`, `before` and `after`) and the folder `into`. Says if it `compiled`. */
  public static JsonNode answer(JsonNode request) throws IOException {
    var answer = Json.MAPPER.createObjectNode().put("compiled", false);
    if (JAVAC == null) return answer;
    List<File> classPath = new ArrayList<>();
    request.path("classPath").forEach(entry -> classPath.add(new File(entry.asText())));
    URL[] urls = new URL[classPath.size()];
    for (int i = 0; i < urls.length; i++) urls[i] = classPath.get(i).toURI().toURL();
    try (var files = JAVAC.getStandardFileManager(null, null, null);
        var built = new URLClassLoader(urls, null)) {
      files.setLocation(StandardLocation.CLASS_PATH, classPath);
      files.setLocation(StandardLocation.SOURCE_PATH, List.of());
      Map<String, byte[]> classes = new Recompiler(request.path("edits"), files, built).classes();
      for (var entry : classes.entrySet()) {
        Path file = Path.of(request.path("into").asText(), entry.getKey());
        Files.createDirectories(file.getParent());
        Files.write(file, entry.getValue());
      }
      return answer.put("compiled", !classes.isEmpty());
    }
  }

  /** By file name. Empty if only the real build will do. */
  private Map<String, byte[]> classes() {
    byte[] model = builtBytes(mainClassOf(edits.get(0)));
    if (model == null) return Map.of();
    int release = (OwnCode.parse(model).version & 0xffff) - VERSION_OF_RELEASE_0;
    if (release < 8 || release > Runtime.version().feature()) return Map.of();
    Proof proof = proofFor(release);
    if (proof == null) return Map.of();
    Map<String, byte[]> after = compile("after", proof.options);
    return seenByOthers(proof.classes).equals(seenByOthers(after)) ? after : Map.of();
  }

  /** Null if the earlier text does not give the build's bytes. */
  private Proof proofFor(int release) {
    List<JsonNode> texts = edits.findValues("before");
    if (lastProof != null && lastProof.texts.equals(texts) && areAsBuilt(lastProof.classes)) return lastProof;
    for (List<String> extra : List.of(List.<String>of(), List.of("-parameters"))) {
      List<String> options = new ArrayList<>(optionsFor(release));
      options.addAll(extra);
      Map<String, byte[]> before = compile("before", options);
      if (before.isEmpty()) break;
      if (areAsBuilt(before)) return lastProof = new Proof(texts, options, before);
    }
    return null;
  }

  private boolean areAsBuilt(Map<String, byte[]> classes) {
    return classes.keySet().stream().allMatch(name -> Arrays.equals(classes.get(name), builtBytes(name)));
  }

  private static String mainClassOf(JsonNode edit) {
    Matcher declared = PACKAGE.matcher(edit.path("before").asText());
    String folder = declared.find() ? declared.group(1).replace('.', '/') + "/" : "";
    return folder + new File(edit.path("file").asText()).getName().replaceFirst("\\.java$", ".class");
  }

  private byte[] builtBytes(String name) {
    URL file = built.findResource(name);
    return file == null ? null : OwnCode.bytesOf(file);
  }

  /** Empty if there is an error, which is the real build's to report. */
  private Map<String, byte[]> compile(String text, List<String> options) {
    List<JavaFileObject> sources = new ArrayList<>();
    for (JsonNode edit : edits) sources.add(sourceOf(edit.path("file").asText(), edit.path(text).asText()));
    return compile(files, sources, options);
  }

  private static List<String> optionsFor(int release) {
    return List.of("--release", "" + release, "-g", "-proc:none", "-nowarn");
  }

  private static JavaFileObject sourceOf(String file, String text) {
    return new SimpleJavaFileObject(new File(file).toURI(), JavaFileObject.Kind.SOURCE) {
      @Override
      public CharSequence getCharContent(boolean ignoreEncodingErrors) {
        return text;
      }
    };
  }

  private static Map<String, byte[]> compile(JavaFileManager files, List<JavaFileObject> sources, List<String> options) {
    InMemory output = new InMemory(files);
    return JAVAC.getTask(Writer.nullWriter(), output, null, options, null, sources).call() ? output.classes : Map.of();
  }

  /** All that another file's classes can depend on, with the constants that are copied into them. */
  private static List<Object> seenByOthers(Map<String, byte[]> classes) {
    List<Object> seen = new ArrayList<>();
    for (byte[] bytes : classes.values()) {
      ClassNode type = OwnCode.parse(bytes);
      boolean isLocal = type.outerClass != null;
      if (isLocal) continue;
      seen.add(Arrays.asList(type.access, type.name, type.signature, type.superName, type.interfaces, type.permittedSubclasses));
      for (var nested : type.innerClasses) if (nested.name.equals(type.name)) seen.add(nested.access);
      for (var field : type.fields) {
        if ((field.access & HIDDEN) == 0) seen.add(Arrays.asList(field.access, field.name, field.desc, field.signature, field.value));
      }
      for (var method : type.methods) {
        if ((method.access & HIDDEN) == 0) seen.add(Arrays.asList(method.access, method.name, method.desc, method.signature, method.exceptions));
      }
    }
    return seen;
  }

  private static final class InMemory extends ForwardingJavaFileManager<JavaFileManager> {
    final Map<String, byte[]> classes = new TreeMap<>();

    InMemory(JavaFileManager files) {
      super(files);
    }

    @Override
    public JavaFileObject getJavaFileForOutput(Location location, String name, JavaFileObject.Kind kind, FileObject source) {
      return new SimpleJavaFileObject(URI.create("memory:///class"), kind) {
        @Override
        public OutputStream openOutputStream() {
          return new ByteArrayOutputStream() {
            @Override
            public void close() {
              classes.put(name.replace('.', '/') + kind.extension, toByteArray());
            }
          };
        }
      };
    }
  }
}
