import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { closeWith } from '../proxy/index.js';
import { messageOf, UsageError } from '../system/errors.js';
import type { Job } from '../system/job.js';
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

export interface Content {
  type: string;
  body: string | Buffer;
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

/** Serves a shell and its site on loopback until the job ends. Resolves to the shell's URL, without which nothing is served. */
export async function serveShell(
  port: number,
  job: Job,
  open: (origin: string) => Promise<Shell>,
): Promise<string> {
  const server = createServer();
  closeWith(job.stack, server);
  await once(server.listen(port, '127.0.0.1'), 'listening').catch((error: unknown) => {
    throw new UsageError(`Cannot listen on port ${port}: ${messageOf(error)}. Choose another with --port.`);
  });
  const host = `127.0.0.1:${(server.address() as AddressInfo).port}`;
  const token = randomBytes(12).toString('hex');
  const home = `/.preview-${token}/`;
  const cookie = `pagereel-${token}=1`;
  const shell = await open(`http://${host}`);

  // The site's own URLs cannot carry the token, so opening the scrubber leaves it in a cookie.
  const isAdmitted = (request: IncomingMessage): boolean => {
    const cookies = request.headers.cookie?.split(/;\s*/) ?? [];
    const isOtherPort = request.headers['sec-fetch-site'] === 'same-site';
    request.headers.cookie = cookies.filter((each) => !each.startsWith('pagereel-')).join('; ');
    return request.headers.host === host && cookies.includes(cookie) && !isOtherPort;
  };
  const answer = async (request: IncomingMessage, response: ServerResponse): Promise<unknown> => {
    const send = ({ type, body }: Content): unknown =>
      response.writeHead(200, { 'content-type': type, 'cache-control': 'no-store' }).end(body);
    if (request.url === home) {
      response.setHeader('set-cookie', `${cookie}; Path=/; HttpOnly; SameSite=Strict`);
      return send({ type: 'text/html; charset=utf-8', body: SHELL_HEAD + shell.html });
    }
    if (request.url?.startsWith(home)) {
      const content = await shell.answer(request.url.slice(home.length), request);
      return content ? send(content) : response.writeHead(404).end();
    }
    if (isAdmitted(request)) return shell.site().serve(request, response);
    return response
      .writeHead(403, { 'content-type': 'text/plain' })
      .end('Open the address that pagereel printed.');
  };
  server.on('request', (request, response) => void answer(request, response).catch(() => response.destroy()));
  server.on('upgrade', (request, socket, head) =>
    isAdmitted(request) ? shell.site().upgrade(request, socket, head) : socket.destroy(),
  );
  return `http://${host}${home}`;
}
