import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { Clock } from '../../dist/mocks/clock/clock.js';
import { TickRunner } from '../../dist/mocks/clock/tick-runner.js';
import { Scheduler } from '../../dist/mocks/clock/scheduler.js';
import { TimerTable } from '../../dist/mocks/clock/timer-table.js';
import { CompletionOrder } from '../../dist/mocks/clock/completion-order.js';
import { timeLimitsFor } from '../../dist/system/time-limits.js';
import { forAll } from '../support/properties.js';

function clockInNode() {
  const errors = [];
  const host = {
    nextTask: () => new Promise(setImmediate),
    async inOneTask(callbacks) {
      for (const callback of callbacks) await host.nextTask().then(callback);
    },
    after: () => () => {},
    reportError: (error) => errors.push(error),
  };
  const clock = new Clock(host, { startedAt: 0, timeLimits: timeLimitsFor(3), quirks: {} });
  const runner = new TickRunner(clock, async () => {});
  return {
    clock,
    errors,
    timers: new TimerTable(clock),
    tick: (time) => runner.tick({ time, shown: true }),
  };
}

test('a flood of warnings is cut short, but hides no new code', () => {
  const { clock } = clockInNode();
  for (let n = 0; n < 500; n++) clock.warn('page-error', `error ${n}`);
  for (const message of ['first', 'second']) clock.warn('busy-wait', message);
  const notes = clock.takeNotes();
  assert.ok(notes.length < 110);
  assert.deepEqual(notes.at(-1), { warning: { code: 'busy-wait', message: 'first' } });
});

test('tasks come out by due time, then in the order given, and cancelled ones never', () =>
  forAll(fc.array(fc.record({ due: fc.nat(20), isCancelled: fc.boolean() }), { maxLength: 80 }), (tasks) => {
    const scheduler = new Scheduler();
    const added = tasks.map((task) => scheduler.add(task.due, () => task));
    tasks.forEach(({ isCancelled }, index) => isCancelled && added[index].cancel());
    const expected = tasks.filter(({ isCancelled }) => !isCancelled).sort((a, b) => a.due - b.due);
    const taken = scheduler.takeDue(20).map((task) => task.run());
    assert.equal(taken.length, expected.length);
    expected.forEach((task, index) => assert.equal(taken[index], task));
    assert.equal(scheduler.nextDue(), Infinity);
  }));

test('each timer sees its own due time, however the ticks fall', () =>
  fc.assert(
    fc.asyncProperty(
      fc.array(fc.nat(200)),
      fc.double({ min: 3, max: 90, noNaN: true }),
      async (delays, step) => {
        const { clock, timers, tick } = clockInNode();
        const seen = [];
        for (const delay of delays) timers.start(() => seen.push(clock.now), delay, false);
        for (let index = 0; (index - 1) * step < 200; index++) await tick(index * step);
        assert.deepEqual(
          seen.map(Math.round),
          delays.toSorted((a, b) => a - b),
        );
      },
    ),
    { seed: 20 },
  ));

test('promises settle between timers, and one that throws stops no other', async () => {
  const { timers, tick, errors } = clockInNode();
  const seen = [];
  timers.start(() => Promise.resolve().then(() => seen.push('promise')), 5, false);
  timers.start(() => assert.fail('thrown'), 5, false);
  timers.start(() => seen.push('timer'), 5, false);
  await tick(10);
  assert.deepEqual([seen, errors.length], [['promise', 'timer'], 1]);
});

test('a timer can cancel another of the same instant', async () => {
  const { timers, tick } = clockInNode();
  const seen = [];
  timers.start(() => timers.clear(second), 5, false);
  const second = timers.start(() => seen.push('second'), 5, false);
  timers.start(() => seen.push('third'), 5, false);
  await tick(10);
  assert.deepEqual(seen, ['third']);
});

test('nested timers get the 4 ms floor', async () => {
  const { clock, timers, tick } = clockInNode();
  const seen = [];
  timers.start(() => seen.push(clock.now), '100ms', true);
  await tick(9);
  assert.deepEqual(seen, [0, 0, 0, 0, 0, 0, 4, 8]);
});

test('answers come in the order of asking and at its instant, however work ends or fails', () =>
  fc.assert(
    fc.asyncProperty(fc.array(fc.record({ tasks: fc.nat(30), fails: fc.boolean() })), async (works) => {
      const { clock, tick } = clockInNode();
      const order = new CompletionOrder(clock);
      const seen = [];
      for (const [index, { tasks, fails }] of works.entries()) {
        const work = (async () => {
          for (let task = 0; task < tasks; task++) await clock.host.nextTask();
          if (fails) throw new Error();
        })();
        clock.hold(work);
        const note = (failed) => () => seen.push([index, failed, clock.now]);
        order.enqueue(work).then(note(false), note(true));
      }
      await tick(10);
      assert.deepEqual(
        seen,
        works.map(({ fails }, index) => [index, fails, 0]),
      );
    }),
    { seed: 20 },
  ));
