import assert from 'node:assert/strict';
import { renameSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import { findBrowser, startBrowser } from '../../dist/driver/index.js';
import { compare } from '../../dist/index.js';
import { openImage } from '../../dist/record/pictures.js';
import { Job } from '../../dist/system/job.js';
import { BROWSERS } from '../support/capture.js';
import { folderWith, serve } from '../support/site.js';
import { faultsPage } from './pages.js';

const MARKUP = '</script><img src=x onerror=alert(1)>"&amp;';

test('the report', async (t) => {
  const rename = `<script>document.title = swatch.className = ${JSON.stringify(MARKUP).replace('/', '\\/')};
    setTimeout(() => (swatch.firstChild.id = document.title), 10); swatch.innerHTML = '<div style="height: 100%"></div>'</script>`;
  const folder = folderWith(t, {
    'good.html': faultsPage(false) + rename,
    'bad.html': faultsPage(true) + rename,
  });
  const [input, other, out] = ['good.html', 'bad.html', 'out'].map((name) => join(folder, name));
  const result = await compare({
    input,
    other,
    out,
    browser: BROWSERS[0],
    size: '480x240',
    fps: 10,
    duration: 2,
  });
  renameSync(out, join(folder, 'moved #1'));
  const url = pathToFileURL(join(folder, 'moved #1/index.html')).href;

  for (const [place, browser] of BROWSERS.entries()) {
    await t.test(`works from disk (${browser})`, async (t) => {
      const colorScheme = place === 0 ? 'light' : 'dark';
      const { ask, showing, press, click, pixel } = await open(t, url, browser, colorScheme);
      await showing(3);
      assert.equal((await pixel('body', 0, 0))[0] > 128, colorScheme === 'light');
      const isIconDark = async (selector) => (await pixel(selector, 24 / 480, 24 / 240))[1] < 100;
      assert.deepEqual([await isIconDark('#a'), await isIconDark('#b')], [true, false]);
      await press('ArrowLeft');
      await showing(2);
      assert.equal(await isIconDark('#b'), true);

      await click('#worst');
      await showing(result.worstFrame);
      await press('ArrowRight');
      await showing(result.worstFrame + 1);
      await click('#scrubber', 0.99);
      await showing(19);
      await click('.list button:last-of-type');
      await showing(16);
      await press('f');
      await showing(3);

      await click('button[data-view=wipe]');
      assert.equal(await isIconDark('#a'), true);
      await click('#wipe', 0.01);
      assert.equal(await isIconDark('#a'), false);
      await press('3');
      assert.deepEqual(await pixel('#a', 24 / 480, 24 / 240), [255, 20, 110]);

      assert.ok((await ask('document.body.innerText')).includes(MARKUP));
      assert.ok(result.ranges.some(({ element }) => element.includes('onerror')));
      assert.deepEqual(await ask('[document.images.length, document.scripts.length, missing.hidden]'), [
        0,
        2,
        true,
      ]);
    });
  }
});

/** Opens a file in a browser without the mock clock. Its proxy leads nowhere. */
async function open(t, url, browser, colorScheme) {
  const job = new Job();
  t.after(() => job.end());
  const { server } = await serve(t, {});
  const proxy = { host: '127.0.0.1', port: server.address().port, username: '', password: '' };
  const options = {
    viewport: { width: 1100, height: 1000 },
    scale: 1,
    colorScheme,
    headed: false,
    proxy,
    preload: '',
  };
  const tab = await startBrowser(await findBrowser({ browser }, job), options, job);
  await tab.navigate(url);
  const ask = async (expression) => JSON.parse(await tab.evaluate(`JSON.stringify([${expression}])`))[0];
  const pointIn = async (selector, across, down) => {
    const { x, y, width, height } = await ask(
      `document.querySelector('${selector}').getBoundingClientRect()`,
    );
    return { x: Math.floor(x + across * width), y: Math.floor(y + down * height) };
  };
  return {
    ask,
    async showing(frame) {
      const shown = () => ask(`document.querySelector('#stage')?.dataset.frame`);
      for (let tries = 0; tries < 200 && (await shown()) !== String(frame); tries++)
        await Promise.all([tab.capture(), sleep(50)]);
      assert.equal(await shown(), String(frame));
    },
    press: (key) =>
      tab.input([
        { type: 'keyDown', key },
        { type: 'keyUp', key },
      ]),
    async click(selector, across = 0.5) {
      const at = await pointIn(selector, across, 0.5);
      await tab.input([
        { type: 'move', to: at },
        { type: 'down', at, clicks: 1 },
        { type: 'up', at, clicks: 1 },
      ]);
    },
    async pixel(selector, across, down) {
      const { x: left, y: top } = await pointIn(selector, across, down);
      const picture = await openImage(await tab.capture(true));
      return [...(await picture.extract({ left, top, width: 1, height: 1 }).removeAlpha().raw().toBuffer())];
    },
  };
}
