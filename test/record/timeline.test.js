import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { Timeline } from '../../dist/system/timeline.js';
import { frameCount } from '../../dist/system/rate.js';
import { forAll } from '../support/properties.js';

const rates = fc.oneof(
  fc.record({ numerator: fc.integer({ min: 1, max: 240 }), denominator: fc.constant(1) }),
  fc.constant({ numerator: 30000, denominator: 1001 }),
);
const timeOf = (index, rate) => (index * rate.denominator) / rate.numerator;
const ticksOf = (timeline, frames) =>
  Array.from({ length: frames }, (_, index) => [...timeline.ticksUpTo(index)]).flat();

test('frame n is at start + n / fps, after even ticks, however late it is', () =>
  forAll(rates, fc.integer({ min: 1, max: 1e7 }), fc.nat(100), (rate, index, start) => {
    const ticks = [...new Timeline({ rate, speed: 1, refresh: 60, start }).ticksUpTo(index)];
    assert.equal(ticks.length, Math.max(1, Math.round((60 * rate.denominator) / rate.numerator)));
    assert.deepEqual(ticks.at(-1), { seconds: start + timeOf(index, rate), frame: index });
    ticks.forEach(({ seconds }, place) =>
      assert.ok(Math.abs(seconds - start - timeOf(index - 1 + (place + 1) / ticks.length, rate)) < 1e-6),
    );
  }));

test('a start on a frame of the full run has the ticks of that run', () =>
  forAll(rates, fc.nat(40), (rate, skipped) => {
    const settings = { rate, speed: 1, refresh: 60 };
    const full = ticksOf(new Timeline({ ...settings, start: 0 }), skipped + 3);
    const late = ticksOf(new Timeline({ ...settings, start: timeOf(skipped, rate) }), 3);
    assert.equal(late.length, full.length);
    late.forEach(({ seconds }, place) => assert.ok(Math.abs(seconds - full[place].seconds) < 1e-9));
  }));

test('a duration of n frames gives n frames, and a little more gives one more', () =>
  forAll(rates, fc.integer({ min: 1, max: 1e6 }), (rate, count) => {
    assert.equal(frameCount(timeOf(count, rate), rate), count);
    assert.equal(frameCount(timeOf(count + 0.01, rate), rate), count + 1);
  }));
