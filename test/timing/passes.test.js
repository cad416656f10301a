import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { WebSocketServer } from 'ws';
import { compare, open, record } from '../support/api.js';
import { BROWSERS, capture, decodeVideo, inBrowsers } from '../support/capture.js';
import { folderWith, serve } from '../support/site.js';
import { assertTrack, pageOf, puckIn, ROW, script, WIDTH } from '../support/tracks.js';
import {
  answerOnSockets,
  ASKED_AT,
  countAt,
  counting,
  delaysIn,
  entriesOf,
  overTime,
  PIECE,
  PIECE_BYTES,
  PIECES,
  streaming,
} from './servers.js';

/** For what the recorder does alike in every browser. */
const inOneBrowser = (name, body) => test(name, (t) => body(t, BROWSERS[0]));

const SMALL = { width: WIDTH, height: 4 * ROW, duration: 1.2 };
const TALKS = counting(
  `socket.send(crypto.randomUUID())`,
  `const socket = socketTo('/socket'); socket.onmessage = () => got(${PIECE_BYTES})`,
);

/** The puck got all the way, a step at a time. */
function assertPaced(pictures, row = 0) {
  const places = new Set(pictures.map((picture) => puckIn(picture, row)));
  assert.ok(places.has(0) && places.size > 2, `the puck stood at ${[...places]}`);
}

async function chat(t, page = TALKS, routes = {}) {
  const site = await serve(t, { '/': pageOf(page), ...routes });
  const folder = folderWith(t);
  return {
    input: site.origin,
    heard: answerOnSockets(t, site.server),
    folder,
    output: join(folder, 'out.mkv'),
  };
}

inBrowsers('long polls and answers on another connection come when they did', async (t, browser) => {
  const later = (_request, response) => setTimeout(() => response.end(PIECE), 200);
  let listener;
  const routes = {
    '/poll': later,
    '/early-head/poll': (request, response) => (response.flushHeaders(), later(request, response)),
    '/channel': (_request, response) =>
      (listener = response.writeHead(200, { 'content-type': 'text/event-stream' })).flushHeaders(),
    '/ask': (_request, response) => (
      response.end(),
      overTime(
        () => listener.write(PIECE),
        () => {},
      )
    ),
  };
  const polling = (path) =>
    counting(`for (let n = 0; ; n++) got((await (await fetch('${path}?n=' + n)).blob()).size)`);
  const asking = counting(
    `fetch('/ask', { method: 'POST' })`,
    `new EventSource('/channel').onmessage = () => got(${PIECE_BYTES})`,
  );
  const { origin } = await serve(t, {
    '/': pageOf(polling('/poll'), polling('/early-head/poll'), asking),
    ...routes,
  });
  const har = join(folderWith(t), 'site.har');
  const live = await capture({ input: origin, browser, ...SMALL, saveHar: har });
  assert.deepEqual(live.warnings, []);
  for (const row of [0, 1]) assertPaced(live.pictures, row);
  const delays = delaysIn(entriesOf(har).find(({ request }) => request.url.endsWith('/channel')));
  assertTrack(live.pictures, 2, { at: countAt(delays.map((delay) => ASKED_AT + delay)) });

  const replayed = await capture({ input: origin, browser, ...SMALL, har });
  assert.deepEqual(replayed.warnings, []);
  assert.ok(replayed.pictures.every(({ data }, index) => data.equals(live.pictures[index].data)));
});

inOneBrowser(
  'a long poll that nothing marks is found, and played from its first answer',
  async (t, browser) => {
    let count = 0;
    const page = counting(`for (;;) got((await (await fetch('/news')).blob()).size)`);
    const { origin } = await serve(t, {
      '/': pageOf(page),
      '/news': (_request, response) => count++ < PIECES && setTimeout(() => response.end(PIECE), 200),
    });
    const { pictures, warnings } = await capture({ input: origin, browser, ...SMALL, timeout: 12 });
    assertPaced(pictures);
    assert.deepEqual([warnings, count], [[], PIECES + 1]);
  },
);

inOneBrowser('a slow capture does not make the page late for a heartbeat', async (t, browser) => {
  const { origin, server } = await serve(t, { '/': pageOf(TALKS) });
  let [frames, framesWhenHeard] = [0, undefined];
  new WebSocketServer({ server }).on('connection', (socket) =>
    socket.on('message', () => (framesWhenHeard = frames)),
  );
  const output = join(folderWith(t), 'out.mkv');
  await record({ input: origin, output, browser, ...SMALL, duration: 0.2, onProgress: () => frames++ });
  assert.deepEqual(
    [framesWhenHeard, frames],
    [0, 6],
    'the server was spoken to before any picture was taken',
  );
});

inOneBrowser('a fast wait does not outrun the server, and open() gets both passes', async (t, browser) => {
  const { input, output, heard } = await chat(
    t,
    counting(
      'socket.send(1)',
      `const socket = socketTo('/socket'); socket.onmessage = () => (got(${PIECE_BYTES}), (window.seen = bytes))`,
    ),
  );
  const page = await open({ input, output, browser, ...SMALL, duration: undefined, verify: true });
  await page.wait({ duration: 0.6, speed: 2 });
  await page.eval(`while (window.seen !== ${PIECES * PIECE_BYTES}) await new Promise(requestAnimationFrame)`);
  assert.ok((await page.evaluate(() => performance.now())) > 800);
  const { warnings, verification } = await page.finish();
  assert.deepEqual([warnings, verification, heard], [[], { passed: true }, ['/socket 1']]);
  assertPaced(decodeVideo(output));
});

inOneBrowser('workers share one timing, and the site hears each message once', async (t, browser) => {
  const { input, output, heard } = await chat(t);
  const { warnings } = await record({ input, output, browser, ...SMALL, workers: 2, steps: [{ wait: 1.2 }] });
  assert.deepEqual([warnings, heard.length], [[], 1]);
  assertPaced(decodeVideo(output));
});

inOneBrowser(
  'both sides of a comparison share one timing, and a baseline takes none from a live stream',
  async (t, browser) => {
    const streams = counting(`read((await fetch('/pieces')).body)`);
    const { input, folder, heard } = await chat(t, TALKS, {
      '/pieces': streaming(),
      '/streams': pageOf(streams),
    });
    const common = { browser, ...SMALL, out: join(folder, 'report') };
    const sides = await compare({ ...common, input, other: `${input}/?other` });
    assert.deepEqual([sides.passed, sides.warnings, heard.length], [true, [], 1]);

    const baseline = join(folder, 'baseline');
    await compare({ ...common, input: `${input}/streams`, baseline, updateBaseline: true, duration: 0.3 });
    const instant = await compare({ ...common, input: `${input}/streams`, baseline, duration: 0.3 });
    assert.deepEqual([instant.passed, instant.warnings], [true, []]);
    const endless = await compare({ ...common, input, baseline, updateBaseline: true });
    assert.match(endless.warnings.join(), /socket plays at its server's pace.*--save-har/);
  },
);

inBrowsers('a page that sends something else in the second pass is named', async (t, browser) => {
  const key = `JSON.stringify(await crypto.subtle.exportKey('jwk', await crypto.subtle.generateKey({ name: 'AES-GCM', length: 128 }, true, ['encrypt'])))`;
  const page = counting(
    `socket.send(${key}); fetch('/save', { method: 'POST', body: ${key} })`,
    `const socket = socketTo('/socket')`,
  );
  let saves = 0;
  const { input, output, heard } = await chat(t, page, {
    '/save': (_request, response) => response.end(String(saves++)),
  });
  const { warningDetails } = await record({ input, output, browser, ...SMALL, duration: 0.2 });
  assert.deepEqual(
    warningDetails.map(({ code }) => code),
    ['sent-differently', 'sent-differently'],
  );
  assert.match(
    warningDetails
      .map(({ message }) => message)
      .sort()
      .join('\n'),
    /another POST to .*\/save.*--block[^]*another message to ws:.*\/socket/,
  );
  assert.deepEqual([heard.length, saves], [1, 1]);
});

inOneBrowser('--verify names --seed for a picture that depends on crypto', async (t, browser) => {
  const { input, output } = await chat(
    t,
    script(`puck.style.background = '#' + crypto.randomUUID().slice(0, 6)`),
  );
  const { verification } = await record({ input, output, browser, ...SMALL, duration: 0.1, verify: true });
  assert.match(verification.problem, /frame 0.*crypto.*--seed/);
});
