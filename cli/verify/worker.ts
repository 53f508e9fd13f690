import { type ErrorCode, PlimsollError } from '../../src/errors.js';
import type { Aims } from '../../properties/generate/learn-aims.js';
import { type Cases, casesOf } from '../../properties/search/cases.js';
import { type Batch, judgeBatch } from '../../properties/search/judge-batch.js';
import { type Plan, planOf } from '../../properties/search/plan.js';
import type { Tally } from '../../properties/search/tally.js';
import { loadTarget } from '../pipeline/load-target.js';
import { optionsWithFlags, type VerifyFlags, withSampleRows } from './flags.js';
import { readyEngines } from './ready-engines.js';

export interface WorkerTask {
  /** Counts the pool's searches, of which `--watch` makes many. */
  readonly search: number;
  readonly path: string;
  readonly flags: VerifyFlags;
  readonly aims: Aims;
  readonly batch: Batch;
}

/** What all the tasks of the latest search share. */
let latest: { search: number; prepared: Promise<{ plan: Plan; cases: Cases }> } | undefined;

export default async function judgeTask(task: WorkerTask): Promise<Tally | { badInput: string; code: ErrorCode }> {
  try {
    if (latest?.search !== task.search) latest = { search: task.search, prepared: prepare(task) };
    const { plan, cases } = await latest.prepared;
    const tally = judgeBatch(plan, task.aims.scales, cases, task.batch);
    return { ...tally, firsts: tally.firsts.map(({ violation: _holdsFunctions, ...first }) => first) };
  } catch (error) {
    // An error loses its class between threads, and with it its exit status.
    if (error instanceof PlimsollError) return { badInput: error.message, code: error.code };
    throw error;
  }
}

async function prepare({ path, flags, aims }: WorkerTask): Promise<{ plan: Plan; cases: Cases }> {
  await readyEngines(flags);
  const loaded = await withSampleRows(await loadTarget(path, flags));
  const plan = planOf(loaded.target, optionsWithFlags(loaded, flags));
  return { plan, cases: casesOf(plan, aims) };
}
