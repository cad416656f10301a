import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { record } from '../support/api.js';
import { BROWSERS, capture, decodeVideo, ffmpeg, inBrowsers } from '../support/capture.js';
import { answer, folderWith, serve, slowly } from '../support/site.js';

const SOURCE = ['-f', 'lavfi', '-i', 'testsrc2=1280x720:30:d=1.2'];
const H264 = ['-c:v', 'libx264', '-preset', 'veryfast', '-pix_fmt', 'yuv420p'];
const TAGS = '-colorspace bt709 -color_range pc -color_trc bt709 -color_primaries bt709'.split(' ');

function encode(folder, name, ...args) {
  ffmpeg([...SOURCE, ...args, ...H264, join(folder, name)]);
  return readFileSync(join(folder, name));
}
let plain, tagged;

inBrowsers('a video that plays is copied as key frames, which changes no pixel', async (t, browser) => {
  if (process.platform !== 'linux') return t.skip('only on Linux do browsers decode the copy');
  const folder = folderWith(t);
  plain ??= encode(folder, 'plain.mp4');
  tagged ??= encode(folder, 'tagged.mp4', '-f', 'lavfi', '-i', 'sine=d=1.2', ...TAGS);
  const routes = {
    '/plain.mp4': plain,
    '/resting.mp4': plain,
    '/tagged.mp4': tagged,
    '/moved.mp4': answer('', { location: '/tagged.mp4' }, 302),
  };
  const { origin } = await serve(t, routes);
  routes['/'] =
    `<style>video { width: 160px }</style><video src="plain.mp4#t=0.9" autoplay muted loop></video>
    <video autoplay muted><source src="${origin.replace('127.0.0.1', 'localhost')}/moved.mp4"></video><video src="resting.mp4"></video>
    <p id="facts"></p><script>onload = () => (facts.textContent = [...document.querySelectorAll('video')].map((each) => each.duration))</script>`;
  const options = { input: origin, browser, size: '520x160', fps: 20, duration: 1 };
  const [log, output] = [[], join(folder, 'out.mkv')];
  const { warnings } = await record({ ...options, output, timeout: 120, onLog: (line) => log.push(line) });
  const copied = log.flatMap((line) => /^Copied .*\/(\w+)\.mp4/.exec(line)?.[1] ?? []);
  assert.deepEqual([copied.sort(), warnings], [['plain', 'tagged'], []]);

  // frames() has no ffmpeg, and so plays the originals.
  const { pictures } = await capture(options);
  const differing = decodeVideo(output).flatMap(({ data }, index) =>
    data.equals(pictures[index].data) ? [] : index,
  );
  assert.deepEqual([differing, pictures.length], [[], 20]);
  assert.ok(!pictures[0].data.equals(pictures[1].data));
});

test('the load event waits for a video that is as late as a slow copy', async (t) => {
  if (process.platform !== 'linux' || !BROWSERS.includes('chrome'))
    return t.skip('only Chrome stops waiting, and videos are copied only on Linux');
  const folder = folderWith(t);
  ffmpeg(['-f', 'lavfi', '-i', 'testsrc2=64x64:30:d=1', ...H264, join(folder, 'a.mp4')]);
  const { origin: input } = await serve(t, {
    '/': `<video src="a.mp4" autoplay muted></video>
      <script>onload = () => reportError('lasts ' + document.querySelector('video').duration)</script>`,
    '/a.mp4': slowly(4000, readFileSync(join(folder, 'a.mp4')), 'video/mp4'),
  });
  const output = join(folder, 'out.mkv');
  const { warnings } = await record({ input, output, browser: 'chrome', size: '64x64', duration: 0.1 });
  assert.match(String(warnings), /^[^,]*lasts 1\b[^,]*$/);
});
