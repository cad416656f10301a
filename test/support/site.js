import { once } from 'node:events';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { createServer as createSecureServer } from 'node:https';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { lookup } from 'mime-types';
import { generate } from 'selfsigned';

/**
 * Serves `routes` on loopback until the test ends. A route is a body or a request handler.
 * There are no byte ranges. Resolves to `{ origin, server, requests }`.
 */
export async function serve(t, routes, { host = '127.0.0.1', tls } = {}) {
  const requests = [];
  const handle = (request, response) => {
    requests.push(request);
    const path = request.url.replace(/\?.*/, '');
    const route = routes[path];
    if (route === undefined) return response.writeHead(404).end();
    if (typeof route === 'function') return route(request, response);
    response.setHeader('content-type', lookup(path) || 'text/html; charset=utf-8').end(route);
  };
  const server = tls
    ? createSecureServer({ key: tls.private, cert: tls.cert }, handle)
    : createServer(handle);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  t.after(() => server.close().closeAllConnections());
  return { origin: `${tls ? 'https' : 'http'}://${host}:${server.address().port}`, server, requests };
}

/** A route with its own headers. */
export function answer(body, headers = {}, status = 200) {
  return (_request, response) =>
    response.writeHead(status, { 'content-type': 'text/html', ...headers }).end(body);
}

/** A route that answers after real time. */
export function slowly(ms, body, type) {
  return (_request, response) => setTimeout(() => response.setHeader('content-type', type).end(body), ms);
}

export function certificateFor(name) {
  const extensions = [{ name: 'subjectAltName', altNames: [{ type: 2, value: name }] }];
  return generate([{ name: 'commonName', value: name }], { keyType: 'ec', algorithm: 'sha256', extensions });
}

/** A folder with these files, which goes when the test ends. */
export function folderWith(t, files = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'reel-test-'));
  t.after(() => rmSync(folder, { recursive: true, force: true }));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}
