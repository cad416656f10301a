import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { KeptScene } from '../../dist/changes/kept-scene.js';
import { recordRequest } from '../../dist/record/record.js';
import { readRequest } from '../../dist/scene/request.js';
import { Job } from '../../dist/system/job.js';
import { record, sharing } from '../support/api.js';
import { BROWSERS, decodeVideo, inBrowsers } from '../support/capture.js';
import { folderWith, serve } from '../support/site.js';

const PAGE = `<style>@keyframes go { to { translate: 90px } } p { animation: go 2s linear }</style>
  <input id="name"><button onclick="this.textContent = 'Done'">Go</button><p>Moving</p>`;
const COMMON = { size: '240x120', fps: 5, refresh: 5, browser: BROWSERS[0] };

/** Makes the function that records as `--watch` does after a save. */
function watching(t, folder, common) {
  const job = new Job();
  t.after(() => job.end());
  const kept = new KeptScene(job);
  return async (own) => {
    const [output, log] = [join(folder, 'watched.mkv'), []];
    const request = await readRequest({ ...COMMON, ...common, ...own, output });
    const caller = kept.callerFor(request, sharing({ onLog: (line) => log.push(line) }));
    const result = await recordRequest(request, caller);
    return { ...result, isKept: log.includes("Using the page's frames from the last time"), log, output };
  };
}

const pixelsIn = (file) => Buffer.concat(decodeVideo(file).map(({ data }) => data));

inBrowsers('new looks are drawn over the kept frames, just as over new ones', async (t, browser) => {
  const folder = folderWith(t, { 'page.html': `${PAGE}<script>throw new Error('Oops')</script>` });
  const common = { input: join(folder, 'page.html'), browser, zoom: 'auto' };
  const actions = [{ type: { into: '#name', text: 'Al' } }, { click: 'Go' }];
  const save = watching(t, folder, common);
  assert.equal((await save({ frame: true, steps: [{ caption: 'Old' }, ...actions] })).isKept, false);

  const edited = {
    frame: { background: 'teal', padding: 8 },
    keys: 'all',
    steps: [{ card: { title: 'New', duration: 0.4 } }, actions[0], { caption: 'Moved' }, actions[1]],
  };
  const again = await save(edited);
  const output = join(folder, 'fresh.mkv');
  const fresh = await record({ ...COMMON, ...common, ...edited, output });
  assert.ok(again.isKept, again.log.join('\n'));
  assert.ok(pixelsIn(again.output).equals(pixelsIn(output)));
  assert.match(again.warnings[0], /Oops/);
  assert.deepEqual([again.warnings, again.timeline], [fresh.warnings, fresh.timeline]);
});

test('the steps are played again whenever the page may differ', async (t) => {
  const routes = { '/name.js': 'name.value = 1', '/save': '' };
  const { origin } = await serve(t, routes);
  const html = `${PAGE}<script src="${origin}/name.js"></script>`;
  const folder = folderWith(t, { 'page.html': html });
  const input = join(folder, 'page.html');
  const save = watching(t, folder, { input, size: '80x40' });
  const scene = { steps: [{ press: 'a' }] };
  const sends = `<script>fetch('${origin}/save', { method: 'POST', mode: 'no-cors' })</script>`;
  await save(scene);
  for (const [change, reason] of [
    [() => (scene.steps = [{ press: 'b' }]), /something else/],
    [() => scene.steps.push({ wait: 0.2 }), /something else/],
    [() => scene.steps.pop(), /something else/],
    [() => (scene.zoom = 'auto'), /another scale/],
    [() => (scene.colorScheme = 'dark'), /an option/],
    [() => (routes['/name.js'] = 'name.value = 2'), /name\.js has changed/],
    [() => writeFileSync(input, html + sends), /page\.html has changed/],
    [() => {}, /not kept, because it sends POST/],
  ]) {
    change();
    const { isKept, log } = await save(scene);
    assert.equal(isKept, false, String(change));
    assert.match(log.join('\n'), reason);
  }
});
