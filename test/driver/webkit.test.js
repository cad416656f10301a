import assert from 'node:assert/strict';
import { once } from 'node:events';
import { connect } from 'node:net';
import { join } from 'node:path';
import { test } from 'node:test';
import { findBrowser } from '../../dist/driver/index.js';
import { socksInFrontOf } from '../../dist/driver/webkit/socks.js';
import { compare, record } from '../../dist/index.js';
import { Job } from '../../dist/system/job.js';
import { BROWSERS, capture, decodeVideo } from '../support/capture.js';
import { folderWith, serve } from '../support/site.js';
import { assertTrack, pageOf, script } from '../support/tracks.js';

const found = await findBrowser({ browser: 'webkit' }, new Job()).catch(() => undefined);
const options = { skip: !found?.xvfbPath && 'it needs WebKitGTK and Xvfb', timeout: 300_000 };
const browser = 'webkit';

test('WebKit follows the clock, also in a srcdoc frame, and reports failed loads', options, async (t) => {
  const inner = pageOf(script('each(show)')).replaceAll('&', '&amp;').replaceAll('"', '&quot;');
  const { origin } = await serve(t, {
    '/': pageOf(
      script('each(show)'),
      `<iframe srcdoc="${inner}" width="600" height="16" style="border: 0; display: block"></iframe><img src="gone.png" hidden>`,
    ),
  });
  const { pictures, warnings } = await capture({ input: origin, browser, size: '600x32', duration: 0.5 });
  for (const track of [0, 1]) assertTrack(pictures, track, { frames: 15 });
  assert.match(warnings.join('\n'), /^Request failed: .*gone.png: the answer was 404.*$/);
  await assert.rejects(capture({ input: `${origin}/gone`, browser, size: '600x32' }), /Could not load .*404/);
});

test('WebKit plays a scene at a small size and scale 2, and refuses what it lacks', options, async (t) => {
  const input = folderWith(t, {
    'index.html': `<form action="next.html"><input name="q" placeholder="Name"></form>`,
    'next.html': `<body bgcolor="red"><button onclick="location.search === '?q=Ab' && (document.bgColor = 'lime')">Go</button>`,
  });
  const output = join(folderWith(t), 'a.mkv');
  const steps = [{ type: { into: 'Name', text: 'Ab\n' } }, { click: 'Go' }];
  const { warnings, frames } = await record({
    input,
    output,
    browser,
    size: '200x100',
    scale: 2,
    fps: 5,
    steps,
  });
  const pictures = decodeVideo(output);
  assert.deepEqual([frames, pictures.length], [11, 11]);
  const last = pictures.at(-1);
  assert.deepEqual([last.width, last.height, last.at(390, 190), warnings], [400, 200, [0, 255, 0, 255], []]);
  await assert.rejects(record({ input, output, browser, alpha: true }), /WebKit cannot record with --alpha/);
});

test(
  'three engines make one report, which names the odd one out',
  { ...options, skip: options.skip || (BROWSERS.length < 2 && 'it needs all browsers') },
  async (t) => {
    const html = `<!doctype html><p style="font-family: sans-serif; line-height: 20px">Some words</p><div id="box" style="width: 30px; height: 30px; background: red"></div>
    <script>if (/Firefox/.test(navigator.userAgent)) setTimeout(() => box.remove(), 250)</script>`;
    const folder = folderWith(t, { 'index.html': html });
    const result = await compare({
      input: folder,
      out: join(folder, 'out'),
      browsers: 'chrome,firefox,webkit',
      size: '300x120',
      fps: 10,
      duration: 0.5,
    });
    assert.deepEqual(
      [result.oddOneOut, result.firstDifference, result.ranges.map(({ sides }) => String(sides)).sort()],
      ['Firefox', 3, ['0,1', '1,2']],
    );
  },
);

test(
  "WebKit's way to the proxy admits only who has the password",
  { skip: process.platform !== 'linux' && 'it reads /proc' },
  async (t) => {
    const job = new Job();
    t.after(() => job.end());
    const { port } = new URL(
      await socksInFrontOf({ host: '127.0.0.1', port: 1, username: 'a', password: 'right' }, job),
    );
    const answerTo = async (...messages) => {
      const socket = connect(port, '127.0.0.1');
      t.after(() => socket.destroy());
      let answer;
      for (const message of messages)
        [answer] = await once((socket.write(Buffer.from(message, 'latin1')), socket), 'data');
      return answer.toString('hex');
    };
    const withPassword = (word) => answerTo('\x05\x01\x02', `\x01\x01a\x05${word}`);
    assert.deepEqual(
      [await answerTo('\x05\x01\x00'), await withPassword('wrong'), await withPassword('right')],
      ['05ff', '0101', '0100'],
    );
  },
);
