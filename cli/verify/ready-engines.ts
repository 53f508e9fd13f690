import { DEFAULT_RUNS } from '../../properties/search/plan.js';
import type { VerifyFlags } from './flags.js';

/** Call before a pipeline is loaded. Tells the JVMs of this thread, if there will be any, what kind of search comes. */
export async function readyEngines({ watch, timeBudget, runs = DEFAULT_RUNS }: VerifyFlags): Promise<void> {
  if (!watch && timeBudget === undefined && runs <= 2 * DEFAULT_RUNS) return;
  const { expectLongUse, reloadJobs } = await import('../../flink/client/shared-engine.js');
  expectLongUse();
  reloadJobs();
}
