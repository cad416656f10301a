import assert from 'node:assert/strict';
import { existsSync, readdirSync, writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { delimiter, dirname, join } from 'node:path';
import { test } from 'node:test';
import sharp from 'sharp';
import x11 from 'x11';
import { COOKIE_KIND, startDisplay } from '../../dist/driver/display/xvfb.js';
import { findBrowser } from '../../dist/driver/index.js';
import { Job } from '../../dist/system/job.js';
import { BROWSERS, decodeVideo, pagereel } from '../support/capture.js';
import { descendantsOf, killAll } from '../support/processes.js';
import { folderWith } from '../support/site.js';

const { xvfbPath } = BROWSERS.includes('chrome') ? await findBrowser({ browser: 'chrome' }, new Job()) : {};
const skip = !xvfbPath && 'it needs Chrome and Xvfb, on Linux';
const ON_DISPLAY = { PAGEREEL_CAPTURE_ROUTE: 'virtual display' };

const PAGE = `<!doctype html><style>
  html { transform: rotate(0.5deg); font: 13px sans-serif } @keyframes turn { to { rotate: 1turn } }
  i { position: absolute; left: 90px; top: 30px; padding: 20px; backdrop-filter: blur(3px); box-shadow: 0 0 9px red; animation: turn 3s linear infinite }
</style><p title="A tooltip" style="font-family: serif">Small <b>text</b> <code>code</code> <a href="/">and a link</a></p><i></i><input required>
<dialog id="box"><button onclick="box.close()">Close</button></dialog><iframe srcdoc="" hidden></iframe>
<div style="height: 3000px"></div><img src="photo.png" loading="lazy"><p id="seen"></p><script>
  let changes = 0; onload = () => new MutationObserver(() => changes++).observe(document, { subtree: true, childList: true });
  const report = () => (seen.textContent = [changes, document.all.length, document.documentElement.scrollWidth, innerHeight,
    typeof self.chrome?.gpuBenchmarking, typeof frames[0].chrome?.gpuBenchmarking, matchMedia('(display-mode: browser)').matches, Notification.permission, document.hasFocus(), document.visibilityState]);
</script>`;
const STEPS = [
  { hover: 'and a link' },
  { type: { into: 'css=input', text: 'ab' } },
  { eval: 'box.showModal()' },
  { click: 'Close' },
  { eval: 'report()' },
  { scroll: { to: 'bottom', duration: 0.6 } },
  { wait: 0.2 },
];

async function sceneFolder(t, scene = {}) {
  const photo = await sharp({ create: { width: 99, height: 70, channels: 3, background: 'teal' } })
    .png()
    .toBuffer();
  const whole = {
    input: 'page.html',
    output: 'out.mkv',
    size: '301x171',
    fps: 10,
    refresh: 20,
    browser: 'chrome',
    cursor: false,
    steps: STEPS,
    ...scene,
  };
  return folderWith(t, { 'page.html': PAGE, 'photo.png': photo, 'scene.yaml': JSON.stringify(whole) });
}

for (const scale of [1, 2]) {
  test(
    `the display gives a screenshot's pixels, and the page notices nothing, at scale ${scale}`,
    { skip },
    async (t) => {
      const cwd = await sceneFolder(t, { scale });
      const recordWith = async (env) => {
        const { code, stderr } = await pagereel(['run', 'scene.yaml', '--verbose', '--strict'], { cwd, env });
        assert.equal(code, 0, stderr);
        return { stderr, pictures: decodeVideo(join(cwd, 'out.mkv')) };
      };
      const [usual, shown] = [await recordWith({}), await recordWith(ON_DISPLAY)];
      assert.match(shown.stderr, /Capturing by virtual display/);
      assert.doesNotMatch(shown.stderr, /differs from a screenshot/);
      const differing = shown.pictures.flatMap(({ data }, index) =>
        data.equals(usual.pictures[index].data) ? [] : index,
      );
      assert.deepEqual([differing, shown.pictures.length], [[], usual.pictures.length]);
    },
  );
}

test(
  'a display that does not show the page, cannot be timed or does not start is done without',
  { skip },
  async (t) => {
    const cwd = await sceneFolder(t, { steps: [{ wait: 0.3 }] });
    const recordWith = async (flags, env) => {
      const { code, stderr } = await pagereel(['run', 'scene.yaml', '--verbose', '--strict', ...flags], {
        cwd,
        env,
      });
      assert.equal(code, 0, stderr);
      return { stderr, pixels: Buffer.concat(decodeVideo(join(cwd, 'out.mkv')).map(({ data }) => data)) };
    };
    const { pixels } = await recordWith([], {});
    const underBar = await recordWith(['--browser-arg=--enable-automation=1'], ON_DISPLAY);
    assert.match(underBar.stderr, /differs from a screenshot/);
    assert.ok(underBar.pixels.equals(pixels));

    const { browserPath } = await findBrowser({ browser: 'chrome', headed: true }, new Job());
    const dropsFlag = `for each; do shift; [ "$each" = --enable-gpu-benchmarking ] || set -- "$@" "$each"; done`;
    writeFileSync(join(cwd, 'later-chrome'), `#!/bin/sh\n${dropsFlag}; exec '${browserPath}' "$@"`, {
      mode: 0o755,
    });
    const later = await recordWith(['--browser-path', './later-chrome'], {});
    assert.match(
      later.stderr,
      /not used: this Chrome cannot tell when a frame[^]*Capturing by CDP screenshot/,
    );
    assert.equal(later.pixels.length, pixels.length);

    writeFileSync(join(cwd, 'Xvfb'), '#!/bin/sh\necho no screens; exit 1', { mode: 0o755 });
    const broken = await recordWith([], { ...ON_DISPLAY, PATH: cwd + delimiter + process.env.PATH });
    assert.match(broken.stderr, /not used: .*no screens/);
    assert.ok(broken.pixels.equals(pixels));
  },
);

test('a killed Xvfb is a clear error, and leaves nothing', { skip }, async (t) => {
  const cwd = await sceneFolder(t, { steps: [{ wait: 600 }] });
  const running = pagereel(['run', 'scene.yaml'], { cwd, env: ON_DISPLAY });
  await running.printed(/frame 1\//);
  const xvfb = descendantsOf(running.child.pid).find(({ command }) => /^\S*Xvfb /.test(command));
  killAll([xvfb]);
  const { code, stderr } = await running;
  assert.deepEqual([code, existsSync(/-fbdir (\S+)/.exec(xvfb.command)[1])], [1, false]);
  assert.match(stderr, /error: .*Xvfb, was killed/);
  assert.ok(!readdirSync(cwd).includes('out.mkv'));
});

test('the display admits only who has its cookie, and not over TCP', { skip }, async (t) => {
  const job = new Job();
  t.after(() => job.end());
  const { env, socket, cookie, file } = await startDisplay(xvfbPath, { width: 64, height: 64 }, false, job);
  const isAdmitted = (auth) =>
    new Promise((resolve) => {
      const stream = connect(socket);
      t.after(() => stream.destroy());
      x11
        .createClient({ display: env.DISPLAY, stream, auth }, (error) => resolve(!error))
        .on('error', () => resolve(false));
    });
  const cookies = [cookie, Buffer.alloc(16)].map((data) => ({
    name: COOKIE_KIND,
    data: data.toString('latin1'),
  }));
  assert.deepEqual(await Promise.all([...cookies, { name: '', data: '' }].map(isAdmitted)), [
    true,
    false,
    false,
  ]);
  assert.match(
    descendantsOf(process.pid).find(({ command }) => command.includes('-fbdir')).command,
    /-nolisten tcp/,
  );
  await job.end();
  assert.ok(!existsSync(dirname(file)));
});

test('what input changes is in its own frame, however slowly it is drawn', { skip }, async (t) => {
  const shadows = Array.from({ length: 30 }, (_, index) => `0 0 ${40 + index}px #000`);
  const page = `<body style="margin: 0"><style>p { margin: 0; width: 200px; height: 300px } p:hover { background: #000; box-shadow: ${shadows} }</style><p>`;
  const steps = Array.from({ length: 60 }, (_, index) => ({
    move: { target: { x: index % 2 ? 390 : 9, y: 9 }, duration: 0.1 },
  }));
  const scene = {
    input: 'page.html',
    output: 'out.mkv',
    size: '400x300',
    fps: 10,
    refresh: 10,
    browser: 'chrome',
    cursor: false,
    steps,
  };
  const cwd = folderWith(t, { 'page.html': page, 'scene.yaml': JSON.stringify(scene) });
  const { code, stderr } = await pagereel(['run', 'scene.yaml', '--strict'], { cwd, env: ON_DISPLAY });
  assert.equal(code, 0, stderr);
  assert.deepEqual(
    decodeVideo(join(cwd, 'out.mkv')).map(({ at }) => at(50, 50)[0]),
    steps.map((_, index) => (index % 2) * 255),
  );
});
