import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { record } from '../support/api.js';
import { BROWSERS, decodeVideo, inBrowsers, pagereel } from '../support/capture.js';
import { folderWith, serve } from '../support/site.js';
import { pageOf, script } from '../support/tracks.js';

inBrowsers(
  '--verify passes a scene that follows the clock, and changes the site once',
  async (t, browser) => {
    let saves = 0;
    const code = `each(() => show(Date.now() % 1000 + 100 * Math.random()));
    document.onclick = async () => document.querySelector('p').textContent = await (await fetch('/save', { method: 'POST' })).text()`;
    const { origin } = await serve(t, {
      '/': `${pageOf(script(code))}<button>Save</button><p></p>`,
      '/save': (_request, response) => response.end(`Saved ${++saves}`),
    });
    const { verification, warnings } = await record({
      input: origin,
      output: join(folderWith(t), 'out.mp4'),
      browser,
      size: '600x96',
      fps: 10,
      steps: [{ click: 'Save' }, { waitFor: 'Saved 1' }],
      verify: true,
    });
    assert.deepEqual(
      { verification, warnings, saves },
      { verification: { passed: true }, warnings: [], saves: 1 },
    );
  },
);

inBrowsers(
  '--verify passes a transform that barely changes from one refresh to the next',
  async (t, browser) => {
    const input = folderWith(t, {
      'index.html': `<style>@keyframes rise { from { scale: 1 0.955 } }</style><body style="margin: 0">
      <div style="width: 30px; height: 200px; border-radius: 6px; background: linear-gradient(#6366f1, #ec4899);
        transform-origin: bottom; animation: rise 1s linear both"></div>`,
    });
    const options = { input, output: join(input, 'out.mp4'), browser, size: '64x200', duration: 0.7 };
    assert.deepEqual((await record({ ...options, verify: true })).verification, { passed: true });
  },
);

test("--verify names the frame and the element that follow the site's own clock, and exits with 3", async (t) => {
  const code = `each(show); setTimeout(async () => price.textContent = await (await fetch('/price')).text(), 250)`;
  let price = 1000;
  const { origin } = await serve(t, {
    '/': `${pageOf(script(code))}<p id="price"></p>`,
    '/price': (_request, response) => response.end(String((price += 1111))),
  });
  const output = join(folderWith(t), 'out.mp4');
  const flags = [
    '--browser',
    BROWSERS[0],
    '--size',
    '600x96',
    '--fps',
    10,
    '--duration',
    0.6,
    '--workers',
    2,
  ];
  const { code: exitCode, stdout, stderr } = await pagereel([origin, output, ...flags, '--verify', '--json']);
  assert.equal(exitCode, 3, stderr);
  assert.match(stderr, /frame 3 .*#price/);
  assert.equal(JSON.parse(stdout).verification.frame, 3);
  assert.equal(decodeVideo(output).length, 6);
});
