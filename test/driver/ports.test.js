// What another user of the machine could do with the ports of a recording that this test has started.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { connect } from 'node:net';
import WebSocket from 'ws';
import { inBrowsers, pagereel } from '../support/capture.js';
import { descendantsOf, portsOf, WITHOUT_PROC } from '../support/processes.js';
import { folderWith } from '../support/site.js';

const post = { method: 'POST', headers: { 'content-type': 'application/json' }, body: '{"capabilities":{}}' };

async function statusOf(port, path, init) {
  const answer = await fetch(`http://127.0.0.1:${port}${path}`, init).catch(() => undefined);
  return answer?.status;
}

/** Whether WebDriver BiDi does a command for a stranger. */
async function obeysBidi(port, method, params) {
  const socket = new WebSocket(`ws://127.0.0.1:${port}/session`);
  const answer = once(socket, 'open').then(() => {
    socket.send(JSON.stringify({ id: 1, method, params }));
    return once(socket, 'message');
  });
  const [message = '{}'] = await answer.catch(() => []);
  socket.terminate();
  return JSON.parse(message).type === 'success';
}

/** Marionette, Firefox's own protocol, greets a client that it accepts. The others wait for a request. */
async function greets(port) {
  const socket = connect(port, '127.0.0.1').on('error', () => {});
  socket.end('\r\n\r\n');
  return /marionetteProtocol/.test(Buffer.concat(await socket.toArray().catch(() => [])));
}

inBrowsers('no port of a recording obeys a stranger', async (t, browser) => {
  if (WITHOUT_PROC) return t.skip(WITHOUT_PROC);
  const cwd = folderWith(t, { 'a.html': '<p>' });
  const run = pagereel(['a.html', '-b', browser, '--size', '64x64', '-d', 3600], { cwd });
  t.after(() => (run.child.kill(), run));
  await run.printed(/frame \d/);
  const ofBrowser = portsOf(descendantsOf(run.child.pid));
  if (browser === 'chrome') assert.deepEqual(ofBrowser, []);
  const own = portsOf([{ pid: run.child.pid, command: 'pagereel' }]);
  assert.ok(own.length > 0);
  for (const { port, command } of [...own, ...ofBrowser]) {
    const obeyed = {
      list: (await statusOf(port, '/json/list')) === 200,
      sessions: (await statusOf(port, '/sessions')) === 200,
      newSession: (await statusOf(port, '/session', post)) === 200,
      cookies: (await statusOf(port, '/session/guess/cookie')) === 200,
      newBidiSession: await obeysBidi(port, 'session.new', { capabilities: {} }),
      bidiCookies: await obeysBidi(port, 'storage.getCookies', {}),
      marionette: await greets(port),
    };
    assert.deepEqual(
      Object.keys(obeyed).filter((name) => obeyed[name]),
      [],
      command,
    );
  }
  assert.equal(run.child.exitCode, null, 'the recording goes on');
});
