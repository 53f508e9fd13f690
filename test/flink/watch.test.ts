import { expect, test } from 'vitest';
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
