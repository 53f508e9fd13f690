import { MAX_TIMESTAMP, monotonous, outputTag, pipeline, run, sliding, source, tumbling } from 'plimsoll';
import { describe, expect, test } from 'vitest';
import {
  asIds,
  byKey,
  dropped,
  emitted,
  fates,
  leftovers,
  listed,
  play,
  type Row,
  timestamps,
  values,
} from './notation.js';

const tag = outputTag<Row>('late');
const dropping = (assigner, lateness) => (rows) => listed(rows.keyBy(byKey).window(assigner).allowedLateness(lateness));
const settingAside = (assigner, lateness) => (rows) => {
  const out = listed(rows.keyBy(byKey).window(assigner).allowedLateness(lateness).sideOutputLateData(tag));
  return { out, late: asIds(out.getSideOutput(tag)) };
};

describe('with no lateness', () => {
  test('a row behind the watermark is taken while its window is open', () => {
    expect(emitted(play(dropping(tumbling(10), 0), 'W8 a@0 W9'))).toEqual(['2: [0,10) a']);
  });

  test('a row is dropped from the moment the watermark reaches its window’s last timestamp', () => {
    const trace = play((rows) => dropping(tumbling(10), 0)(rows).name('counts'), 'W9 a@9');
    expect(trace.dropped).toEqual([
      { operator: 'counts', step: 1, key: 'k', value: { id: 'a', key: 'k', n: 1, ts: 9 }, timestamp: 9, watermark: 9 },
    ]);
    expect([values(trace), leftovers(trace)]).toEqual([[], []]);
  });
});

describe('within the lateness', () => {
  test('each row fires the whole window again, with the same timestamp', () => {
    const trace = play(dropping(tumbling(10), 5), 'a@1 W9 b@2 W13 c@3 W14 d@4');
    expect(emitted(trace)).toEqual(['1: [0,10) a', '2: [0,10) ab', '4: [0,10) abc']);
    expect(timestamps(trace)).toEqual([9, 9, 9]);
    expect(fates(trace)).toEqual(['counted', 'late-update', 'late-update', 'dropped']);
  });

  test('a late row may be the first of its window', () => {
    const trace = play(dropping(tumbling(10), 5), 'W10 a@1 W14');
    expect([emitted(trace), leftovers(trace)]).toEqual([['1: [0,10) a'], []]);
  });

  test('state stays until exactly the end plus the lateness', () => {
    expect(play(dropping(tumbling(10), 5), 'a@1 W13')).toMatchObject({
      state: [{ name: '(rows)' }],
      timers: [{ time: 14 }],
    });
    expect(leftovers(play(dropping(tumbling(10), 5), 'a@1 W14'))).toEqual([]);
  });

  test('one watermark past both times fires once', () => {
    expect(values(play(dropping(tumbling(10), 5), 'a@1 W99'))).toEqual(['[0,10) a']);
  });

  test('a lateness for ever does not overflow, and sets no clean-up timer', () => {
    const trace = play(dropping(tumbling(10), MAX_TIMESTAMP), `a@1 W${MAX_TIMESTAMP - 1} b@2`);
    expect([values(trace), trace.timers]).toEqual([['[0,10) a', '[0,10) ab'], []]);
  });
});

describe('the late output', () => {
  test('takes a row beyond the lateness, with its own timestamp, in place of dropping it', () => {
    const trace = play(settingAside(tumbling(10), 5), 'W13 a@1 W14 b@2');
    expect(trace.outputs.late).toEqual([{ value: 'b', timestamp: 2, step: 3 }]);
    expect([fates(trace), trace.dropped]).toEqual([['late-update', 'aside'], []]);
  });

  test('does not take a row that one of its sliding windows still accepts', () => {
    const trace = play(settingAside(sliding(10, 5), 0), 'W9 a@7 b@4 end');
    expect([values(trace), values(trace, 'late')]).toEqual([['[5,15) a'], ['b']]);
  });

  test('takes a row between windows only once it is behind the watermark by the lateness', () => {
    const trace = play(settingAside(sliding(2, 10), 2), 'W8 a@7 b@6');
    expect([values(trace, 'late'), fates(trace)]).toEqual([['b'], ['filtered', 'aside']]);
  });

  test('that the pipeline does not return is as good as dropped', () => {
    expect(dropped(play((rows) => settingAside(tumbling(10), 0)(rows).out, 'W9 a@1'))).toBe('a');
  });
});

test('a late update is itself late for the next window', () => {
  const twice = (rows) => listed(rows.windowAll(tumbling(10)).allowedLateness(5).sum('n').windowAll(tumbling(10)));
  const trace = play(twice, 'a@1 W9 b@2');
  expect(values(trace)).toEqual(['[0,10) a']);
  expect(trace.dropped).toMatchObject([{ value: { n: 2 }, timestamp: 9, step: 2 }]);
});

test.each([
  ['a window', (rows) => listed(rows.window(tumbling(10)).allowedLateness(1)), 1],
  [
    'a join, on both sides',
    (rows) =>
      rows
        .intervalJoin(rows)
        .between(0, 5)
        .process(() => undefined),
    2,
  ],
])('a live run counts the rows dropped by %s', async (_name, onKeyed, expected) => {
  const job = pipeline({ rows: source<Row>({ timestamp: 'ts', watermarks: monotonous() }) }, ({ rows }) => ({
    out: onKeyed(rows.keyBy(byKey)),
  }));
  const counts: number[] = [];
  await run(job, {
    sources: { rows: [50, 1].map((ts) => ({ id: 'a', key: 'k', ts, n: 1 })) },
    sinks: { out: () => undefined },
    onProgress: (progress) => void counts.push(progress.dropped),
  });
  expect(counts.at(-1)).toBe(expected);
});
