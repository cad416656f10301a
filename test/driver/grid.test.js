import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { build, compare, record } from '../../dist/index.js';
import { assertSameFrames, counter, recordExactly, STATEFUL } from '../record/shared-page.js';
import { decodeVideo } from '../support/capture.js';
import { startGrid, WITHOUT_GRID } from '../support/grid.js';
import { freePort } from '../support/ports.js';
import { folderWith, serve } from '../support/site.js';

test('a Selenium Grid with two nodes', { skip: WITHOUT_GRID }, async (t) => {
  const {
    url: grid,
    nodes,
    sessionsOn,
    browsers,
  } = await startGrid(t, [{ MOZ_REMOTE_ALLOW_SYSTEM_ACCESS: '1' }, {}]);
  const skip = !browsers.includes('firefox') && 'a Grid needs geckodriver for Firefox';
  const next = counter();
  const { origin: input } = await serve(t, { '/': STATEFUL, '/next': next });
  const run = (options) => ((next.calls = 0), recordExactly(t, { input, ...options }));
  const local = await run({ browser: 'chrome' });

  await t.test('Firefox uses the fast route on the node that allows it', { skip }, async () => {
    const remote = await run({ browser: 'firefox', grid, workers: 2 });
    assertSameFrames(remote, await run({ browser: 'firefox' }));
    assert.deepEqual(remote.warnings, []);
    assert.match(remote.log, /Capturing by compositor readback/);
    assert.match(remote.log, /Capturing by BiDi screenshot/);
  });

  await t.test('compare runs both browsers on it', { skip }, async () => {
    const page = `<body style="margin: 0"><div id="box" style="width: 40px; height: 40px; background: blue"></div>
      <script>setTimeout(() => (box.hidden = navigator.userAgent.includes('Firefox')), 200)</script>`;
    const folder = folderWith(t, { 'index.html': page });
    const result = await compare({
      input: folder,
      grid,
      size: '200x100',
      duration: 0.4,
      out: join(folder, 'report'),
    });
    assert.equal(result.firstDifference, 6);
  });

  await t.test('every session is given back', async () => {
    assert.deepEqual(await Promise.all(nodes.map(sessionsOn)), [0, 0]);
  });

  await t.test('a build fills both nodes, and loses no clip with one of them', async (t) => {
    // The first two pages load only once both have asked, and a node has died under one of them.
    const held = [];
    const site = await serve(t, {
      '/': `<body style="margin: 0; background: lime"><script src="held.js"></script>`,
      async '/held.js'(_request, response) {
        if (held.push(response) > 2) return response.end();
        if (held.length < 2) return;
        await nodes[1].kill();
        for (const each of held) each.end();
      },
    });
    const project = folderWith(t, {
      'pagereel.yaml': `scenes: { name: page, input: '${site.origin}', duration: 0.2, size: 64x64, timeout: 200 }
variants: { fps: [10, 20, 30] }`,
    });
    const log = [];
    const { clips } = await build({ project, grid, browser: 'chrome', onLog: (line) => log.push(line) });
    assert.deepEqual(
      clips.map(({ status, reason }) => (status === 'made' ? status : reason)),
      ['made', 'made', 'made'],
    );
    const videos = clips.map(({ outputs }) => decodeVideo(outputs[0].path));
    assert.deepEqual(
      videos.map(({ length }) => length),
      [2, 4, 6],
    );
    assert.ok(videos.flat().every(({ at }) => at(9, 9)[0] < 20 && at(9, 9)[1] > 235));
    assert.equal(log.filter((line) => line.startsWith('A browser was lost')).length, 1);
    assert.equal(await sessionsOn(nodes[0]), 0);
  });

  await t.test('a node that is killed costs no frame', async () => {
    await nodes[1].restart();
    const onProgress = ({ frames }) => frames === 1 && nodes[1].kill();
    const remote = await run({ browser: 'chrome', grid, workers: 2, onProgress });
    assertSameFrames(remote, local);
    assert.match(remote.log, /Capturing by beginFrame|was not found/);
    assert.match(remote.log, /A worker was lost/);
    assert.equal(await sessionsOn(nodes[0]), 0);
  });
});

test('a Grid that is down, or lacks the browser, is named without its password', async (t) => {
  const folder = folderWith(t, { 'index.html': '<p>' });
  const options = { input: folder, output: join(folder, 'out.mp4') };
  const down = `127.0.0.1:${await freePort()}`;
  await assert.rejects(record({ ...options, grid: `http://me:secret@${down}` }), ({ name, message }) => {
    return (
      name === 'RecordingError' && message.includes(`Grid at http://${down}:`) && !message.includes('secret')
    );
  });
  const status = {
    value: { nodes: [{ availability: 'UP', slots: [{ stereotype: { browserName: 'chrome' } }] }] },
  };
  const { origin } = await serve(t, { '/status': JSON.stringify(status) });
  await assert.rejects(
    record({ ...options, grid: origin, browser: 'firefox' }),
    /has no firefox.*--browser chrome/,
  );
  await assert.rejects(record({ ...options, proxyHost: 'localhost' }), /--proxy-host needs --grid/);
});
