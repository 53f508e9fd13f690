import { monotonous, pipeline, source, tumbling, watermarkGenerator } from 'plimsoll';
import { describe, expect, test } from 'vitest';
import { Driver } from '../../harness/driver.js';
import { asIds, emitted, listed, marks, play, playTwo, type Row, steps } from './notation.js';

const partitions = { rows: 2 };
const time = { watermarks: monotonous().withIdleness(100) };

test('a silent partition stops every window, unless it may go idle', () => {
  const build = (rows) => listed(rows.windowAll(tumbling(10)));
  const script = 'a@1 +90 b@25 +11';
  expect(emitted(play(build, script, { partitions, time: { watermarks: monotonous() } }))).toEqual([]);
  expect(emitted(play(build, script, { partitions, time }))).toEqual(['3: [0,10) a']);
});

test('withIdleness leaves the strategy that it was called on alone', () => {
  const watermarks = monotonous();
  watermarks.withIdleness(1);
  expect(marks(play(asIds, 'a@5 +999', { partitions, time: { watermarks } }))).toEqual([]);
});

describe('with no interval, a partition is idle once more than the timeout has passed', () => {
  test('since the start', () => {
    expect(marks(play(asIds, '+50 a@5 +50 +1', { partitions, time, startTime: 7000 }))).toEqual(['3: 4']);
  });

  test('since its last event', () => {
    const trace = play(asIds, '+60 a@5/1 +60 b@50 +40 +1', { partitions, time });
    expect(marks(trace)).toEqual(['2: 4', '5: 49']);
  });

  test('again after it has woken', () => {
    const trace = play(asIds, '+500 a@5/1 +50 b@50 +50 +1', { partitions, time });
    expect(marks(trace)).toEqual(['1: 4', '5: 49']);
  });

  test('and its generator is not asked by the clock', () => {
    const watermarks = watermarkGenerator(() => ({
      onPeriodicEmit: (out) => out.emitWatermark(out.currentProcessingTime()),
    })).withIdleness(100);
    expect(marks(play(asIds, '+50 a@0 +60', { partitions, time: { watermarks } }))).toEqual(['2: 50']);
  });
});

describe('with an interval, idleness is judged at ticks', () => {
  const options = { partitions, time, watermarkInterval: 50 };

  test('the first quiet tick starts the timer, and one more than the timeout later ends it', () => {
    // Partition 1: the timer starts at 50; at 150 exactly the timeout has passed; 200 is the first tick beyond.
    expect(marks(play(asIds, '+120 a@5 +79 +1', options))).toEqual(['3: 4']);
  });

  test('a tick that finds an event is not quiet', () => {
    // Partition 1: the tick at 50 finds a, the timer starts at 100, and 250 is the first tick beyond 200.
    expect(marks(play(asIds, 'a@5/1 +120 b@50 +129 +1', options))).toEqual(['3: 4', '4: 49']);
  });

  test('an event stops a timer that is running', () => {
    // The tick at 150 finds a, the timer starts afresh at 200, and 350 is the first tick beyond 300.
    expect(marks(play(asIds, '+140 a@5/1 b@20 +100 c@50 +109 +1', options))).toEqual(['3: 4', '6: 49']);
  });

  test('a tick 1 ms beyond the timeout is enough', () => {
    const options99 = { ...options, time: { watermarks: monotonous().withIdleness(99) } };
    expect(marks(play(asIds, '+60 a@5 +89 +1', options99))).toEqual(['3: 4']);
  });

  test('the generator of an idle partition is not asked until it has an event', () => {
    const asked: number[] = [];
    const watermarks = watermarkGenerator(() => ({
      onPeriodicEmit: (out) => void asked.push(out.currentProcessingTime()),
    })).withIdleness(100);
    play(asIds, '+1000 a@1 +50', { time: { watermarks }, watermarkInterval: 50 });
    expect(asked).toEqual([50, 100, 150, 1050]);
  });

  test('a partition that the script made idle stays so while the others tick', () => {
    const trace = play(asIds, 'a@5/1 b@20 +50 idle/1 c@30 +50 d@40 +50', {
      ...options,
      time: { watermarks: monotonous() },
    });
    expect(marks(trace)).toEqual(['2: 4', '3: 19', '5: 29', '7: 39']);
  });
});

describe('a generator may declare idleness itself', () => {
  const watermarks = watermarkGenerator<Row>(() => ({
    onEvent(row, timestamp, out) {
      if (row.id === 'sleep') out.markIdle();
      else if (row.id === 'wake') out.markActive();
      else out.emitWatermark(timestamp);
    },
  }));

  test('at a source', () => {
    const trace = play(asIds, 'a@5 sleep@0/1 b@9 wake@0/1 c@20', { partitions, time: { watermarks } });
    expect(marks(trace)).toEqual(['1: 5', '2: 9']);
  });

  test('mid-stream, where only markActive or a new watermark wakes it', () => {
    const trace = playTwo(
      (left, right) => left.assignTimestampsAndWatermarks({ watermarks }).union(right),
      'left.a@5 right.W3 left.sleep@0 left.wake@0 right.W9 left.sleep@0',
    );
    expect(marks(trace)).toEqual(['1: 3', '4: 5', '5: 9']);
  });
});

describe('mid-stream', () => {
  const union = (watermarks) => (left, right) => left.assignTimestampsAndWatermarks({ watermarks }).union(right);

  test('a timeout frees a union', () => {
    expect(marks(playTwo(union(time.watermarks), 'right.W9 +100 +1'))).toEqual(['2: 9']);
  });

  test('idleness from upstream is ignored', () => {
    expect(marks(playTwo(union(monotonous()), 'right.W9 left.idle'))).toEqual([]);
  });
});

test('idleness passes through every operator', () => {
  const trace = playTwo(
    (left, right) => listed(left.map((row) => row).windowAll(tumbling(10))).union(asIds(right)),
    'right.W9 left.idle',
  );
  expect(marks(trace)).toEqual(['1: 9']);
});

test.each([
  [0, '[0,10) a'],
  [49, '[0,10) a'],
  [50, '[0,10) ad'],
])('of 150 ms of silence, %i are excused, as when a live run is held back', (excusedMs, expected) => {
  const job = pipeline({ rows: source<Row>(time) }, ({ rows }) => ({ out: listed(rows.windowAll(tumbling(10))) }));
  const windows: unknown[] = [];
  const driver = new Driver(job, { partitions }, { sinkOf: () => ({ onRecord: (row) => windows.push(row) }) });
  const take = (script) => steps(script).forEach((step) => driver.step(step));
  take('a@1/1 +90 b@25/0');
  for (const operator of driver.job.deployed.flat()) operator.excuseSilence(excusedMs);
  take('+60 d@2/1 end');
  expect(windows[0]).toBe(expected);
});

test('a partition that a script declares idle is not woken by its generator’s ticks', () => {
  const repeating = watermarkGenerator(() => {
    let ticks = 0;
    let latest = 0;
    return {
      onEvent: (_row, timestamp) => void (latest = timestamp),
      onPeriodicEmit: (out) => out.emitWatermark(latest + ticks++),
    };
  });
  const options = { partitions, time: { watermarks: repeating }, watermarkInterval: 10 };
  expect(marks(play(asIds, 'a@5/1 b@100/0 +10 idle/1 +10', options))).toEqual(['2: 5', '3: 100', '4: 101']);
});
