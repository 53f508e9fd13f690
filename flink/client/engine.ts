import { PlimsollError } from '../../src/errors.js';
import type { Outline } from '../../src/graph/outline.js';
import { printable } from '../../src/values/describe-value.js';
import { UnsupportedError } from '../../harness/controls.js';
import type {
  EngineAnswer,
  EngineEntry,
  EngineJob,
  EngineRequest,
  HelloResult,
  Interim,
  JournalPart,
  ProgressLine,
  Refusal,
  RunOptions,
  RunResult,
  Success,
} from '../generated/protocol.js';
import { EngineError } from './engine-error.js';
import { LineProcess } from './line-process.js';
import { Progress } from './progress.js';

const PROTOCOL = 1;
const START_TIMEOUT_MS = 120_000;

/** What an engine may offer beyond the first release of the protocol. */
export type Feature =
  'journal' | 'schedules' | 'controls' | 'tuning' | 'functions' | 'savepoints' | 'forget' | 'wall-clock';

/** Speaks the protocol of docs/internals/protocol.md to one process, which it starts on first use and again after a failure. */
export class Engine {
  private process: LineProcess | undefined;
  private greeting: HelloResult | undefined;
  private readonly name: string;
  private readonly command: () => readonly string[];

  constructor(name: string, command: () => readonly string[]) {
    this.name = name;
    this.command = command;
  }

  get running(): boolean {
    return this.process?.running ?? false;
  }

  hello(): HelloResult {
    if (this.running) return this.greeting!;
    this.process = new LineProcess(this.name, this.command());
    this.greeting = this.exchange({ op: 'hello' }, START_TIMEOUT_MS) as HelloResult;
    if (this.greeting.protocol === PROTOCOL) return this.greeting;
    throw new EngineError(`${this.name} speaks protocol ${this.greeting.protocol}, not ${PROTOCOL}.`, this.stop());
  }

  has(feature: Feature): boolean {
    return (this.greeting ?? this.hello()).features?.includes(feature) ?? false;
  }

  /** Drops what it has kept of any job. An engine that cannot is stopped, which comes to the same. */
  forget(): void {
    if (!this.running) return;
    if (this.has('forget')) this.request({ op: 'forget' });
    else this.stop();
  }

  describe(job: EngineJob, timeoutMs?: number): Outline {
    return this.request({ op: 'describe', job }, timeoutMs) as Outline;
  }

  run(job: EngineJob, script: readonly unknown[], options: RunOptions, timeoutMs?: number): RunResult {
    const request: EngineRequest = { op: 'run', job, script: script as unknown[], options };
    return this.request(request, timeoutMs ?? defaultTimeoutMs(script.length)) as RunResult;
  }

  /** Any request, including those that only this engine knows. */
  request(request: object, timeoutMs: number = defaultTimeoutMs(0)): unknown {
    this.hello();
    return this.exchange(request, timeoutMs);
  }

  /** Returns the last of the process's error output. */
  stop(): string {
    return this.process?.stop() ?? '';
  }

  private exchange(request: object, timeoutMs: number): unknown {
    const progress = new Progress();
    const parts: EngineEntry[][] = [];
    this.process!.send(toLine(request));
    for (;;) {
      const left = timeoutMs - progress.elapsedMs;
      const line = left > 0 ? this.process!.read(left) : undefined;
      if (line === undefined) {
        throw new EngineError(
          `${this.name} gave no answer in ${timeoutMs} ms and was stopped${progress.where}. The job may be in an ` +
            'endless loop; if it is only slow, raise timeoutMs or PLIMSOLL_FLINK_TIMEOUT_MS.',
          this.stop(),
        );
      }
      const answer = parseLine(line);
      if (!answer)
        throw new EngineError(`${this.name} wrote a line that is no answer: ${line.slice(0, 200)}`, this.stop());
      if ('progress' in answer) progress.hear(answer.progress);
      else if ('journal' in answer) parts.push(answer.journal);
      else if ('error' in answer) throw this.errorOf(answer.error);
      else if (parts.length === 0) return answer.result;
      else return { ...answer.result, journal: [...parts, (answer.result as RunResult).journal!].flat() };
    }
  }

  private errorOf({ kind, message }: Refusal['error']): Error {
    if (kind === 'request') return new PlimsollError(printable(message));
    if (kind === 'unsupported') return new UnsupportedError(printable(message));
    return new EngineError(`${this.name} failed.`, message);
  }
}

function defaultTimeoutMs(steps: number): number {
  const setting = process.env.PLIMSOLL_FLINK_TIMEOUT_MS;
  if (!setting) return 60_000 + steps;
  if (Number(setting) > 0) return Number(setting);
  throw new PlimsollError(`PLIMSOLL_FLINK_TIMEOUT_MS must be a positive number, but is ${printable(setting)}.`);
}

function toLine(request: object): string {
  try {
    return JSON.stringify(request);
  } catch (error) {
    throw new PlimsollError(`Only JSON can be sent to an external engine: ${printable((error as Error).message)}`);
  }
}

function parseLine(line: string): EngineAnswer | Interim | undefined {
  try {
    const parsed = JSON.parse(line) as Partial<Success & Refusal & JournalPart & ProgressLine>;
    const isKnown = parsed.result ?? parsed.progress ?? parsed.journal ?? typeof parsed.error?.message === 'string';
    return isKnown ? (parsed as EngineAnswer | Interim) : undefined;
  } catch {
    return undefined;
  }
}
