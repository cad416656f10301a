// Counts the files of the web-platform-tests that pass while pagereel records them, of those that pass in the bare browser.
// Usage: node scripts/standards.js <checkout> <browser> [group or folder...]
import { createReadStream, existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { createServer } from 'node:http';
import { once } from 'node:events';
import { join, posix, resolve } from 'node:path';
import { json } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { lookup } from 'mime-types';
import { frames } from '../dist/index.js';
import { openAsUser } from '../test/support/user-browser.js';

/** The rows of the manual's table. */
const GROUPS = {
  time: [
    ...['web-animations', 'css/css-animations', 'css/css-transitions', 'svg/animations'],
    ...['html/webappapis/timers', 'html/webappapis/animation-frames', 'requestidlecallback'],
    ...['hr-time', 'user-timing', 'intersection-observer', 'resize-observer'],
  ],
  sound: ['webaudio'],
  media: ['html/semantics/embedded-content/media-elements', 'css/cssom-view'],
};
/** Helpers, files that need the suite's own server or a person, and files that only parse values or list interfaces. */
const LEFT_OUT = /\/(crashtests|parsing|resources|support)\/|\.(https|sub)\.|idlharness|manual/;
const VIEWPORT = { width: 800, height: 600 };
/** A browser that finishes no file for this long is replaced. */
const STALLED_MS = 60_000;

const [checkout, browser, ...chosen] = process.argv.slice(2);
if (!browser || !existsSync(join(checkout, 'resources/testharness.js'))) {
  console.error(
    'Usage: node scripts/standards.js <checkout of web-platform-tests> <browser> [group or folder...]',
  );
  process.exit(2);
}

/** Runs in the top page. It shows one file after another in a frame, and posts the names of the subtests that passed. */
async function showFiles() {
  const { document } = globalThis;
  let passed;
  for (;;) {
    const path = await (await fetch('/-/turn', { method: 'POST', body: JSON.stringify({ passed }) })).text();
    if (!path) return document.body.append(document.createElement('hr'));
    const frame = document.createElement('iframe');
    frame.style = 'position: fixed; inset: 0; width: 100%; height: 100%; border: 0';
    passed = await new Promise((finish) => {
      globalThis.finishFile = finish;
      // The harness's own limit is 10 s.
      setTimeout(() => finish([]), 12_000);
      document.body.append(Object.assign(frame, { src: path }));
    });
    frame.remove();
  }
}

const PAGES = {
  '/-/index.html': `<!doctype html><body><script>(${showFiles})()</script>`,
  // The suite leaves this file to whoever runs it.
  '/resources/testharnessreport.js': `setup({ output: false });
    add_completion_callback((all) => parent.finishFile?.(all.filter((one) => one.status === one.PASS).map((one) => one.name)));`,
};

/** Gives the names of each file's passed subtests. `show` keeps a browser on a URL until its signal is aborted. */
async function runFiles(files, show) {
  const [waiting, results] = [[...files], new Map()];
  let [current, stop, stall] = [];
  const server = createServer(async (request, response) => {
    const path = posix.normalize(decodeURI(request.url.split('?')[0]));
    if (path === '/-/turn') {
      const { passed } = await json(request);
      if (passed) results.set(current, passed);
      current = waiting.shift();
      stall.refresh();
      if (!current) stop.abort();
      return response.end(current);
    }
    const file = join(resolve(checkout), path);
    if (!(path in PAGES) && !statSync(file, { throwIfNoEntry: false })?.isFile())
      return response.writeHead(404).end();
    response.setHeader('content-type', lookup(path) || 'text/plain');
    return path in PAGES ? response.end(PAGES[path]) : createReadStream(file).pipe(response);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  while (waiting.length > 0) {
    const before = waiting.length;
    stop = new AbortController();
    stall = setTimeout(() => stop.abort(), STALLED_MS);
    await show(`http://127.0.0.1:${server.address().port}/-/index.html`, stop.signal).catch((error) => {
      if (waiting.length === before) throw error;
      if (!stop.signal.aborted) console.error(`  ${current} ended the run: ${error.message}`);
    });
    clearTimeout(stall);
  }
  server.close().closeAllConnections();
  return results;
}

async function showBare(url, signal) {
  const undo = [];
  try {
    // This route draws by itself, as a visitor's browser does.
    await openAsUser({ after: (step) => undo.push(step) }, url, browser, 'light', VIEWPORT, {
      route: browser === 'chrome' ? 'CDP screenshot' : undefined,
    });
    await sleep(2 ** 30, undefined, { signal });
  } finally {
    for (const step of undo) await step();
  }
}

async function showRecorded(input, signal) {
  const options = {
    input,
    browser,
    ...VIEWPORT,
    fps: 1,
    until: 'body > hr',
    duration: 20_000,
    timeout: 20,
    signal,
  };
  const recording = frames({ ...options, onWarning: () => {} });
  while (!(await recording.next()).done);
}

function filesIn(folder) {
  const paths = readdirSync(join(checkout, folder), { recursive: true }).map((name) =>
    posix.join('/', folder, name.replaceAll('\\', '/')),
  );
  return paths.sort().filter((path) => {
    if (!path.endsWith('.html') || LEFT_OUT.test(path)) return false;
    const html = readFileSync(join(checkout, path), 'utf8');
    // testdriver.js needs the suite's own runner for its input.
    return html.includes('testharnessreport') && !html.includes('testdriver');
  });
}

for (const name of chosen.length > 0 ? chosen : Object.keys(GROUPS)) {
  const bare = await runFiles((GROUPS[name] ?? [name]).flatMap(filesIn), showBare);
  const files = [...bare.keys()].filter((path) => bare.get(path).length > 0);
  const recorded = await runFiles(files, showRecorded);
  const lostIn = (path) => bare.get(path).filter((subtest) => !recorded.get(path)?.includes(subtest));
  const failed = files.filter((path) => lostIn(path).length > 0);
  for (const path of failed)
    console.log(`  ${path} loses ${lostIn(path).length}, such as: ${lostIn(path)[0]}`);
  console.log(`${name} in ${browser}: ${files.length - failed.length} of ${files.length}`);
}
