import assert from 'node:assert/strict';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createSecureServer } from 'node:http2';
import { join } from 'node:path';
import { capture, ffmpeg, inBrowsers } from '../support/capture.js';
import { certificateFor, folderWith, serve } from '../support/site.js';
import { assertTrack, pageOf, script } from '../support/tracks.js';

async function serveHttp2(t, handle) {
  const { private: key, cert } = await certificateFor('localhost');
  const server = createSecureServer({ key, cert, maxSessionMemory: 1000 }, handle);
  const sessions = new Set();
  server.on('session', (session) => sessions.add(session));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  t.after(() => (server.close(), sessions.forEach((session) => session.destroy())));
  return `https://localhost:${server.address().port}`;
}

const slidesIf = (condition) => script(`(async () => { if (${condition}) slide() })()`);

inBrowsers('a site that speaks only HTTP/2 works, beside one that speaks only HTTP/1', async (t, browser) => {
  const readable = (_request, response) => response.setHeader('access-control-allow-origin', '*').end();
  const old = await serve(
    t,
    { '/': readable },
    { host: 'localhost', tls: await certificateFor('localhost') },
  );
  const rows = [
    script(`for (let n = 0; n < 8; n++) new EventSource('/events?' + n); fetch('/echo').then(() => slide())`),
    slidesIf(`await (await fetch('/echo', { method: 'POST', body: 'x'.repeat(3e6) })).text() === '3000000'`),
    slidesIf(`await (await fetch('/cookies')).text() === 'a=1; b=2'`),
    slidesIf(`await fetch('/cut').then((r) => r.text()).then(() => false, () => true)`),
    slidesIf(`await fetch('/blocked').then(() => false, () => true)`),
    slidesIf(`(await fetch('${old.origin}', { method: 'POST', body: 'once' })).statusText === 'OK'`),
    script(
      `setTimeout(() => fetch('/goaway').then(() => fetch('/echo')).catch(() => puck.remove()), 100); slide()`,
    ),
  ];
  const input = await serveHttp2(t, async (request, response) => {
    const { url, headers, stream } = request;
    if (url === '/')
      return response
        .writeHead(200, { 'content-type': 'text/html', 'set-cookie': ['a=1', 'b=2'] })
        .end(pageOf(...rows));
    if (url.startsWith('/events'))
      return response.writeHead(200, { 'content-type': 'text/event-stream' }).write(': open\n\n');
    if (url === '/cookies') return response.end(headers.cookie);
    if (url === '/cut') return response.write('a', () => stream.on('error', () => {}).close(2));
    if (url === '/goaway') stream.session.close();
    response.end(String(Buffer.concat(await request.toArray()).length));
  });
  const options = { input, browser, size: '600x128', duration: 0.3, insecure: true, block: ['**/blocked'] };
  const { pictures, warnings } = await capture(options);
  rows.forEach((_, row) => assertTrack(pictures, row));
  assert.deepEqual(
    warnings.filter((warning) => !warning.includes('/cut')),
    [],
  );
  assert.equal(old.requests.length, 1);
});

inBrowsers('eight large videos starve no request, from a folder or over HTTP/2', async (t, browser) => {
  const clip = join(folderWith(t), 'clip.mp4');
  const noise = [
    '-f',
    'lavfi',
    '-i',
    'nullsrc=s=160x120:r=10:d=2,geq=random(1)*255:128:128',
    '-c:v',
    'libx264',
    '-qp',
    '1',
    '-preset',
    'ultrafast',
  ];
  ffmpeg([...noise, '-pix_fmt', 'yuv420p', `${clip}.part.mp4`]);
  ffmpeg(['-stream_loop', '80', '-i', `${clip}.part.mp4`, '-c', 'copy', '-movflags', 'faststart', clip]);
  const video = readFileSync(clip);
  assert.ok(video.length > 30e6);
  const videos = Array.from(
    { length: 8 },
    (_, n) => `<video muted autoplay width="20" src="clip.mp4?${n}"></video>`,
  );
  const page =
    pageOf(
      script(
        `setTimeout(() => fetch('data.txt').then(() => each(show)), 0); setInterval(() => fetch('data.txt?' + performance.now()), 50)`,
      ),
    ) + videos.join('');
  const remote = await serveHttp2(t, ({ url, headers }, response) => {
    if (!url.startsWith('/clip')) return response.writeHead(200, { 'content-type': 'text/html' }).end(page);
    const [start, end = video.length - 1] = headers.range.match(/\d+/g).map(Number);
    const part = video.subarray(start, end + 1);
    const range = `bytes ${start}-${start + part.length - 1}/${video.length}`;
    response
      .writeHead(206, { 'content-type': 'video/mp4', 'content-range': range, 'content-length': part.length })
      .end(part);
  });
  for (const input of [folderWith(t, { 'index.html': page, 'clip.mp4': video, 'data.txt': '' }), remote]) {
    const { pictures, warnings } = await capture({
      input,
      browser,
      size: '600x64',
      duration: 0.2,
      insecure: true,
    });
    assertTrack(pictures, 0);
    assert.deepEqual(warnings, []);
  }
});
