// The parts of the mocks that touch no browser.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { Playback } from '../../dist/mocks/animations/playback.js';
import { Automation } from '../../dist/mocks/audio/automation.js';
import { Limits } from '../../dist/mocks/clock/limits.js';
import { timeLimitsFor } from '../../dist/system/time-limits.js';
import { forAll } from '../support/properties.js';

const ms = fc.integer({ min: 0, max: 2000 });
const rate = fc.constantFrom(-2, -1, 0.5, 1, 4);
const calls = fc.array(
  fc.oneof(
    fc.tuple(fc.constantFrom('play', 'pause', 'reverse', 'finish', 'cancel')),
    fc.tuple(fc.constantFrom('seek', 'wait'), ms),
    fc.tuple(fc.constantFrom('setRate', 'updateRate'), rate),
  ),
);

function playbackAfter(given) {
  let [now, pending] = [0, 0];
  const playback = new Playback({
    timelineTime: () => now,
    onPending: (change) => (pending += change === 'begun' ? 1 : -1),
  });
  playback.end = 1000;
  const wait = (elapsed) => {
    playback.becomeReady();
    now += elapsed;
    playback.update();
  };
  for (const [name, value] of given) (name === 'wait' ? wait : playback[name].bind(playback))(value);
  wait(0);
  return { playback, wait, pending };
}

test('an animation moves at its rate while it runs, and stops at its limits', () => {
  forAll(calls, ms, (given, elapsed) => {
    const { playback, wait, pending } = playbackAfter(given);
    assert.equal(pending, 0, 'each wait to play or pause has ended');
    const { state, time, rate } = playback;
    wait(elapsed);
    const free = time + rate * elapsed;
    const expected = state !== 'running' ? time : rate > 0 ? Math.min(free, 1000) : Math.max(free, 0);
    assert.ok(Math.abs(playback.time - expected) < 1e-3, `${state}: ${playback.time}, not ${expected}`);
  });
});

test('a finished animation runs on when its end moves past the present', () => {
  forAll(ms, ms, (late, more) => {
    const { playback } = playbackAfter([['play'], ['wait', 1000 + late]]);
    assert.equal(playback.state, 'finished');
    playback.end = 1001 + late + more;
    playback.update();
    assert.deepEqual([playback.state, playback.time], ['running', 1000 + late]);
  });
});

test("an audio parameter's value does not depend on how early its changes were scheduled", () => {
  const change = fc.record({
    kind: fc.constantFrom('set', 'linear', 'exponential'),
    gap: fc.integer({ min: 1, max: 9 }),
    value: fc.integer({ min: 1, max: 100 }),
  });
  forAll(fc.array(change, { minLength: 1 }), fc.double({ min: 0, max: 1, noNaN: true }), (changes, share) => {
    const [early, late] = [new Automation(1), new Automation(1)];
    let [time, before] = [0, 1];
    for (const { kind, gap, value } of changes) {
      early.add({ kind, time: time + gap, value }, 0);
      late.add({ kind, time: time + gap, value }, time);
      const between = late.valueAt(time + share * gap);
      assert.ok(Math.abs(between - early.valueAt(time + share * gap)) < 1e-9);
      assert.ok(between > Math.min(before, value) - 1e-9 && between < Math.max(before, value) + 1e-9);
      assert.equal(late.valueAt(time + gap), value);
      [time, before] = [time + gap, value];
    }
  });
});

function limitsByHand() {
  const [timers, warnings] = [new Set(), []];
  const owner = { now: 0, warn: (_code, text) => warnings.push(text) };
  const host = { after: (_ms, callback) => (timers.add(callback), () => timers.delete(callback)) };
  return {
    limits: new Limits(host, owner, timeLimitsFor(30)),
    owner,
    warnings,
    runOut: () => timers.forEach((run) => run()),
  };
}

test('a wait warns only if it runs out', async () => {
  const { limits, warnings, runOut } = limitsByHand();
  assert.equal(await limits.wait(Promise.reject(new Error()), { warning: 'ended' }), true);
  const waiting = limits.wait(new Promise(() => {}), { warning: 'endless' });
  runOut();
  assert.deepEqual([await waiting, warnings], [false, ['endless']]);
});

test('a wait for an end that may never be told warns only if it comes after time has moved', async () => {
  for (const now of [0, 1]) {
    const { limits, owner, warnings, runOut } = limitsByHand();
    let end;
    const work = new Promise((resolve) => (end = resolve));
    void limits.wait(work, { warning: 'late', warnsOnlyIfLate: true });
    runOut();
    owner.now = now;
    end();
    await work;
    assert.deepEqual(warnings, now > 0 ? ['late'] : []);
  }
});
