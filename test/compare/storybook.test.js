import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { compareEach } from '../support/api.js';
import { BROWSERS } from '../support/capture.js';
import { folderWith, serve } from '../support/site.js';

const entry = (id, tags = ['test'], type = 'story') => [id, { id, type, tags }];
const INDEX = JSON.stringify({
  v: 5,
  entries: Object.fromEntries([
    ...['toast--enters', 'form--plays', 'form--throws'].map((id) => entry(id)),
    entry('toast--docs', ['test'], 'docs'),
    entry('toast--untested', []),
  ]),
});

/** A page that speaks as Storybook's iframe.html does. */
const frame = (easing) => `<!doctype html><style>@keyframes rise { from { translate: 0 30px } }</style><p id="root"></p><script>
  const listeners = [];
  window.__STORYBOOK_ADDONS_CHANNEL__ = { on: (...listener) => listeners.push(listener) };
  const emit = (name, detail) => listeners.forEach(([event, call]) => event === name && call(detail));
  new WebSocket('ws://' + location.host + '/storybook-server-channel');
  const stories = {
    'toast--enters': () => (root.innerHTML = '<span role="status" style="display: block; animation: rise .6s ${easing}">Saved</span>'),
    'form--plays': () => new Promise((done) => setTimeout(done, 1500)).then(() => (root.textContent = 'Sent')),
    'form--throws': () => Promise.reject({ message: 'No \\x1b[31mbutton' }),
  };
  Promise.resolve(stories[new URLSearchParams(location.search).get('id')]?.()).then(
    () => emit('storyRendered'), (error) => emit('playFunctionThrewException', error));
</script>`;

test('each story is recorded to the end of its play function, and one that throws fails alone', async (t) => {
  const folder = folderWith(t, { 'built/index.json': INDEX, 'built/iframe.html': frame('ease-out') });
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

  const { origin, requests } = await serve(t, { '/sb/index.json': INDEX, '/sb/iframe.html': frame('ease-in') });
  const storybook = `${origin}/sb/?path=/story/form--plays`;
  const { inputs } = await compareEach({ ...options, storybook, inputs: ['toast--*', 'form--plays'] });
  assert.deepEqual(inputs.map(({ state }) => state), ['different', 'match']);
  assert.deepEqual(
    inputs[0].result.ranges.map(({ role, cause }) => [role, cause.values]),
    [['status', ['600ms ease-out', '600ms ease-in']]],
  );
  assert.ok(!requests.some(({ url }) => url.includes('channel')));
  await assert.rejects(compareEach({ ...options, storybook: folder }), /has no iframe.html/);
});
