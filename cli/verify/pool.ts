import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Tinypool } from 'tinypool';
import { type ErrorCode, PlimsollError } from '../../src/errors.js';
import { packageRoot } from '../../harness/package-root.js';
import type { Workers } from '../../properties/search/search.js';
import type { Tally } from '../../properties/search/tally.js';
import type { VerifyFlags } from './flags.js';
import type { WorkerTask } from './worker.js';

export interface Pool {
  /** The threads, set to one search. `flags` must fix the seed. */
  workersFor(path: string, flags: VerifyFlags): Workers;
  /** Drops the batches that a search did not wait for. */
  rest(): void;
  stop(): Promise<void>;
}

/** Functions cannot cross threads, so each worker loads the pipeline for itself. */
export function startPool(count: number): Pool {
  const pool = new Tinypool({
    filename: pathToFileURL(join(packageRoot, 'dist/cli/verify/worker.js')).href,
    minThreads: count,
    maxThreads: count,
    // With a second task waiting in the worker, it does not idle while its answer travels.
    concurrentTasksPerWorker: 2,
  });
  let searches = 0;
  return {
    workersFor(path, flags) {
      const search = ++searches;
      return {
        count,
        async judge(batch, aims) {
          const answer = (await pool.run({ search, path, flags, batch, aims } satisfies WorkerTask)) as
            Tally | { badInput: string; code: ErrorCode };
          if ('badInput' in answer) throw new PlimsollError(answer.badInput, { code: answer.code });
          return answer;
        },
      };
    },
    rest: () => pool.cancelPendingTasks(),
    stop: () => pool.destroy(),
  };
}
