import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { open, record, RecordingError, UsageError } from '../support/api.js';
import { BROWSERS, capture, decodeVideo, inBrowsers } from '../support/capture.js';
import { folderWith, serve, slowly } from '../support/site.js';
import { assertTrack, pageOf, script } from '../support/tracks.js';

const PAGE = `${pageOf(script('each(show)'))}<input aria-label="Name" placeholder="Name">
  <button onclick="list.append(Object.assign(document.createElement('li'), { textContent: previousElementSibling.value }))">Add</button>
  <ul id="list"></ul>`;

function optionsFor(t, browser = BROWSERS[0]) {
  const [input, out] = [folderWith(t, { 'index.html': PAGE }), folderWith(t)];
  return { out, options: { input, output: join(out, 'a.mkv'), browser, size: '600x120', lossless: true } };
}

async function openIn(t, options) {
  const page = await open(options);
  t.after(() => page.close());
  return page;
}

inBrowsers('calls give the video of the same steps, however long they are apart', async (t, browser) => {
  const { out, options: usual } = optionsFor(t, browser);
  const options = { ...usual, fps: 10, refresh: 20 };
  const steps = [
    { wait: 0.2 },
    { type: { into: 'Name', text: 'Ann' } },
    { click: 'Add' },
    { caption: 'Done' },
  ];
  const scene = await record({ ...options, output: join(out, 'scene.mkv'), steps });

  const page = await openIn(t, { ...options, cursor: true, verify: true });
  for (const [name, argument] of steps.flatMap(Object.entries)) {
    await page[name](argument);
    await sleep(150);
  }
  assert.deepEqual(
    await page.evaluate((tag) => [...document.querySelectorAll(tag)].map((each) => each.textContent), 'li'),
    ['Ann'],
  );
  const result = await page.finish();

  assert.deepEqual(
    [result.frames, result.warnings, result.verification],
    [scene.frames, [], { passed: true }],
  );
  const [expected, got] = [join(out, 'scene.mkv'), options.output].map(decodeVideo);
  assert.equal(
    got.findIndex(({ data }, index) => !data.equals(expected[index].data)),
    -1,
  );
  await assert.rejects(page.wait(1), /closed by finish/);
});

inBrowsers('evaluate returns values, and time passes only while it waits', async (t, browser) => {
  const { options } = optionsFor(t, browser);
  const page = await openIn(t, { ...options, fps: 10 });
  const text = '</script> "\u2028 `${a}` \\';
  assert.deepEqual(await page.evaluate((...args) => args, text, null, { list: [1] }), [
    text,
    null,
    { list: [1] },
  ]);
  assert.equal(await page.evaluate((missing) => missing, undefined), undefined);
  assert.equal(
    await page.evaluate(
      {
        method() {
          return Math.round(performance.now());
        },
      }.method,
    ),
    0,
  );
  await page.evaluate(() => new Promise((resolve) => setTimeout(resolve, 300)));
  assert.equal(await page.evaluate(() => performance.now()), 300);

  await assert.rejects(
    page.evaluate(() => JSON.parse('planted')),
    (error) => error instanceof RecordingError && /SyntaxError/.test(error.message),
  );
  await assert.rejects(page.evaluate('1 + 1'), /needs a function/);
  await assert.rejects(
    page.press('Entre'),
    (error) => error instanceof UsageError && /Enter/.test(error.message),
  );
  // Made at once, and run in turn.
  const calls = [page.wait(0.2), page.evaluate(() => performance.now()), page.finish()];
  const [, now, { frames }] = await Promise.all(calls);
  assert.deepEqual([now, frames], [500, 6]);
});

test('duration pads or cuts the calls', async (t) => {
  for (const seconds of [0.1, 2]) {
    const page = await openIn(t, { ...optionsFor(t).options, fps: 10, duration: 0.5 });
    await page.wait(seconds);
    assert.equal(await page.evaluate(() => performance.now()), seconds * 1000);
    assert.equal((await page.finish()).frames, 5);
  }
});

inBrowsers('the second run of verify repeats a step that failed and was caught', async (t, browser) => {
  const { options } = optionsFor(t, browser);
  const page = await openIn(t, { ...options, fps: 10, verify: true });
  const failing = page.evaluate(async () => {
    document.querySelector('ul').append('changed');
    await new Promise((resolve) => setTimeout(resolve, 300));
    throw new Error('planted');
  });
  await assert.rejects(failing, /planted/);
  await page.wait(0.2);
  const { frames, verification } = await page.finish();
  assert.deepEqual([frames, verification], [5, { passed: true }]);
});

test('the second run of verify gives a step that timed out as many frames as it had', async (t) => {
  // Once the time-out has passed in page time, slow responses let it pass in real time within a few frames.
  const { origin: input } = await serve(t, {
    '/': `${PAGE}<script>setInterval(() => performance.now() < 4500 || fetch('/slow'), 100)</script>`,
    '/slow': slowly(400, '', 'text/plain'),
  });
  const page = await openIn(t, {
    ...optionsFor(t).options,
    input,
    fps: 10,
    refresh: 10,
    timeout: 4,
    verify: true,
  });
  await assert.rejects(page.waitFor('#absent'), /Timed out/);
  await page.wait(0.1);
  const { frames, verification } = await page.finish();
  assert.ok(frames > 40, `a wait also lasts its time-out in page time, not ${frames} frames`);
  assert.deepEqual(verification, { passed: true });
});

test('open refuses what it cannot do, before a browser starts', async (t) => {
  const { options } = optionsFor(t);
  await assert.rejects(open({ ...options, steps: [] }), /takes no steps/);
  await assert.rejects(open({ ...options, workers: 2 }), /takes no workers/);
  await assert.rejects(open({ ...options, input: 'missing.html' }), UsageError);
});

test('onFrame may be a function', async (t) => {
  const input = folderWith(t, { 'index.html': pageOf('<b></b>') });
  const onFrame = (time) => (document.querySelector('b').style.translate = `${time * 360}px`);
  const { pictures } = await capture({ input, browser: BROWSERS[0], size: '600x32', duration: 0.3, onFrame });
  assertTrack(pictures, 0);
});
