import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { combineMotions, HORIZON_MS, motionOf } from '../../dist/mocks/smil/length.js';
import { clockValue, scheduleSmil } from '../../dist/mocks/smil/timing.js';
import { forAll } from '../support/properties.js';

function lengthOf(...elements) {
  const timed = elements.map((attributes) => ({ getAttribute: (name) => attributes[name] ?? null }));
  return combineMotions(scheduleSmil(timed, HORIZON_MS).map(motionOf).filter(Boolean));
}

const steps = fc.array(
  fc.integer({ min: 2, max: 40 }).map((count) => count * 50),
  { minLength: 1, maxLength: 8 },
);
const sum = (numbers) => numbers.reduce((a, b) => a + b);
const chain = (lengths, firstBegin) =>
  lengths.map((ms, index) => ({
    id: `a${index}`,
    dur: `${ms}ms`,
    begin: index ? `a${index - 1}.end` : firstBegin,
  }));

test('every form of a clock value gives the same time', () =>
  forAll(fc.nat(3_599_999), (ms) => {
    const clock = new Date(ms).toISOString().slice(11, 23);
    for (const form of [`${ms}ms`, `${ms / 1000}s`, `${ms / 1000}`, clock, clock.slice(3)])
      assert.ok(Math.abs(clockValue(form) - ms) < 1e-3, form);
  }));

test('a chain lasts as long as its steps together', () =>
  forAll(steps, (lengths) =>
    assert.deepEqual(lengthOf(...chain(lengths, '0s')), {
      kind: 'known',
      ms: sum(lengths),
      loops: false,
      start: 0,
    }),
  ));

test('a ring loops after its steps together', () =>
  forAll(steps, (lengths) => {
    const { ms, loops } = lengthOf(...chain(lengths, `0;a${lengths.length - 1}.end`));
    assert.deepEqual([Math.round(ms), loops], [sum(lengths), true]);
  }));

test('loops come round together at their least common multiple, if that is within a minute', () => {
  const loop = (dur) => ({ dur, repeatCount: 'indefinite' });
  assert.equal(lengthOf(loop('1.5s'), loop('2s')).ms, 6000);
  assert.equal(lengthOf(loop('0.333s'), loop('1s')).ms, 1000);
  assert.equal(lengthOf(loop('1.4s'), loop('2s'), loop('4.3s')).kind, 'long');
  assert.equal(lengthOf({ dur: '1s', begin: 'click' }).kind, 'still');
});
