import assert from 'node:assert/strict';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { frames, InterruptedError, open, record } from '../../dist/index.js';
import { BROWSERS, decodeVideo, pagereel } from '../support/capture.js';
import { descendantsOf, WITHOUT_PROC } from '../support/processes.js';
import { folderWith } from '../support/site.js';
import { assertTrack, pageOf, script, since } from '../support/tracks.js';

test('recordings at once, in one process and in another, do not disturb each other', async (t) => {
  const starts = [0, 100, 200];
  const folder = folderWith(
    t,
    Object.fromEntries(
      starts.map((ms) => [`${ms}/index.html`, pageOf(script(`each((ms) => show(Math.max(0, ms - ${ms})))`))]),
    ),
  );
  const run = (ms, place) => {
    const [input, output, browser] = [
      join(folder, `${ms}`),
      join(folder, `${ms}.mp4`),
      BROWSERS[place % BROWSERS.length],
    ];
    return place === 2
      ? pagereel([input, output, '-b', browser, '--size', '600x32', '-d', 0.7])
      : record({ input, output, browser, size: '600x32', duration: 0.7 });
  };
  await Promise.all(starts.map(run));
  for (const ms of starts) assertTrack(decodeVideo(join(folder, `${ms}.mp4`)), 0, { at: since(ms) });
});

test(
  'fifty runs in a row, finished, aborted or left early, leak nothing',
  { skip: WITHOUT_PROC },
  async (t) => {
    const input = folderWith(t, { 'index.html': pageOf(script('each(show)')) });
    const temporary = folderWith(t);
    const saved = process.env.TMPDIR;
    process.env.TMPDIR = temporary;
    t.after(() => (saved === undefined ? delete process.env.TMPDIR : (process.env.TMPDIR = saved)));
    const options = { input, browser: BROWSERS[0], size: '64x32', duration: 0.1 };
    const output = join(input, 'out.mp4');
    const kinds = [
      async () => assert.equal((await record({ ...options, output })).frames, 3),
      () => {
        const stop = new AbortController();
        return assert.rejects(
          record({ ...options, output, signal: stop.signal, onProgress: () => stop.abort() }),
          InterruptedError,
        );
      },
      async () => {
        for await (const { index } of frames(options)) return assert.equal(index, 0);
      },
    ];
    const census = async () => {
      await sleep(300);
      return {
        processes: descendantsOf(process.pid),
        files: [readdirSync(temporary), readdirSync(input)],
        descriptors: readdirSync('/proc/self/fd').length,
        handles: process.getActiveResourcesInfo().sort(),
        listeners: ['exit', 'SIGINT'].map((name) => process.listenerCount(name)),
      };
    };
    for (const run of kinds) await run();
    const before = await census();
    for (let count = kinds.length; count < 50; count++) await kinds[count % kinds.length]();
    assert.deepEqual(await census(), { ...before, processes: [], files: [[], ['index.html', 'out.mp4']] });
  },
);

const ENDINGS = {
  'by disposal': async (page) => page[Symbol.asyncDispose](),
  'by an abort between calls': async (page, controller) => {
    controller.abort();
    await assert.rejects(page.wait(1), InterruptedError);
  },
  'by an abort during a call': async (page, controller) => {
    const waiting = page.wait(3600);
    setImmediate(() => controller.abort());
    await assert.rejects(waiting, InterruptedError);
    await assert.rejects(page.finish(), InterruptedError);
  },
  'by a warning under strict': async (page) => {
    await assert.rejects(
      page.eval('reportError("planted")').then(() => page.wait(1)),
      /--strict.*planted/,
    );
  },
};

for (const [name, leave] of Object.entries(ENDINGS)) {
  test(`leaving open() ${name} writes nothing and leaves no process`, { skip: WITHOUT_PROC }, async (t) => {
    const [input, out] = [folderWith(t, { 'index.html': '<p>' }), folderWith(t)];
    const options = { input, output: join(out, 'a.mkv'), browser: BROWSERS[0], size: '600x120' };
    const controller = new AbortController();
    const page = await open({ ...options, signal: controller.signal, strict: true });
    t.after(() => page.close());
    await page.wait(0.2);
    await page.screenshot(join(out, 'still.png'));
    await leave(page, controller);
    assert.deepEqual([readdirSync(out), descendantsOf(process.pid)], [[], []]);
  });
}
