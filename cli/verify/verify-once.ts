import { basename } from 'node:path';
import { formatJson } from '../../harness/format-json.js';
import { shellWord } from '../../harness/text/shell-word.js';
import type { Failure } from '../../properties/api/result.js';
import { investigate, type Investigation } from '../../properties/investigate.js';
import { formatJUnit } from '../../properties/report/format-junit.js';
import { formatWithReplay } from '../../properties/report/format-result.js';
import { formatTest } from '../../properties/saved/format-test.js';
import { toSavedFailure } from '../../properties/saved/saved-failure.js';
import { type Plan, planOf } from '../../properties/search/plan.js';
import { EXIT_FINDING } from '../exit-codes.js';
import { isModule, loadTarget } from '../pipeline/load-target.js';
import type { LoadedTarget } from '../pipeline/loaded-target.js';
import { refuseToOverwrite, writeAside } from '../write-aside.js';
import { optionsWithFlags, replayFlags, type VerifyFlags, withSampleRows } from './flags.js';
import type { Pool } from './pool.js';
import { startProgress } from './progress.js';
import { readyEngines } from './ready-engines.js';

/** Loads the pipeline, searches, and prints the result. `kept` are workers that outlive the search. */
export async function verifyOnce(path: string, flags: VerifyFlags, kept?: Pool): Promise<void> {
  refuseToOverwrite('--junit', flags.junit, [path, flags.script]);
  await readyEngines(flags);
  const loaded = await withSampleRows(await loadTarget(path, flags));
  const [plan, investigation] =
    flags.script === undefined
      ? await searchTarget(loaded, flags, kept)
      : await (await import('./shrink-given.js')).shrinkGiven(loaded, flags.script, flags);
  const { result } = investigation;
  const [first] = result.failures;
  if (flags.json) process.stdout.write(formatJson(result));
  else if (flags.printTest && first?.script.length)
    process.stdout.write(
      formatTest(toSavedFailure(plan, first), { path, isModule: isModule(path), engine: flags.engine }),
    );
  else
    process.stdout.write(
      `${formatWithReplay(result, (failure) => replayCommands(path, flags, investigation, failure))}\n`,
    );
  if (flags.junit !== undefined) writeAside(flags.junit, formatJUnit(result, basename(path)));
  if (!result.ok) process.exitCode = EXIT_FINDING;
}

async function searchTarget(
  loaded: LoadedTarget,
  flags: VerifyFlags,
  kept: Pool | undefined,
): Promise<[Plan, Investigation]> {
  const plan = planOf(loaded.target, optionsWithFlags(loaded, flags));
  const pool = kept ?? (flags.workers > 1 ? (await import('./pool.js')).startPool(flags.workers) : undefined);
  const workers = pool?.workersFor(loaded.path, { ...flags, seed: String(plan.seed) });
  const progress = startProgress(plan);
  try {
    return [plan, await investigate(plan, { workers, onProgress: progress.show })];
  } finally {
    progress.stop();
    if (kept) kept.rest();
    else await pool?.stop();
  }
}

function replayCommands(
  path: string,
  flags: VerifyFlags,
  { files, runsToReplay }: Investigation,
  failure: Failure,
): string[] {
  const engine = flags.engine ? ['--engine', flags.engine] : [];
  const file = files.get(failure);
  const bySeed = ['verify', path, ...engine, ...replayFlags(flags, String(failure.seed), runsToReplay)];
  const commands = [
    ...(failure.run > 0 || (file ?? flags.script) === undefined ? [bySeed] : []),
    ...(file === undefined ? [] : [['replay', path, file, ...engine]]),
  ];
  return commands.map((words) => `npx plimsoll ${words.map(shellWord).join(' ')}`);
}
