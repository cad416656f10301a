import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { HarFile } from '../../dist/proxy/index.js';
import { capture, inBrowsers } from '../support/capture.js';
import { folderWith } from '../support/site.js';
import { assertTrack, pageOf, ROW, script, since, WIDTH } from '../support/tracks.js';
import { ASKED_AT, countAt, counting, PIECE, PIECE_BYTES } from './servers.js';

const SITE = 'http://127.0.0.1:2000';
const BEGAN = Date.UTC(2030, 0);

const entry = (path, content, more = {}, response = {}) => ({
  startedDateTime: new Date(BEGAN).toISOString(),
  request: { method: 'GET', url: SITE + path },
  response: { status: 200, content, ...response },
  ...more,
});
/** `messages` are pairs of milliseconds and, for one that the page sent, its text. */
function socket(path, messages, { unit = 1000, ...more } = {}) {
  const _webSocketMessages = messages.map(([ms, sent]) => ({
    type: sent ? 'send' : 'receive',
    time: (BEGAN + ms) / unit,
    opcode: sent ? 1 : 2,
    data: sent ?? Buffer.from(PIECE).toString('base64'),
  }));
  const request = { method: 'GET', url: SITE.replace('http', 'ws') + path };
  return entry(path, {}, { request, _webSocketMessages, ...more }, { status: 101 });
}
const talking = (path, code = `socket.send('go')`) =>
  counting(code, `const socket = socketTo('${path}'); socket.onmessage = ({ data }) => got(data.size)`);
const listening = (path) => counting(`new EventSource('${path}').onmessage = () => got(${PIECE_BYTES})`);

function replay(t, browser, rows, entries, { creator = 'WebInspector', ...options } = {}) {
  const page = entry('/', { mimeType: 'text/html', text: pageOf(...rows) });
  const log = { creator: { name: creator }, entries: [page, ...entries] };
  const har = join(folderWith(t, { 'a.har': JSON.stringify({ log }) }), 'a.har');
  return capture({ input: SITE, browser, har, width: WIDTH, height: 4 * ROW, duration: 1, ...options });
}

inBrowsers("Chrome's and Playwright's messages replay at their times", async (t, browser) => {
  // The visitor took five seconds to ask, and the answers follow the question all the same.
  const talk = [[5000, 'go'], [5200], [5500]];
  const _eventSourceMessages = [300, 600].map((ms) => ({
    time: (BEGAN + ms) / 1000,
    eventName: 'message',
    eventId: '',
    data: 'a\nb',
  }));
  const { pictures, warnings } = await replay(
    t,
    browser,
    [
      talking('/chrome?token=new'),
      talking('/playwright'),
      listening('/events'),
      script(`fetch('/api').then(() => slide())`),
    ],
    [
      socket('/chrome?token=old', talk),
      socket('/playwright', talk, { unit: 1 }),
      entry(
        '/events',
        { mimeType: 'text/event-stream', size: 50 },
        { _eventSourceMessages, timings: { wait: 100 } },
      ),
      entry('/api', { text: 'a' }, { time: 399.7 }),
    ],
    { latency: '/api=real' },
  );
  assert.deepEqual(warnings, []);
  for (const row of [0, 1, 2])
    assertTrack(pictures, row, { at: countAt([ASKED_AT + 200, ASKED_AT + 500]), frames: 30 });
  assertTrack(pictures, 3, { at: since(400) });
});

inBrowsers(
  'a file with no timing, as the first releases saved, gives everything at once',
  async (t, browser) => {
    const asBefore = { time: 0, timings: { send: 0, wait: 0, receive: 0 } };
    const content = { mimeType: 'text/event-stream', text: PIECE.repeat(2) };
    const { pictures, warnings } = await replay(
      t,
      browser,
      [listening('/open'), counting(`read((await fetch('/ended')).body)`)],
      [entry('/open', content, asBefore, { _isOpen: true }), entry('/ended', content, asBefore)],
      { creator: 'pagereel' },
    );
    assert.deepEqual(warnings, []);
    for (const row of [0, 1]) assertTrack(pictures, row, { at: countAt([ASKED_AT, ASKED_AT]) });
  },
);

inBrowsers('a replay that does not fit the page says so', async (t, browser) => {
  const _timing = { events: [{ type: 'head', at: 0 }], knownUntil: 400 };
  const { warnings } = await replay(
    t,
    browser,
    [
      talking('/other', `socket.send('stop')`),
      talking('/silent', ''),
      talking('/short'),
      talking('/missing', ''),
    ],
    [
      socket('/other', [[10, 'go'], [50]]),
      socket('/silent', [[10, 'go'], [50]]),
      socket('/short', [[10, 'go']], { _timing }),
    ],
  );
  const patterns = [
    /did not send a message, on which ws:.*\/silent waits.*Save the file again/,
    /sent another message to ws:.*\/other.*a\.har.*Save the file again/,
    /WebSocket to .*\/missing was refused: it is not in/,
    /replay of ws:.*\/short ran out.*shorten/,
  ];
  assert.equal(warnings.length, patterns.length, warnings.join('\n'));
  for (const pattern of patterns) assert.match(warnings.join('\n'), pattern);
});

test('a file with damaged timing is refused', async (t) => {
  for (const damage of [
    { _timing: { events: [{ type: 'piece', at: 1 }] } },
    { _timing: 'soon' },
    { _webSocketMessages: [{ type: 'send', time: 'now', data: '' }] },
    { _eventSourceMessages: [null] },
  ]) {
    const folder = folderWith(t, { 'a.har': JSON.stringify({ log: { entries: [entry('/', {}, damage)] } }) });
    await assert.rejects(HarFile.read(join(folder, 'a.har')), {
      name: 'UsageError',
      message: new RegExp(`no valid ${Object.keys(damage)}`),
    });
  }
});
