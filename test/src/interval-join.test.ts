import { MAX_TIMESTAMP, outputTag, valueState } from 'plimsoll';
import { describe, expect, test } from 'vitest';
import {
  asIds,
  byKey,
  committed,
  dropped,
  emitted,
  fates,
  ids,
  leftovers,
  play,
  playTwo,
  type Row,
  timestamps,
  values,
} from './notation.js';

const pair = (left, right, _ctx, out) => out.collect(left.id + right.id);
const between = (left, right, lower, upper) => left.keyBy(byKey).intervalJoin(right.keyBy(byKey)).between(lower, upper);
const joined =
  (lower, upper, configure = (join) => join) =>
  (left, right) =>
    configure(between(left, right, lower, upper)).process(pair);
const both = (watermark: number) => `left.W${watermark} right.W${watermark}`;

describe('bounds', () => {
  const rights = 'right.a@7 right.b@8 right.c@9 right.d@10 right.e@11 right.f@12';

  test.each([
    ['are inclusive', joined(-2, 1), 'lb lc ld le'],
    ['may exclude the lower', joined(-2, 1, (join) => join.lowerBoundExclusive()), 'lc ld le'],
    ['may exclude the upper', joined(-2, 1, (join) => join.upperBoundExclusive()), 'lb lc ld'],
    ['may be equal', joined(0, 0), 'ld'],
    ['may both be ahead', joined(1, 2), 'le lf'],
    ['may both be behind', joined(-3, -2), 'la lb'],
    ['may exclude everything', joined(0, 1, (join) => join.lowerBoundExclusive().upperBoundExclusive()), ''],
    ['may be the limits of time', joined(-MAX_TIMESTAMP, MAX_TIMESTAMP), 'la lb lc ld le lf'],
  ])('%s, whichever side comes first', (_rule, build, expected) => {
    expect(values(playTwo(build, `left.l@10 ${rights}`)).join(' ')).toBe(expected);
    expect(values(playTwo(build, `${rights} left.l@10`)).join(' ')).toBe(expected);
  });
});

test('a pair is emitted when its second row arrives, with the later timestamp', () => {
  const trace = playTwo(joined(-5, 5), 'left.a@-3 right.b@-5 right.c@1');
  expect([emitted(trace), timestamps(trace)]).toEqual([
    ['1: ab', '2: ac'],
    [-3, 1],
  ]);
});

test('rows with one timestamp all pair, and keys are apart', () => {
  const trace = playTwo(joined(0, 0), 'left.a@1 left.b@1 left.x:z@1 right.c@1 right.d@1 left.e@1');
  expect(values(trace)).toEqual(['ac', 'bc', 'ad', 'bd', 'ec', 'ed']);
});

test('a stream joined with itself pairs each row with itself once', () => {
  expect(values(play((rows) => joined(0, 1)(rows, rows), 'a@1 b@2')).sort()).toEqual(['aa', 'ab', 'bb']);
});

test('the function has the key, both timestamps and side outputs', () => {
  const tag = outputTag('times');
  const build = (left, right) =>
    between(left, right, -5, 5)
      .process({
        processElement: (_left, _right, ctx) =>
          ctx.output(tag, [ctx.key, ctx.leftTimestamp, ctx.rightTimestamp, ctx.timestamp]),
      })
      .getSideOutput(tag);
  expect(playTwo(build, 'left.a@3 right.b@1 left.c@0').outputs.out).toEqual([
    { value: ['k', 3, 1, 3], timestamp: 3, step: 1 },
    { value: ['k', 0, 1, 1], timestamp: 1, step: 2 },
  ]);
});

describe('late rows', () => {
  test('a row at the watermark is accepted', () => {
    expect(values(playTwo(joined(-5, 5), `left.a@10 ${both(12)} right.b@12`))).toEqual(['ab']);
  });

  test('a row behind it is dropped, though its partner is still held', () => {
    const trace = playTwo(joined(-5, 5), `left.a@10 ${both(12)} right.b@11 left.c@12`);
    expect([values(trace), dropped(trace), fates(trace)]).toEqual([[], 'b', ['waiting', 'dropped', 'waiting']]);
  });

  test('one side’s watermark makes nothing late', () => {
    expect(values(playTwo(joined(0, 0), 'left.W99 left.a@1 right.b@1'))).toEqual(['ab']);
  });

  const [lateLeft, lateRight] = [outputTag<Row>('left'), outputTag<Row>('right')];
  const aside = (configure) => (left, right) => {
    const out = joined(0, 0, configure)(left, right);
    return { left: asIds(out.getSideOutput(lateLeft)), right: asIds(out.getSideOutput(lateRight)) };
  };

  test('each side has its own late output', () => {
    const build = aside((join) => join.sideOutputLeftLateData(lateLeft).sideOutputRightLateData(lateRight));
    expect(playTwo(build, `${both(9)} left.a@1 right.b@2`).outputs).toEqual({
      left: [{ value: 'a', timestamp: 1, step: 2 }],
      right: [{ value: 'b', timestamp: 2, step: 3 }],
    });
  });

  test('a side without one drops', () => {
    const trace = playTwo(
      aside((join) => join.sideOutputRightLateData(lateRight)),
      `${both(9)} left.a@1 right.b@2`,
    );
    expect(fates(trace)).toEqual(['dropped', 'aside']);
  });
});

describe('clean-up', () => {
  const held = (trace) => trace.state.map(({ value }) => ids(value)).join('');

  test.each([
    [-3, 5, 'left', 15],
    [-3, 5, 'right', 13],
    [2, 5, 'right', 10],
    [-5, -2, 'left', 10],
  ])('between %d and %d, a %s row at 10 goes at %d', (lower, upper, side, time) => {
    expect(held(playTwo(joined(lower, upper), `${side}.a@10 ${both(time - 1)}`))).toBe('a');
    const trace = playTwo(joined(lower, upper), `${side}.a@10 ${both(time)}`);
    expect([leftovers(trace), fates(trace)]).toEqual([[], ['expired']]);
  });

  test('a row at the watermark misses a partner that has just gone', () => {
    expect(values(playTwo(joined(0, 5), `left.a@10 ${both(15)} right.b@15`))).toEqual([]);
  });

  test.each([
    ['left', 'right', 'bc'],
    ['right', 'left', 'cb'],
  ])('emptying one side leaves the %s rows', (kept, emptied, expected) => {
    const trace = playTwo(joined(-1, 1), `${emptied}.a@0 ${kept}.b@10 ${both(5)} ${emptied}.c@10`);
    expect([values(trace), fates(trace)]).toEqual([[expected], ['expired', 'counted', 'counted']]);
  });

  test('the trace names the buffers', () => {
    expect(playTwo(joined(0, 5), 'left.a@1 right.b@20').state).toMatchObject([
      { key: 'k', name: '(left rows)', value: [{ id: 'a' }] },
      { key: 'k', name: '(right rows)', value: [{ id: 'b' }] },
    ]);
  });
});

test('buffers and their timers survive any number of restores', () => {
  const trace = playTwo(joined(-1, 1), 'left.a@1 right.b@10 checkpoint left.c@1 crash crash right.d@1 left.e@10 end');
  expect([committed(trace), leftovers(trace)]).toEqual([['ad', 'cd', 'eb'], []]);
  expect(new Set(fates(trace))).toEqual(new Set(['counted']));
});

test('a function that changes its rows changes the buffers only when values are shared', () => {
  const build = (left, right) =>
    between(left, right, 0, 0).process((l, r, _ctx, out) => out.collect(`${l.n++}${r.n++}`));
  const script = 'left.a@1 left.b@1 right.c@1 right.d@1';
  expect(values(playTwo(build, script))).toEqual(['11', '12', '21', '22']);
  expect(values(playTwo(build, script, { values: 'copied' }))).toEqual(['11', '11', '11', '11']);
});

test('rows of one timestamp all outlive a crash', () => {
  const script = 'left.a@5 left.b@5 left.c@5 checkpoint crash right.r@5';
  expect(values(playTwo(joined(0, 0), script))).toEqual(['ar', 'br', 'cr']);
});

test('a key’s later rows stay when its earliest is let go', () => {
  expect(values(playTwo(joined(0, 2), `left.a@1 left.b@9 ${both(5)} right.r@10`))).toEqual(['br']);
});

describe('state', () => {
  const count = valueState<number>('count');

  test('belongs to the key of each pair', () => {
    const build = (left, right) =>
      between(left, right, 0, 0).process((_left, _right, ctx, out) => {
        ctx.state(count).update((ctx.state(count).value() ?? 0) + 1);
        out.collect(`${ctx.key}${ctx.state(count).value()}`);
      });
    const script = 'left.x:a@1 left.y:b@1 right.x:c@1 right.y:d@1 right.x:e@1';
    expect(values(playTwo(build, script))).toEqual(['x1', 'y1', 'x2']);
  });

  test('cannot be used once the pair has been handled', () => {
    let kept;
    const build = (left, right) => between(left, right, 0, 0).process((_l, _r, ctx) => void (kept = ctx.state(count)));
    playTwo(build, 'left.a@1 right.b@1');
    expect(() => kept.value()).toThrow('only while a pair is being handled');
  });
});
