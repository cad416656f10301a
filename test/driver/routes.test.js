import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { findBrowser } from '../../dist/driver/index.js';
import { Job } from '../../dist/system/job.js';
import { BROWSERS, decodeVideo, pagereel } from '../support/capture.js';
import { folderWith, serve } from '../support/site.js';

/** The plain route comes first. */
const ROUTES = {
  chrome: ['WebDriver screenshot', 'CDP screenshot', 'beginFrame', 'virtual display'],
  firefox: ['BiDi screenshot', 'raw snapshot', 'compositor readback'],
};

// It stands still in between, and each kind of change comes after a still frame.
const PAGE = `<!doctype html><body style="margin: 0; background: #eef">
  <style>div { width: 60px; height: 30px; background: #06c } #button:hover { background: #0a0 } @keyframes move { to { margin-left: 120px } }</style>
  <div id="button"></div><div id="box" style="animation: move 100ms 200ms linear forwards"></div><canvas id="sheet" width="60" height="30"></canvas>
  <script>
    setTimeout(() => sheet.getContext('2d').fillRect(5, 5, 1, 1), 400);
    setTimeout(() => (box.style.opacity = 0), 500);
    setTimeout(() => (box.style.opacity = 1), 517);
    button.onclick = ({ isTrusted }) => isTrusted && (document.body.style.background = '#fee');
  </script>`;
const SCENE = `input: page.html\nsize: 200x100\ncursor: false\nsteps:\n  - wait: 0.7\n  - click: { target: "#button", duration: 0 }\n  - wait: 0.1`;

async function recordBy(t, browser, route, ...flags) {
  const folder = folderWith(t, { 'page.html': PAGE, 'scene.yaml': SCENE });
  const args = ['run', 'scene.yaml', '-o', 'out.mkv', '-b', browser, '--verbose', ...flags];
  const { code, stderr } = await pagereel(args, { cwd: folder, env: { PAGEREEL_CAPTURE_ROUTE: route } });
  assert.equal(code, 0, stderr);
  return { used: /Capturing by (.*)/.exec(stderr)[1], pictures: decodeVideo(join(folder, 'out.mkv')) };
}

for (const browser of BROWSERS) {
  test(`every capture route gives the pixels of the plain one (${browser})`, async (t) => {
    const [plainRoute, ...fastRoutes] = ROUTES[browser];
    const plain = await recordBy(t, browser, plainRoute);
    assert.equal(plain.used, plainRoute);
    assert.deepEqual(
      [plain.pictures[0].at(9, 9), plain.pictures.at(-1).at(9, 9)],
      [
        [0, 102, 204, 255],
        [0, 170, 0, 255],
      ],
    );
    assert.deepEqual(plain.pictures.at(-1).at(190, 9), [255, 238, 238, 255]);
    const assertSame = ({ pictures }) => {
      assert.equal(pictures.length, plain.pictures.length);
      pictures.forEach(({ data }, index) =>
        assert.ok(data.equals(plain.pictures[index].data), `frame ${index}`),
      );
    };
    const programs = await findBrowser({ browser }, new Job());
    for (const route of fastRoutes) {
      const skip = {
        beginFrame:
          (!programs.isHeadlessShell || process.platform === 'darwin') &&
          'it needs the headless shell, and no macOS',
        'virtual display': !programs.xvfbPath && 'it needs Xvfb',
      }[route];
      await t.test(route, { skip }, async (t) => {
        // The plain route ran through geckodriver, if there is one, so this also tests Firefox's own socket.
        const flags = route === 'compositor readback' ? ['--driver-path', 'none'] : [];
        const fast = await recordBy(t, browser, route, ...flags);
        assert.equal(fast.used, route);
        assertSame(fast);
      });
    }
  });

  test(`the browser makes no request of its own (${browser})`, async (t) => {
    const proxy = await serve(t, {});
    const tunnels = [];
    proxy.server.on('connect', ({ url }, socket) => tunnels.push(url) && socket.destroy());
    const folder = folderWith(t, { 'page.html': PAGE });
    const env = {
      http_proxy: proxy.origin,
      https_proxy: proxy.origin,
      no_proxy: '127.0.0.1',
      HOME: folder,
      PAGEREEL_CAPTURE_ROUTE: browser === 'chrome' ? 'virtual display' : '',
    };
    const { code } = await pagereel(['page.html', '-b', browser, '--size', '200x100', '-d', 3], {
      cwd: folder,
      env,
    });
    assert.deepEqual([code, tunnels, proxy.requests.map(({ url }) => url)], [0, [], []]);
  });
}

test('a mistyped route is refused before a browser starts', async (t) => {
  const [cwd, env] = [folderWith(t, { 'page.html': PAGE }), { PAGEREEL_CAPTURE_ROUTE: 'beginframes' }];
  const { code, stderr } = await pagereel(['page.html'], { cwd, env });
  assert.equal(code, 2);
  assert.match(stderr, /Did you mean "beginFrame"/);
});
