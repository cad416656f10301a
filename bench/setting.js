// What the benchmarks share: the pages on a server, a scratch folder and the built command.
import { once } from 'node:events';
import { createReadStream, mkdtempSync, rmSync } from 'node:fs';
import { createServer } from 'node:http';
import { availableParallelism, cpus, tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { lookup } from 'mime-types';
import { measure } from './measure.js';

export const beside = (path) => fileURLToPath(new URL(path, import.meta.url));

export const scratch = mkdtempSync(join(tmpdir(), 'reel-bench-'));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));

export const machine = `${availableParallelism()} cores (${cpus()[0].model.trim()}), Node ${process.versions.node}`;

export async function servePages(folder = beside('pages')) {
  const server = createServer(({ url }, response) =>
    createReadStream(join(folder, basename(url)))
      .on('error', () => response.writeHead(404).end())
      .pipe(response.setHeader('content-type', lookup(url) || 'text/plain')),
  );
  await once(server.listen(0, '127.0.0.1').unref(), 'listening');
  return `http://127.0.0.1:${server.address().port}`;
}

export function measurePagereel(...args) {
  return measure(
    process.execPath,
    [beside('../dist/cli/main.js'), ...args.map(String), '--quiet', '--strict'],
    { cwd: scratch },
  );
}

export function printRow(...cells) {
  console.log(`| ${cells.join(' | ')} |`);
}

export function printHead(...cells) {
  printRow(...cells);
  printRow(...cells.map(() => '---'));
}
