import { cpSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { expect, test } from 'vitest';
import { packageRoot } from '../../harness/package-root.js';
import { watching } from '../cli/watching.js';
import { scratchFolder } from './java-job-command.js';

const { folder, write } = scratchFolder();

test.each(['1', '2'])('--watch plans a SQL script again after each edit, with --workers %s', async (workers) => {
  const script = (bound) => `
    CREATE TABLE clicks (k STRING, ts TIMESTAMP(3), WATERMARK FOR ts AS ts - INTERVAL ${bound}) WITH ('connector' = 'datagen');
    SELECT k, window_start, COUNT(*) AS n FROM TABLE(TUMBLE(TABLE clicks, DESCRIPTOR(ts), INTERVAL '10' SECOND))
    GROUP BY k, window_start, window_end;`;
  write('counts.sql', script("'1' SECOND"));
  write('counts.yaml', 'sql: counts.sql\nverify: { inputs: { clicks: { disorder: 2m } } }');
  const flags = ['--runs', '120', '--seed', '1', '--only', 'no-silent-loss', '--workers', workers];
  const nextRound = watching(folder, ['counts.yaml', ...flags]);
  const report = await nextRound();
  expect(report).toContain('FAIL no-silent-loss');
  write('counts.sql', script(/INTERVAL ('\d+' SECOND\(3\))/.exec(report.replace(/\s+/g, ' '))[1]));
  expect(await nextRound()).toContain('PASS (120 runs');
});

test('--watch gives kept workers each edit of a Java job, and outlives one that does not compile', async () => {
  const project = join(folder, 'jobs');
  const filter = (path) => basename(path) !== 'target';
  cpSync(join(packageRoot, 'examples/java-jobs'), project, { recursive: true, filter });
  const file = 'jobs/src/main/java/shop/repaired/Revenue.java';
  const repaired = readFileSync(join(folder, file), 'utf8');
  const flags = ['--runs', '120', '--seed', '1', '--only', 'late-convergence', '--workers', '2', '--json'];
  const nextRound = watching(project, ['revenue.repaired.yaml', ...flags]);
  const nextResult = async () => JSON.parse(/^\{[^]*\}/m.exec(await nextRound())[0]);
  const first = await nextResult();
  expect(first).toMatchObject({ ok: true, runs: 120 });

  // Most cases are the workers', so their count of rows shows which classes they ran.
  write(file, repaired.replace('.sum("cents")', '.sum("cents").filter(sale -> false)'));
  expect((await nextResult()).rows).toEqual({ totals: 0 });
  write(file, repaired.replace('total.time', 'total.tim'));
  expect(await nextRound()).toMatch(/could not build[^]*Revenue\.java/);
  write(file, repaired);
  expect(await nextResult()).toEqual(first);
}, 600_000);
