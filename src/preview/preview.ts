import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { closeWith } from '../proxy/index.js';
import { bundle } from '../system/bundles.js';
import { messageOf, UsageError } from '../system/errors.js';
import type { Job } from '../system/job.js';
import { SCRUBBER_HTML } from './scrubber-page.js';
import { PreviewedSite, type SiteInput } from './previewed-site.js';

/**
 * Serves an input with the mock clock, and a scrubber around it, until the job ends. Resolves to the
 * scrubber's URL. `load` is called again whenever a file is saved.
 */
export async function startPreview(load: () => Promise<SiteInput>, port: number, job: Job): Promise<string> {
  const server = createServer();
  closeWith(job.stack, server);
  await once(server.listen(port, '127.0.0.1'), 'listening').catch((error: unknown) => {
    throw new UsageError(`Cannot listen on port ${port}: ${messageOf(error)}. Choose another with --port.`);
  });
  const host = `127.0.0.1:${(server.address() as AddressInfo).port}`;
  const token = randomBytes(12).toString('hex');
  const home = `/.preview-${token}/`;
  const cookie = `pagereel-${token}=1`;
  const site = await PreviewedSite.open(load, `http://${host}`, job);

  // The site's own URLs cannot carry the token, so opening the scrubber leaves it in a cookie.
  const isAdmitted = (request: IncomingMessage): boolean => {
    const cookies = request.headers.cookie?.split(/;\s*/) ?? [];
    const isOtherPort = request.headers['sec-fetch-site'] === 'same-site';
    request.headers.cookie = cookies.filter((each) => !each.startsWith('pagereel-')).join('; ');
    return request.headers.host === host && cookies.includes(cookie) && !isOtherPort;
  };
  const answer = async (request: IncomingMessage, response: ServerResponse): Promise<unknown> => {
    const send = (type: string, body: string): unknown =>
      response.writeHead(200, { 'content-type': type, 'cache-control': 'no-store' }).end(body);
    if (request.url === home) {
      response.setHeader('set-cookie', `${cookie}; Path=/; HttpOnly; SameSite=Strict`);
      return send('text/html; charset=utf-8', SCRUBBER_HTML);
    }
    if (request.url === `${home}scrubber.js`) return send('text/javascript', bundle('scrubber'));
    if (request.url === `${home}state`) return send('application/json', JSON.stringify(await site.state()));
    if (isAdmitted(request)) return site.serve(request, response);
    return response
      .writeHead(403, { 'content-type': 'text/plain' })
      .end('Open the address that "pagereel preview" printed.');
  };
  server.on('request', (request, response) => void answer(request, response).catch(() => response.destroy()));
  server.on('upgrade', (request, socket, head) =>
    isAdmitted(request) ? site.upgrade(request, socket, head) : socket.destroy(),
  );
  return `http://${host}${home}`;
}
