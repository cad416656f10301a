import assert from 'node:assert/strict';
import { join } from 'node:path';
import { record } from '../support/api.js';
import { decodeVideo } from '../support/capture.js';
import { folderWith } from '../support/site.js';
import { pageOf, script } from '../support/tracks.js';

/** Each frame depends on all before it, on random numbers, on the date and on what the server says. */
export const STATEFUL = pageOf(
  script('let ms = 0; each(() => show((ms = (ms + 1000 / 60) % 1500)))'),
  script('let sum = 0; setInterval(() => show((sum += Math.random() * 50) % 1500), 20)'),
  script('each(() => show(Date.now() % 1500))'),
  script("setInterval(async () => show(+(await (await fetch('/next')).text())), 400)"),
  '<b id="moving" style="animation: slide 5s linear"></b>',
);

/** A route that answers 100, 200, 300 and so on. */
export function counter() {
  const route = (_request, response) => response.end(String(100 * ++route.calls));
  return Object.assign(route, { calls: 0 });
}

export const SMALL = { size: '600x96', duration: 4, date: '2030-01-01', seed: 1 };

export async function recordExactly(t, options) {
  const output = join(folderWith(t), 'out.mkv');
  const log = [];
  const result = await record({ ...SMALL, output, onLog: (line) => log.push(line), ...options });
  return { ...result, output, log: log.join('\n'), pictures: decodeVideo(output) };
}

export function assertSameFrames({ pictures }, { pictures: wanted }) {
  assert.equal(pictures.length, wanted.length);
  pictures.forEach(({ data }, index) => assert.ok(data.equals(wanted[index].data), `frame ${index} differs`));
}
