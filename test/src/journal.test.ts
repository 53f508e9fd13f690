import {
  countEvictor,
  countTrigger,
  globalWindow,
  pipeline,
  purging,
  session,
  sliding,
  source,
  tumbling,
} from 'plimsoll';
import { expect, test } from 'vitest';
import { execute } from '../../harness/simulate.js';
import { byKey, listed, type Row, steps } from './notation.js';

// Properties and reports know a run only through its journal.
const idsOf = (records) => records.map((record) => record.value.id).join('');
const span = (window) => (window ? `[${window.start},${window.end})` : 'buffer');
const spellings = {
  accepted: ({ arrival, window }) => `${arrival.record.value.id} into ${span(window)}`,
  late: ({ arrival }) => `${arrival.record.value.id} late`,
  merge: ({ parts, window }) => `${parts.map(span).join('+')} = ${span(window)}`,
  firing: ({ window, records }) => `${span(window)} fires ${idsOf(records)}`,
  removal: ({ reason, window, records }) => `${span(window)} ${reason} {${idsOf(records)}}`,
  pair: ({ left, right }) => `pair ${idsOf([left, right])}`,
  timer: ({ action, time }) => `${action} ${time}`,
  input: ({ index, watermark, idle }) => `input ${index} ${idle ? 'idle' : 'active'} at ${watermark}`,
};

function entries(build, script: string, kinds: string, options = {}) {
  const job = pipeline({ rows: source<Row>() }, ({ rows }) => ({ out: build(rows) }));
  return execute(job, steps(script), options).journal.filter(({ kind }) => kinds.split(' ').includes(kind));
}

function told(build, script: string, kinds: string, options = {}) {
  return entries(build, script, kinds, options).map((entry) => spellings[entry.kind](entry));
}

test('tells the life of a session', () => {
  const build = (rows) => listed(rows.windowAll(session(5)));
  expect(told(build, 'a@0 b@3 W7 c@1', 'accepted late merge firing removal timer')).toEqual([
    'a into [0,5)',
    'set 4',
    '[0,5) = [0,8)',
    'set 7',
    'delete 4',
    'b into [0,8)',
    'fire 7',
    '[0,8) fires ab',
    '[0,8) cleanup {ab}',
    'c late',
  ]);
});

test('keeps each firing’s rows as they were', () => {
  const build = (rows) => listed(rows.windowAll(globalWindow()).trigger(countTrigger(1)));
  expect(told(build, 'a b', 'firing').map((line) => line.split(' ').at(-1))).toEqual(['a', 'ab']);
});

test('tells evictions and purges apart, and the clean-up of an empty window', () => {
  const build = (rows) =>
    listed(
      rows
        .windowAll(tumbling(10))
        .trigger(purging(countTrigger(2)))
        .evictor(countEvictor(1)),
    );
  expect(told(build, 'a@1 b@2 W9', 'firing removal')).toEqual([
    '[0,10) evicted {a}',
    '[0,10) fires b',
    '[0,10) purged {b}',
    '[0,10) cleanup {}',
  ]);
});

test('tells no eviction when every row is kept', () => {
  const build = (rows) => listed(rows.windowAll(tumbling(10)).evictor(countEvictor(5)));
  expect(told(build, 'a@1 W9', 'removal')).toEqual(['[0,10) cleanup {a}']);
});

test('tells a join’s pairs left first, whichever side arrived last', () => {
  const side = (rows, n: number) => rows.filter((row) => row.n === n).keyBy(byKey);
  const build = (rows) =>
    side(rows, 1)
      .intervalJoin(side(rows, 2))
      .between(0, 0)
      .process(() => {});
  expect(told(build, 'a=1@1 b=2@1 c=1@1 W1', 'pair removal')).toEqual([
    'pair ab',
    'pair cb',
    'buffer cleanup {ac}',
    'buffer cleanup {b}',
  ]);
  expect(told(build, 'a=1@1 checkpoint c=1@1 crash crash W1', 'removal')).toEqual(['buffer cleanup {ac}']);
});

test('a restored window has each row once, however often it is restored', () => {
  const build = (rows) => listed(rows.windowAll(tumbling(10)));
  expect(told(build, 'a@1 checkpoint b@2 crash crash W9', 'firing')).toEqual(['[0,10) fires ab']);
});

test('tells each change of a partition, and nothing that is no change', () => {
  expect(told((rows) => rows, 'W5 W5 W3 idle idle W4 W9/1', 'input', { partitions: { rows: 2 } })).toEqual([
    'input 0 active at 5',
    'input 0 idle at 5',
    'input 0 active at 5',
    'input 1 active at 9',
  ]);
});

test.each([
  ['sliding windows', sliding(10, 5), { start: 5, end: 15 }],
  ['a tumbling window', tumbling(10), { start: 0, end: 10 }],
  ['a gap between windows', sliding(2, 5), undefined],
])('gives the last of a late row’s windows, in %s', (_name, assigner, window) => {
  // Windows with no lateness take a shorter path.
  for (const lateness of [0, 1]) {
    const build = (rows) => listed(rows.windowAll(assigner).allowedLateness(lateness));
    expect(entries(build, 'W30 a@8', 'late').map((entry) => entry.window)).toEqual([window]);
  }
});

test('names the window and the domain of each timer of a session that grows', () => {
  const timers = entries((rows) => listed(rows.keyBy(byKey).window(session(5))), 'a@0 b@3', 'timer');
  expect(timers.map(({ action, domain, key, window }) => `${action} ${domain} ${key} ${span(window)}`)).toEqual([
    'set event k [0,5)',
    'set event k [0,8)',
    'delete event k [0,5)',
  ]);
});

test('tells when a join will let each side’s row go, and when it does', () => {
  const build = (rows) =>
    rows
      .keyBy(byKey)
      .intervalJoin(rows.keyBy(byKey))
      .between(-2, 5)
      .process(() => undefined);
  const timers = entries(build, 'a@10 W20', 'timer');
  expect(timers.map(({ action, domain, time }) => `${action} ${domain} ${time}`)).toEqual([
    'set event 15',
    'set event 12',
    'fire event 12',
    'fire event 15',
  ]);
});

test('tells of a timer that is deleted', () => {
  const build = (rows) =>
    rows.keyBy(byKey).process({
      processElement: ({ id }, ctx) => (id === 'a' ? ctx.registerEventTimeTimer(9) : ctx.deleteEventTimeTimer(9)),
    });
  expect(told(build, 'a@1 b@2 c@3', 'timer')).toEqual(['set 9', 'delete 9']);
});

test.each([1, 2])('tells each change of a partition once, in a source of %i', (count) => {
  const script = 'W5 W5 W3 idle idle W5 idle W8';
  expect(told((rows) => rows, script, 'input', { partitions: { rows: count } })).toEqual([
    'input 0 active at 5',
    'input 0 idle at 5',
    'input 0 active at 5',
    'input 0 idle at 5',
    'input 0 active at 8',
  ]);
});
