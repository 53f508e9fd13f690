import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { loadJavac } from '../../flink/client/shared-engine.js';
import { fingerprint } from '../../flink/java/project-files.js';
import { packageRoot } from '../../harness/package-root.js';
import { isModule } from '../pipeline/load-target.js';
import { reportError } from '../report-error.js';
import type { VerifyFlags } from './flags.js';
import { type Pool, startPool } from './pool.js';
import { verifyOnce } from './verify-once.js';
import { watchedFiles } from './watched-files.js';

/** Files are polled, because notifications are lost on mounted folders and confused by editors that save by renaming. */
const POLL_MS = 150;

/** Verifies now and after every change, until the process is stopped. A mistake in a saved file does not end it. */
export async function watch(path: string, flags: VerifyFlags): Promise<never> {
  const pool = flags.workers > 1 && !isModule(path) ? startPool(flags.workers) : undefined;
  for (;;) {
    const files = watchedFiles(path, flags);
    const verified = fingerprint(files);
    if (isModule(path)) verifyInChild(path, flags);
    else await verifyHere(path, flags, pool, files);
    process.stderr.write('\nWatching for changes. Ctrl+C stops.\n\n');
    do await setTimeout(POLL_MS);
    while (fingerprint(watchedFiles(path, flags)) === verified);
  }
}

/** The JVM and its planner stay warm, as do those of the workers. */
async function verifyHere(path: string, flags: VerifyFlags, pool: Pool | undefined, files: string[]): Promise<void> {
  try {
    await verifyOnce(path, flags, pool);
    if (files.some((file) => file.endsWith('.java'))) loadJavac();
  } catch (error) {
    reportError(error);
  }
}

/** Node never loads an ES module twice, so only a new process is sure to see the edit. */
function verifyInChild(path: string, flags: VerifyFlags): void {
  const child = join(packageRoot, 'dist/cli/verify/watch-child.js');
  spawnSync(process.execPath, [...process.execArgv, child, path, JSON.stringify(flags)], { stdio: 'inherit' });
}
