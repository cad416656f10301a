// Passes 2 GB through the proxy, with and without --save-har, and prints the proxy's peak memory as it goes.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { createServer, get } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { parseSettings } from '../dist/options/schema.js';
import { HarPages, HarWriter, resolveInput, startProxy } from '../dist/proxy/index.js';
import { authorizationFor } from '../dist/proxy/network/listener.js';
import { Job } from '../dist/system/job.js';

const [FILES, FILE_MB] = [20, 100];

async function serveAsProxy(origin, saveHar) {
  const [job, settings] = [new Job(), parseSettings({ saveHar })];
  const harWriter = await HarWriter.open(settings, job);
  const { address } = await startProxy(await resolveInput(origin), settings, job, { harWriter });
  process.send(address);
  process.on('message', async (isLast) => {
    if (isLast && harWriter)
      await writeFile(saveHar, new HarPages(job.stack).textWith(harWriter, '', '', Date.now()));
    process.send(Math.round(process.resourceUsage().maxRSS / 1024));
    if (isLast) await job.end().then(() => process.disconnect());
  });
}

async function measure(origin, saveHar) {
  const proxy = fork(new URL(import.meta.url), [origin, saveHar].filter(Boolean));
  const [address] = await once(proxy, 'message');
  const peakMb = async (isLast) => (proxy.send(isLast), (await once(proxy, 'message'))[0]);
  const figures = [];
  for (let file = 1; file <= FILES; file++) {
    const headers = { 'proxy-authorization': authorizationFor(address) };
    const [answer] = await once(
      get({ host: address.host, port: address.port, path: `${origin}/${file}`, headers }),
      'response',
    );
    await once(answer.resume(), 'end');
    if (file % 5 === 0) figures.push(`${await peakMb(false)} MB after ${file * FILE_MB} MB`);
  }
  console.log(
    `${saveHar ? '--save-har' : 'Plain'}: ${figures.join(', ')}, ${await peakMb(true)} MB at the end`,
  );
}

if (process.send) await serveAsProxy(...process.argv.slice(2));
else {
  const megabyte = Buffer.alloc(2 ** 20, 200);
  const site = createServer((_request, response) =>
    Readable.from(Array(FILE_MB).fill(megabyte)).pipe(response),
  );
  await once(site.listen(0, '127.0.0.1'), 'listening');
  const folder = mkdtempSync(join(tmpdir(), 'reel-memory-'));
  for (const saveHar of [undefined, join(folder, 'site.har')])
    await measure(`http://127.0.0.1:${site.address().port}`, saveHar);
  site.close();
  rmSync(folder, { recursive: true });
}
