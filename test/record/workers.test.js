import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import { record } from '../support/api.js';
import { readRequest } from '../../dist/scene/request.js';
import { workerCount } from '../../dist/record/workers/count.js';
import { decodeVideo, ffmpeg, inBrowsers } from '../support/capture.js';
import { descendantsOf, killAll, WITHOUT_PROC } from '../support/processes.js';
import { folderWith, serve } from '../support/site.js';
import { assertTrack, pageOf, script } from '../support/tracks.js';
import { assertSameFrames, counter, recordExactly, STATEFUL } from './shared-page.js';

inBrowsers("two workers give one worker's frames, also when one is killed", async (t, browser) => {
  const next = counter();
  const { origin: input } = await serve(t, { '/': STATEFUL, '/next': next });
  const one = await recordExactly(t, { input, browser, workers: 1 });
  const callsOfOne = next.calls;

  next.calls = 0;
  const onProgress = ({ frames }) => {
    if (frames !== 1 || WITHOUT_PROC) return;
    // An idle browser of the other kind may be running too.
    const own = browser === 'chrome' ? /--remote-debugging-pipe/ : /geckodriver|firefox/;
    const { pid } = descendantsOf(process.pid).find(({ command }) => own.test(command));
    killAll([...descendantsOf(pid), { pid }]);
  };
  const two = await recordExactly(t, { input, browser, workers: 2, onProgress });
  assertSameFrames(two, one);
  assert.deepEqual([two.warnings, next.calls], [[], callsOfOne]);
  await t.test('the loss was noticed', { skip: WITHOUT_PROC }, () =>
    assert.match(two.log, /A worker was lost/),
  );
});

test('workers keep a crop, the end that --until sets, and the sound', async (t) => {
  const tone = join(folderWith(t), 'tone.wav');
  ffmpeg(['-f', 'lavfi', '-i', 'sine=440:d=3', tone]);
  const extras = `<audio src="/tone.wav" autoplay></audio><script>setTimeout(() => (moving.className = 'done'), 2500)</script>`;
  const { origin: input } = await serve(t, {
    '/': STATEFUL + extras,
    '/next': '5',
    '/tone.wav': readFileSync(tone),
  });
  const options = { input, selector: '#moving', until: '.done', pageAudio: true };
  const one = await recordExactly(t, options);
  const three = await recordExactly(t, { ...options, workers: 3 });
  assert.deepEqual(
    [three.frames, [...new Set(three.warningDetails.map(({ code }) => code))]],
    [76, ['cut-off']],
  );
  assertSameFrames(three, one);
  const [wanted, heard] = [one, three].map(({ output }) => ffmpeg(['-i', output, '-f', 's16le', '-']));
  assert.ok(heard.equals(wanted) && heard.some((byte) => byte !== 0));
});

test('workers that disagree say so, and one records it all', async (t) => {
  // A key from `crypto.subtle` is another in each browser.
  const page = pageOf(
    script('each(show)'),
    script(`crypto.subtle.generateKey({ name: 'AES-GCM', length: 128 }, true, ['encrypt']).then((key) => crypto.subtle.exportKey('raw', key))
      .then((bytes) => (puck.style.background = 'rgb(' + new Uint8Array(bytes, 0, 3) + ')'))`),
  );
  const { origin: input } = await serve(t, { '/': page });
  const { warnings, pictures, output } = await recordExactly(t, {
    input,
    workers: 2,
    seed: undefined,
    duration: 8,
  });
  assert.match(
    String(warnings),
    /^Recording again with one worker, because two workers drew frame \d+ differently\.$/,
  );
  assert.equal(pictures.length, 240);
  assertTrack(pictures.slice(0, 40), 0);
  assert.equal(new Set(pictures.map((picture) => String(picture.at(4, 20)))).size, 1);
  assert.deepEqual(readdirSync(dirname(output)), ['out.mkv']);
});

test('a scene that posts uses one worker, and posts once', async (t) => {
  const page = `<button onclick="fetch('/save', { method: 'POST' })">Save</button>`;
  const { origin: input, requests } = await serve(t, { '/': page, '/save': 'ok' });
  const steps = [{ wait: 1 }, { click: 'Save' }, { wait: 1 }];
  const { warnings } = await recordExactly(t, { input, steps, workers: 2, duration: undefined });
  assert.match(String(warnings), /one worker, because the page sends POST to .*\/save/);
  assert.equal(requests.filter(({ method }) => method === 'POST').length, 1);
});

test('the default count follows cores, memory, length and free slots', async () => {
  const count = async (options, room) =>
    workerCount(await readRequest({ input: 'a', duration: 60, ...options }), {
      cores: 16,
      freeMemory: 64e9,
      ...room,
    });
  assert.equal(await count({}), 4);
  assert.equal(await count({}, { cores: 2 }), 1);
  assert.equal(await count({}, { freeMemory: 2.5e9 }), 2);
  assert.equal(await count({ duration: 5 }), 1);
  assert.equal(await count({ steps: [{ click: 'a' }] }), 1);
  assert.equal(await count({}, { cores: 2, freeSlots: 6 }), 6);
  assert.equal(await count({ workers: 9 }, { freeSlots: 3 }), 3);
  assert.equal(await count({ workers: 9 }, { cores: 2 }), 9);
});

inBrowsers('--draft keeps timing and colours, and leaves a lossless output exact', async (t, browser) => {
  const page = `${pageOf(script('each(show)'))}<div style="height: 80px; background: rgb(74, 203, 221)"></div>`;
  const { origin: input } = await serve(t, { '/': page });
  const output = join(folderWith(t), 'draft.mp4');
  await record({ input, output, browser, size: '600x96', duration: 1, draft: true });
  const pictures = decodeVideo(output);
  assert.equal(pictures.length, 30);
  assertTrack(pictures, 0);
  pictures[9]
    .at(300, 60)
    .forEach((level, channel) => assert.ok(Math.abs(level - [74, 203, 221, 255][channel]) <= 3));
  if (browser !== 'chrome') return;
  const exact = await recordExactly(t, { input, duration: 0.1, draft: true });
  assert.deepEqual(exact.pictures[0].at(300, 16), [74, 203, 221, 255]);
});
