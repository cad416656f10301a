import { once } from 'node:events';
import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { closeWith } from '../proxy/index.js';
import { codeOf, messageOf, UsageError } from '../system/errors.js';
import type { Job } from '../system/job.js';
import { Addresses, comesFromElsewhere } from './addresses.js';
import type { PreviewedSite } from './previewed-site.js';

const SHELL_HEAD = `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width">
<link rel="icon" href="data:,">
<style>
  :root { color-scheme: light dark; --line: light-dark(#d4d9e1, #333b49); --soft: light-dark(#5b6474, #9aa4b5) }
  body { margin: 0; height: 100vh; display: grid; background: light-dark(#e9ecf1, #11151c) }
  main { position: relative; margin: 16px }
  iframe { position: absolute; left: 50%; top: 50%; translate: -50% -50%; border: 0; box-shadow: 0 2px 16px #0003 }
</style>`;

const SHARED_ADDRESS =
  'This browser cannot open names under .localhost, so the site is shown at 127.0.0.1. Another server at that address which you visit meanwhile could reach the site as you. Chrome and Firefox avoid this.';

export interface Content {
  type: string;
  body: string | Buffer;
  /** Values for Set-Cookie. */
  cookies?: string[];
}

/** A page of pagereel's own that shows a site in a frame. */
export interface Shell {
  /** What follows `SHELL_HEAD`. */
  html: string;
  site(): PreviewedSite;
  /** Answers for the names beside the page. */
  answer(name: string, request: IncomingMessage): Promise<Content | undefined>;
}

export function json(value: unknown): Content {
  return { type: 'application/json', body: JSON.stringify(value) };
}

/**
 * Serves a shell and its site on loopback until the job ends. Resolves to the shell's URL, without which nothing is served.
 * `origin` gives the origin at which the user's browser has opened the shell.
 */
export async function serveShell(
  port: number,
  job: Job,
  open: (origin: () => string) => Promise<Shell>,
): Promise<string> {
  const servers = await listenOnLoopback(port, job);
  const addresses = new Addresses((servers[0]!.address() as AddressInfo).port);
  const { home, ownOrigin, sharedOrigin } = addresses;
  let opened = ownOrigin;
  const shell = await open(() => opened);

  const answer = async (request: IncomingMessage, response: ServerResponse): Promise<unknown> => {
    const send = ({ type, body, cookies = [] }: Content): unknown =>
      response
        .writeHead(200, { 'content-type': type, 'cache-control': 'no-store', 'set-cookie': cookies })
        .end(body);
    const type = 'text/html; charset=utf-8';
    const [origin, { url = '' }] = [addresses.originOf(request), request];
    if (origin === sharedOrigin && url === home)
      return send({ type, body: SHELL_HEAD + addresses.entryPage() });
    if (origin === ownOrigin && url === addresses.probe)
      return response.writeHead(200, { 'access-control-allow-origin': sharedOrigin }).end(addresses.proof);
    if (origin && url === (origin === ownOrigin ? home : `${home}shared`)) {
      if (origin === sharedOrigin) job.warn('shared-address', SHARED_ADDRESS);
      opened = origin;
      return send({ type, body: SHELL_HEAD + shell.html, cookies: [addresses.cookieFor(origin)] });
    }
    if (origin && url.startsWith(home) && !comesFromElsewhere(request, origin)) {
      const content = await shell.answer(url.slice(home.length), request);
      return content ? send(content) : response.writeHead(404).end();
    }
    if (addresses.admits(request)) return shell.site().serve(request, response);
    return response
      .writeHead(403, { 'content-type': 'text/plain' })
      .end('Open the address that pagereel printed.');
  };
  for (const server of servers) {
    server.on(
      'request',
      (request, response) => void answer(request, response).catch(() => response.destroy()),
    );
    server.on('upgrade', (request, socket, head) =>
      addresses.admits(request) ? shell.site().upgrade(request, socket, head) : socket.destroy(),
    );
  }
  return sharedOrigin + home;
}

/** Browsers try ::1 first for a name under localhost, so another program must not have the port there. */
async function listenOnLoopback(port: number, job: Job, triesLeft = 5): Promise<Server[]> {
  const [four, six] = [createServer(), createServer()];
  for (const server of [four, six]) closeWith(job.stack, server);
  try {
    await once(four.listen(port, '127.0.0.1'), 'listening');
    await once(six.listen((four.address() as AddressInfo).port, '::1'), 'listening').catch((error: Error) => {
      // Any other error means that this machine has no IPv6.
      if (codeOf(error) === 'EADDRINUSE') throw error;
    });
    return [four, six];
  } catch (error) {
    four.close();
    if (port === 0 && triesLeft > 1) return listenOnLoopback(port, job, triesLeft - 1);
    throw new UsageError(`Cannot listen on port ${port}: ${messageOf(error)}. Choose another with --port.`);
  }
}
