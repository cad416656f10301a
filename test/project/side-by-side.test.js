import assert from 'node:assert/strict';
import { test } from 'node:test';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { BrowserLostError } from '../../dist/driver/types.js';
import { browsersAtOnce, sideBySide } from '../../dist/play/side-by-side.js';
import { readRequest } from '../../dist/scene/request.js';

const request = await readRequest({ input: 'http://127.0.0.1:1/', size: '640x360' });

test('the room follows the cores, the memory or the free slots', () => {
  const roomOn = (cores, freeMemory, freeSlots) =>
    browsersAtOnce([request], { cores, freeMemory, freeSlots });
  assert.deepEqual(
    [roomOn(1, 9e9), roomOn(2, 9e9), roomOn(8, 9e9), roomOn(8, 1e9), roomOn(2, 9e9, 5), roomOn(8, 9e9, 0)],
    [1, 2, 4, 1, 5, 1],
  );
});

test('tasks fill the room, one with `before` runs alone, and a failure stops no other', async () => {
  const running = new Set();
  const company = {};
  const task = (name, more) => ({
    request: { ...request, ...more },
    async run() {
      running.add(name);
      for (const each of running) company[each] = Math.max(company[each] ?? 0, running.size);
      await nextTurn();
      running.delete(name);
      if (name === 'b') throw new Error('broken');
      return name;
    },
  });
  const tasks = [task('a'), task('b'), task('c', { before: { command: 'reset' } }), task('d'), task('e')];
  const endings = await sideBySide(tasks, {}, 2);
  assert.deepEqual(
    endings.map(({ result, error }) => result ?? error.message),
    ['a', 'broken', 'c', 'd', 'e'],
  );
  assert.deepEqual(company, { a: 2, b: 2, c: 1, d: 2, e: 2 });
});

test('a task whose browser is lost runs again, unless its page has changed a site', async () => {
  const losingOnce = (writes, tries = 0) => ({
    request,
    async run({ onWrite }) {
      if (writes) onWrite();
      if (++tries === 1) throw new BrowserLostError('gone');
      return tries;
    },
  });
  const [reader, writer] = await sideBySide([losingOnce(false), losingOnce(true)], {}, 2);
  assert.deepEqual([reader.result, writer.error.message], [2, 'gone']);
});
