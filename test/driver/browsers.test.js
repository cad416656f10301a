// One browser for many recordings. The tests' server stands in for the proxy, so it is every site, and there is no mock clock.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { Browsers, findBrowser } from '../../dist/driver/index.js';
import { openImage } from '../../dist/system/images.js';
import { Job } from '../../dist/system/job.js';
import { BROWSERS, inBrowsers } from '../support/capture.js';
import { descendantsOf, killAll, stillRunning, WITHOUT_PROC } from '../support/processes.js';

const STAY_ALIVE = `(async () => { for (;;) await fetch('/alive').catch(String), await new Promise((done) => setTimeout(done, 100)) })()`;
const FILES = {
  '/': `<!doctype html><meta name="color-scheme" content="light dark"><style>p:hover { color: red }</style>
    <p style="margin: 0; rotate: 1deg">Small <b>text</b> <input id="field" style="caret-color: transparent"> <input type="checkbox" checked></p>
    <script>onpagehide = () => navigator.sendBeacon('/goodbye')</script>`,
  '/third-party': `<script>
    const before = document.cookie;
    document.cookie = 'plain=1; SameSite=None; Secure';
    document.cookie = 'partitioned=1; SameSite=None; Secure; Partitioned';
    parent.postMessage([before, document.cookie], '*');
  </script>`,
  '/pop-up': `<script>${STAY_ALIVE}</script>`,
  '/service.js': STAY_ALIVE,
  '/shared.js': `let visits = 0; onconnect = ({ ports }) => ports[0].postMessage(visits++); ${STAY_ALIVE}`,
};

/** Tells what earlier pages have left, and leaves all of it again. */
const VISIT = `(async () => {
  const found = { cookie: document.cookie, local: localStorage.length, session: sessionStorage.length, history: history.length };
  found.databases = (await indexedDB.databases()).length;
  found.caches = await caches.keys();
  found.serviceWorkers = (await navigator.serviceWorker.getRegistrations()).length;
  found.visits = await new Promise((resolve) => ((self.worker = new SharedWorker('/shared.js')).port.onmessage = ({ data }) => resolve(data)));
  document.body.append(Object.assign(document.createElement('iframe'), { src: 'http://127.0.0.1/third-party' }));
  found.thirdParty = await new Promise((resolve) => (onmessage = ({ data }) => resolve(data)));
  document.cookie = 'seen=1; max-age=999';
  localStorage.seen = sessionStorage.seen = 1;
  await new Promise((resolve) => (indexedDB.open('seen').onsuccess = resolve));
  await caches.open('seen');
  await navigator.serviceWorker.register('/service.js');
  await navigator.serviceWorker.ready;
  for (const _ of 'twice') await (await fetch('/cached')).text();
  field.onclick = () => open('/pop-up');
  return JSON.stringify(found);
})()`;

const SURROUNDINGS = `(async () => JSON.stringify([
  innerWidth, innerHeight, outerWidth, outerHeight, screenX, screenY, screen.width, screen.height, devicePixelRatio,
  navigator.userActivation.hasBeenActive, navigator.userAgent, navigator.languages, document.hasFocus(), document.visibilityState, Notification.permission, self.preloaded,
  ['prefers-color-scheme: dark', 'prefers-reduced-motion', 'hover'].map((query) => matchMedia('(' + query + ')').matches),
  (await navigator.permissions.query({ name: 'geolocation' })).state,
  Math.round((await navigator.storage.estimate()).quota / 2 ** 30),
]))()`;

const inChrome = {
  skip: WITHOUT_PROC || (!BROWSERS.includes('chrome') && 'Chrome is left out'),
  timeout: 300_000,
};

/** As `inBrowsers`, and also in a full Chrome, whose contexts are not the headless shell's. */
function inAllKinds(name, body) {
  inBrowsers(name, body);
  test(`${name} (a full Chrome)`, inChrome, async (t) => {
    const isThere = await findBrowser({ browser: 'chrome', headed: true }, new Job()).catch(() => false);
    return isThere ? body(t, 'chrome', 'CDP screenshot') : t.skip('it needs a full Chrome');
  });
}

async function startBrowsers(t, browser, route) {
  const owner = new Job();
  t.after(() => owner.end());
  const [browsers, programs] = [
    new Browsers(owner),
    await findBrowser({ browser, headed: route !== undefined }, owner),
  ];

  async function open(changes) {
    const [asked, log] = [[], []];
    const server = createServer(({ url }, response) => {
      const { pathname } = new URL(url, 'http://localhost');
      asked.push(pathname);
      const headers = { 'content-type': pathname.endsWith('.js') ? 'text/javascript' : 'text/html' };
      response.writeHead(200, {
        ...headers,
        'cache-control': pathname === '/cached' ? 'max-age=999' : 'no-store',
      });
      response.end(FILES[pathname] ?? 'ok');
    });
    await once(server.listen(0, '127.0.0.1'), 'listening');
    t.after(() => server.close().closeAllConnections());
    const job = new Job({ onLog: (line) => log.push(line) });
    t.after(() => job.end());
    const options = {
      viewport: { width: 320, height: 200 },
      scale: 1,
      colorScheme: 'light',
      headed: false,
      visitor: {},
      extraArgs: [],
      proxy: { host: '127.0.0.1', port: server.address().port, username: '', password: '' },
      preload: '',
      expectedFrames: 1,
      route,
      ...changes,
    };
    const tab = await browsers.openTab(programs, options, job);
    await tab.navigate('http://localhost/');
    await until(async () => (await tab.evaluate('document.readyState')) === 'complete');
    return { tab, job, asked, log };
  }
  return { open, owner };
}

async function until(condition) {
  while (!(await condition())) await sleep(20, undefined, { ref: false });
}

const started = (pattern) => descendantsOf(process.pid).filter(({ command }) => pattern.test(command));
/** The main process of each running browser. */
const mainProcesses = () => started(/^(?!\S*\/sh |.* (--type=|-contentproc)).* --remote-debugging-p/);

async function clickField(tab) {
  const { x, y } = JSON.parse(await tab.evaluate('JSON.stringify(field.getBoundingClientRect())'));
  const at = { x: Math.round(x) + 9, y: Math.round(y) + 9 };
  await tab.input([{ type: 'move', to: at }, ...['down', 'up'].map((type) => ({ type, at, clicks: 1 }))]);
}

function pressWithControl(tab, key) {
  const modifier = process.platform === 'darwin' ? 'Meta' : 'Control';
  const keys = [modifier, key];
  return tab.input([
    ...keys.map((each) => ({ type: 'keyDown', key: each })),
    ...keys.reverse().map((each) => ({ type: 'keyUp', key: each })),
  ]);
}

async function openPopUp(tab) {
  await clickField(tab);
  await until(() => tab.opened.length > 0);
  return tab.opened.shift();
}

inAllKinds(
  'a later recording in the same browser finds nothing of an earlier one',
  async (t, browser, route) => {
    if (WITHOUT_PROC) return t.skip(WITHOUT_PROC);
    const { open, owner } = await startBrowsers(t, browser, route);
    const visits = [];
    // The first recording has the profile's own storage, so only the third follows one in a context.
    for (let count = 0; count < 3; count++) {
      const { tab, job, asked, log } = await open();
      assert.doesNotMatch(log.join('\n'), /kept browser/);
      assert.deepEqual([asked.filter((path) => path === '/alive'), tab.opened], [[], []]);
      await clickField(tab);
      await pressWithControl(tab, 'v');
      const pasted = await tab.evaluate('field.value');
      await tab.evaluate(`field.value = 'copied', field.select()`);
      await pressWithControl(tab, 'c');
      const found = { pasted, ...JSON.parse(await tab.evaluate(VISIT)) };
      await openPopUp(tab);
      await until(() => asked.includes('/pop-up'));
      // Earlier pages and workers must fall silent, while this recording's go on asking.
      await until(async () => {
        const counts = () => String(visits.map((visit) => visit.asked.length));
        const [before, own] = [counts(), asked.length];
        await until(() => asked.length > own + 9);
        return counts() === before;
      });
      visits.push({ found, asked, processes: mainProcesses().map(({ pid }) => pid) });
      await job.end();
    }
    const [first] = visits;
    const { history, thirdParty } = first.found;
    const nothing = {
      pasted: '',
      cookie: '',
      local: 0,
      session: 0,
      databases: 0,
      caches: [],
      serviceWorkers: 0,
      visits: 0,
    };
    assert.equal(first.processes.length, 1);
    assert.match(String(thirdParty), /^,.*partitioned=1/);
    for (const { found, asked, processes } of visits) {
      assert.deepEqual(found, { ...nothing, history, thirdParty });
      assert.deepEqual(
        asked.filter((path) => /cached|goodbye/.test(path)),
        ['/cached'],
      );
      assert.deepEqual(processes, first.processes);
    }

    const all = descendantsOf(process.pid);
    await owner.end();
    await until(() => stillRunning(all).length === 0);
  },
);

inAllKinds('a kept browser shows a page as a new browser does', async (t, browser, route) => {
  const visitor = { locale: 'de-AT', userAgent: 'Mine', reducedMotion: true };
  const clear = { red: 0, green: 0, blue: 0, alpha: 0 };
  const settings = [
    { viewport: { width: 700, height: 500 }, scale: 2, colorScheme: 'dark', visitor },
    {
      viewport: { width: 300, height: 40 },
      background: clear,
      colorScheme: 'dark',
      preload: 'self.preloaded = true',
    },
    {},
  ];
  const look = async ({ open }, changes) => {
    const { tab, job, log } = await open(changes);
    const pixels = await (await openImage(await tab.capture(true))).raw().toBuffer();
    const seen = [
      log.filter((line) => /Capturing|differs|not used/.test(line)),
      await tab.evaluate(SURROUNDINGS),
    ];
    await clickField(tab);
    await job.end();
    return { pixels, seen };
  };
  const kept = await startBrowsers(t, browser, route);
  const plain = await look(kept, {});
  // A full Chrome would be started anew for most of the settings.
  for (const changes of route ? settings.slice(-1) : settings) {
    const fresh = await startBrowsers(t, browser, route);
    const wanted = changes === settings.at(-1) ? plain : await look(fresh, changes);
    await fresh.owner.end();
    const { pixels, seen } = await look(kept, changes);
    assert.deepEqual(seen, wanted.seen);
    assert.ok(pixels.equals(wanted.pixels), JSON.stringify(changes));
  }
});

inBrowsers('a browser that dies or hangs fails only the tab that is open in it', async (t, browser) => {
  if (WITHOUT_PROC) return t.skip(WITHOUT_PROC);
  const { open, owner } = await startBrowsers(t, browser);
  await (await open()).job.end();
  killAll(mainProcesses());

  const stuck = await open();
  await stuck.tab.evaluate(`setTimeout(() => { navigator.sendBeacon('/stuck'); for (;;); }), ''`);
  await until(() => stuck.asked.includes('/stuck'));
  await stuck.job.end();

  const { tab, job } = await open();
  assert.equal(mainProcesses().length, 1);
  killAll(mainProcesses());
  await assert.rejects(tab.evaluate('new Promise(() => {})'), /closed unexpectedly|was killed/);
  await until(() => job.signal.aborted);
  assert.equal(owner.signal.aborted, false);
});

test('tabs that are open together have a browser each, of which three are kept', inChrome, async (t) => {
  const { open } = await startBrowsers(t, 'chrome');
  const all = await Promise.all([open(), open(), open(), open()]);
  assert.equal(mainProcesses().length, 4);
  for (const { job } of all) await job.end();
  await until(() => mainProcesses().length === 3);
});

test("two tabs that draw at once do not end Chrome's GPU process", inChrome, async (t) => {
  const { tab } = await (await startBrowsers(t, 'chrome')).open();
  const gpuProcesses = () => started(/--type=gpu-process/).map(({ pid }) => pid);
  const before = gpuProcesses();
  const move = `document.body.animate({ opacity: [0, 1] }, { duration: 99, iterations: 1e9 }), ''`;
  await tab.evaluate(`field.onclick = () => open('/'), ${move}`);
  for (let count = 0; count < 3; count++) {
    const popUp = await openPopUp(tab);
    await until(async () => (await popUp.evaluate('document.URL').catch(String)) === 'http://localhost/');
    for (let frame = 0; frame < 5; frame++) await Promise.all([tab.capture(true), popUp.capture(true)]);
    await Promise.all([popUp.capture(true).catch(() => {}), popUp.close(), tab.capture(true)]);
  }
  assert.deepEqual([before.length, gpuProcesses()], [1, before]);
});
