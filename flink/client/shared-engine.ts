import { delimiter } from 'node:path';
import { buildBridge, DEFAULT_FLINK_VERSION } from './build-bridge.js';
import { classArchive } from './class-archive.js';
import { Engine } from './engine.js';
import { findJava } from './java-tools.js';

export interface EngineChoice {
  /** The release of Flink to run on. The default is PLIMSOLL_FLINK_VERSION, or else 2.3.0. */
  readonly flinkVersion?: string;
  /** Jars and folders to add to the JVM's class path. */
  readonly classPath?: readonly string[];
  /** The optional modules of the bridge that the job needs, such as `sql`. */
  readonly modules?: readonly string[];
  /** In place of Flink: a program, with its arguments, that speaks the protocol. */
  readonly command?: readonly string[];
}

// Flink's serializers reach into these packages, as they may on a cluster.
const OPENED = ['lang', 'net', 'io', 'nio', 'text', 'time', 'util', 'util.concurrent', 'util.concurrent.atomic'];
const JVM_OPTIONS = [
  '-XX:+UseSerialGC',
  '-XX:+ExitOnOutOfMemoryError',
  // The JVM's own warnings would go to standard output, which carries the protocol.
  '-XX:+DisplayVMOutputToStderr',
  '-Xlog:disable',
  ...OPENED.map((name) => `--add-opens=java.base/java.${name}=ALL-UNNAMED`),
];

/** In one search the optimizing compiler would spend more time than it saves. */
const FOR_ONE_SEARCH = ['-XX:TieredStopAtLevel=1'];
const FOR_LONG_USE = [
  '-XX:+IgnoreUnrecognizedVMOptions',
  // A search runs thousands of methods, none for long. So they are compiled early, and with little inlining.
  '-XX:Tier3InvocationThreshold=100',
  '-XX:Tier4InvocationThreshold=1000',
  '-XX:Tier4MinInvocationThreshold=200',
  '-XX:Tier4CompileThreshold=3000',
  '-XX:MaxInlineLevel=4',
  '-XX:FreqInlineSize=60',
  '-XX:InlineSmallCode=800',
  // The queue of methods to compile may grow long and is kept, to be worked off between searches.
  '-XX:Tier3DelayOn=10000',
  '-XX:Tier4LoadFeedback=10000',
  '-XX:TieredCompileTaskTimeout=1000000',
];
let compiler = FOR_ONE_SEARCH;

const engines = new Map<string, Engine>();

/** One long-lived process for each choice. Nothing is built or started until the first request. */
export function sharedEngine({ flinkVersion, classPath = [], modules = [], command }: EngineChoice = {}): Engine {
  const version = flinkVersion ?? (process.env.PLIMSOLL_FLINK_VERSION || DEFAULT_FLINK_VERSION);
  const key = JSON.stringify(command ?? [version, classPath, modules]);
  if (!engines.has(key)) {
    const jvm = (): string[] => bridgeCommand(version, classPath, modules);
    engines.set(key, command ? new Engine(`The engine ${command[0]}`, () => command) : new Engine('Flink’s JVM', jvm));
  }
  return engines.get(key)!;
}

function bridgeCommand(version: string, classPath: readonly string[], modules: readonly string[]): string[] {
  const java = [findJava(), ...compiler, ...JVM_OPTIONS];
  const built = buildBridge(version, modules);
  const jars = built.filter((entry) => entry.endsWith('.jar'));
  const folders = built.filter((entry) => !entry.endsWith('.jar'));
  const archive = `-XX:SharedArchiveFile=${classArchive(java, jars, folders)}`;
  const entries = new Set([...jars, ...folders, ...classPath]);
  return [...java, archive, '-cp', [...entries].join(delimiter), 'plimsoll.bridge.Main'];
}

/** The command that runs one of the bridge's classes. */
export function javaCommand(
  mainClass: string,
  flinkVersion?: string,
  classPath: readonly string[] = [],
  modules: readonly string[] = [],
): string[] {
  const java = findJava();
  return [
    java,
    ...JVM_OPTIONS,
    '-cp',
    [...buildBridge(flinkVersion, modules), ...classPath].join(delimiter),
    mainClass,
  ];
}

/** JVMs that start from now on will make many runs, so they optimize. */
export function expectLongUse(): void {
  compiler = FOR_LONG_USE;
}

/** Makes every running engine load its jobs afresh, so that recompiled classes are seen without a new JVM. */
export function reloadJobs(): void {
  for (const engine of engines.values()) engine.forget();
}

/** Has every running JVM load javac, which takes a second, before an edit needs it. */
export function loadJavac(): void {
  for (const engine of engines.values()) if (engine.running) engine.request({ op: 'load-javac' });
}

/** Stops every JVM now. They stop anyway when this process ends, and start again when next needed. */
export function stopFlink(): void {
  for (const engine of engines.values()) engine.stop();
}
