import assert from 'node:assert/strict';
import { renameSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { compare } from '../support/api.js';
import { BROWSERS } from '../support/capture.js';
import { folderWith } from '../support/site.js';
import { openAsUser } from '../support/user-browser.js';
import { faultsPage } from './pages.js';

const MARKUP = '</script><img src=x onerror=alert(1)>"&amp;';

test('the report', async (t) => {
  const rename = `<script>document.title = ${JSON.stringify(MARKUP).replace('/', '\\/')}</script>`;
  const extra = `<script>setTimeout(() => document.body.append(Object.assign(document.createElement('b'), { id: document.title, textContent: 'i' })), 1750)</script>`;
  const folder = folderWith(t, {
    'good.html': faultsPage(false) + rename,
    'bad.html': faultsPage(true) + rename + extra,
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
      const { ask, until, press, click, pixel } = await openAsUser(t, url, browser, colorScheme);
      const showing = (frame) => until(`document.querySelector('#display')?.dataset.frame`, String(frame));
      await showing(3);
      assert.equal((await pixel('body', 0, 0))[0] > 128, colorScheme === 'light');
      const isIconDark = async (selector) => (await pixel(selector, 24 / 480, 24 / 240))[1] < 100;
      assert.deepEqual([await isIconDark('#a'), await isIconDark('#b')], [true, false]);
      await press('ArrowLeft');
      await showing(2);
      assert.equal(await isIconDark('#b'), true);

      await click('#worst');
      await showing(result.worstFrame);
      await until(`document.querySelector('#whole').disabled`, false);
      await press('ArrowRight');
      await showing(result.worstFrame + 1);
      await click('#scrubber', 0.99);
      await showing(19);
      await click('.list button:nth-of-type(2)');
      await showing(result.ranges[1].firstFrame);
      const icon = result.ranges.findIndex(({ element }) => element === 'div#icon');
      await click(`.list button:nth-of-type(${icon + 1})`);
      await until(`display.dataset.part`, '0,0,200,100');
      assert.ok((await pixel('#a', 24 / 200, 24 / 100))[1] < 100, 'the row zooms to the icon');
      await press('f');
      await until(`display.dataset.part`, '0,0,480,240');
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
