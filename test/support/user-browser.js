import assert from 'node:assert/strict';
import { EventEmitter, once } from 'node:events';
import { createServer, request } from 'node:http';
import { connect } from 'node:net';
import { pipeline } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import { Browsers, findBrowser } from '../../dist/driver/index.js';
import { openImage } from '../../dist/system/images.js';
import { Job } from '../../dist/system/job.js';

/** Opens a URL in a browser without the mock clock. Its proxy leads to that URL's port on loopback, under a host name that matches `hosts`, and nowhere else. */
export async function openAsUser(
  t,
  url,
  browser,
  colorScheme = 'light',
  viewport = { width: 1100, height: 1000 },
  { route, hosts = /^127\.0\.0\.1$|\.localhost$/ } = {},
) {
  const job = new Job();
  t.after(() => job.end());
  // The printed address of `preview` and `init` leads on to the shell. A frame that Chrome is asked to draw during
  // that navigation may never end, so the tab is left alone from the probe until the shell loads its script.
  const stages = new EventEmitter();
  const [isIdle, hasShell] = [once(stages, 'idle'), once(stages, 'shell')];
  const server = createServer(async (asked, answer) => {
    if (asked.url.includes('/.probe-')) await isIdle;
    if (/\/\.preview-.*\.js$/.test(asked.url)) stages.emit('shell');
    const { hostname, port } = new URL(asked.url, 'http://none/');
    if (!hosts.test(hostname) || port !== new URL(url).port) return answer.writeHead(404).end();
    const pass = (reply) => reply.pipe(answer.writeHead(reply.statusCode, reply.headers));
    asked.pipe(
      request(
        asked.url,
        { hostname: '127.0.0.1', method: asked.method, headers: asked.headers, agent: false },
        pass,
      ).on('error', () => answer.destroy()),
    );
  });
  // WebKit tunnels even plain HTTP.
  server.on('connect', (asked, socket) => {
    const { host, hostname, port } = new URL(url);
    if (asked.url !== host) return socket.destroy();
    socket.write('HTTP/1.1 200 OK\r\n\r\n');
    pipeline(socket, connect(port, hostname), socket, () => {});
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  t.after(() => server.close().closeAllConnections());
  const proxy = { host: '127.0.0.1', port: server.address().port, username: 'any', password: 'any' };
  const options = {
    route,
    viewport,
    scale: 1,
    colorScheme,
    headed: false,
    proxy,
    preload: '',
    visitor: {},
    extraArgs: [],
  };
  const tab = await new Browsers(job).openTab(await findBrowser({ browser }, job), options, job);
  await tab.navigate(url);
  if (url.includes('/.preview-')) {
    await tab.capture(true);
    stages.emit('idle');
    await hasShell;
  }
  const ask = async (expression) => JSON.parse(await tab.evaluate(`JSON.stringify([${expression}])`))[0];
  const pointIn = async (selector, across, down) => {
    const { x, y, width, height } = await ask(
      `document.querySelector('${selector}').getBoundingClientRect()`,
    );
    return { x: Math.floor(x + across * width), y: Math.floor(y + down * height) };
  };
  return {
    ask,
    input: (actions) => tab.input(actions),
    picture: async () => openImage(await tab.capture(true)),
    /** Waits for an expression to have a value. */
    async until(expression, wanted) {
      const read = () => ask(expression).catch(String);
      for (let tries = 0; tries < 400 && !isDeepStrictEqual(await read(), wanted); tries++)
        await Promise.all([tab.capture(), sleep(30)]);
      assert.deepEqual(await read(), wanted);
    },
    press: (key) =>
      tab.input([
        { type: 'keyDown', key },
        { type: 'keyUp', key },
      ]),
    async click(selector, across = 0.5) {
      const at = await pointIn(selector, across, 0.5);
      await tab.input([
        { type: 'move', to: at },
        { type: 'down', at, clicks: 1 },
        { type: 'up', at, clicks: 1 },
      ]);
    },
    async pixel(selector, across, down) {
      const { x: left, y: top } = await pointIn(selector, across, down);
      const picture = await openImage(await tab.capture(true));
      return [...(await picture.extract({ left, top, width: 1, height: 1 }).removeAlpha().raw().toBuffer())];
    },
  };
}
