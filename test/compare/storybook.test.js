import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { compareEach } from '../support/api.js';
import { BROWSERS } from '../support/capture.js';
import { folderWith, serve } from '../support/site.js';
import { storyIndex, storyPage } from '../support/storybook.js';

const INDEX = storyIndex(
  'toast--enters',
  'form--plays',
  'form--throws',
  { id: 'toast--docs', type: 'docs' },
  { id: 'toast--untested', tags: [] },
);

test('each story is recorded to the end of its play function, and one that throws fails alone', async (t) => {
  const folder = folderWith(t, { 'built/index.json': INDEX, 'built/iframe.html': storyPage('ease-out') });
  const [built, baseline, out] = ['built', 'kept', 'out'].map((name) => join(folder, name));
  const options = { browser: BROWSERS[0], size: '120x70', fps: 4, refresh: 20, baseline, out };
  const stored = await compareEach({ ...options, storybook: built, updateBaseline: true });
  assert.deepEqual(
    stored.inputs.map(({ name, result }) => [name, result?.frames.length, result?.warnings]),
    [
      ['toast--enters', 5, []],
      ['form--plays', 9, []],
      ['form--throws', undefined, undefined],
    ],
  );
  assert.match(stored.inputs[2].problem, /the story failed.* No button/);

  const { origin, requests } = await serve(t, {
    '/sb/index.json': INDEX,
    '/sb/iframe.html': storyPage('ease-in'),
  });
  const storybook = `${origin}/sb/?path=/story/form--plays`;
  const { inputs } = await compareEach({ ...options, storybook, inputs: ['toast--*', 'form--plays'] });
  assert.deepEqual(
    inputs.map(({ state }) => state),
    ['different', 'match'],
  );
  assert.deepEqual(
    inputs[0].result.ranges.map(({ role, cause }) => [role, cause.values]),
    [['status', ['600ms ease-out', '600ms ease-in']]],
  );
  assert.ok(!requests.some(({ url }) => url.includes('channel')));
  await assert.rejects(compareEach({ ...options, storybook: folder }), /has no iframe.html/);
});
