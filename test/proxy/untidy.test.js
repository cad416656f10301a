import assert from 'node:assert/strict';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { test } from 'node:test';
import { setImmediate as turn } from 'node:timers/promises';
import { constants, deflateSync, gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { tidyHead } from '../../dist/proxy/network/tidy-answer.js';
import { forAll } from '../support/properties.js';
import { proxyFor } from '../support/proxy.js';

const BODY = '<p>whole</p>';
const [LENGTH, CHUNKED] = [`Content-Length: ${BODY.length}\r\n`, 'Transfer-Encoding: chunked\r\n'];
const CHUNKS = `c\r\n${BODY}\r\n0\r\n\r\n`;
const answer = (headers, body = BODY, status = 'HTTP/1.1 200 OK') =>
  `${status}\r\nContent-Type: text/html\r\n${headers}\r\n${body}`;
const packed = (encoding, bytes) => answer(`Content-Encoding: ${encoding}\r\n`, bytes.toString('latin1'));
const gzipped = gzipSync(BODY);

/** Malformed responses that Chrome accepts. */
const ACCEPTED = {
  'line feeds only': `HTTP/1.1 200 OK\nContent-Type: text/html\n\n${BODY}`,
  'blank lines first': `\r\n\r\n${answer(LENGTH)}`,
  'a byte order mark first': `\xef\xbb\xbf${answer(LENGTH)}`,
  'no reason': answer(LENGTH, BODY, 'HTTP/1.1 200'),
  'lower case and spaces': answer(LENGTH, BODY, 'http/1.1  200  fine\x01'),
  'a version that does not exist': answer(LENGTH, BODY, 'HTTP/2 200 OK'),
  'a status of four digits': answer(LENGTH, BODY, 'HTTP/1.1 1000 Fine'),
  'early hints': `HTTP/1.1 103 Early Hints\nLink: </a>\n\nHTTP/1.1 100 Continue\r\n\r\n${answer(LENGTH)}`,
  'a space before a colon': answer(`${LENGTH}X-A : b\r\n`),
  'a line with no colon': answer(`${LENGTH}oops\r\n`),
  'names that are none': answer(`${LENGTH}: a\r\nX (b): c\r\nCaf\xe9: d\r\n`),
  'a folded line': answer(`${LENGTH}X-A: b\r\n\tc\r\n`),
  'control bytes': answer(`${LENGTH}Set-Cookie: a=b\x01c\r\nX-A: \x7f\r\n`),
  'the length twice': answer(LENGTH + LENGTH),
  'the length as a list': answer('Content-Length: 12, 12\r\n'),
  'a length that is no number': answer('Content-Length: -1\r\n'),
  'a length beside chunks': answer(`Content-Length: 3\r\n${CHUNKED}`, CHUNKS),
  'chunked twice': answer(CHUNKED + CHUNKED, CHUNKS),
  'an encoding of identity': answer(`Transfer-Encoding: identity\r\n${LENGTH}`),
  'chunked in HTTP/1.0': answer(CHUNKED, BODY, 'HTTP/1.0 200 OK'),
  'a space after the size of a chunk': answer(CHUNKED, CHUNKS.replace('c', 'c ')),
  'chunks with line feeds only': answer(CHUNKED, CHUNKS.replaceAll('\r', '')),
  'a trailer': answer(`Trailer: X-A\r\n${CHUNKED}`, CHUNKS.replace(/\r\n$/, 'X-A: b\r\n\r\n')),
  'more than the length': answer(LENGTH, `${BODY}\r\nmore`),
  'two types': answer(LENGTH).replace('Content-Type', 'Content-Type: text/plain\r\nContent-Type'),
  'text after gzip': packed('gzip', Buffer.concat([gzipped, Buffer.from('<!-- cached -->')])),
  'gzip with no checksum': packed('gzip', gzipped.subarray(0, -8)),
  'gzip with no last block': packed('gzip', gzipSync(BODY, { finishFlush: constants.Z_SYNC_FLUSH })),
  'deflate with no checksum': packed('deflate', deflateSync(BODY).subarray(0, -4)),
  'an unknown encoding': packed('utf-8', Buffer.from(BODY)),
};

async function askRaw(t, text, byteByByte) {
  const server = createServer({ noDelay: true }, (socket) =>
    socket
      .on('error', () => {})
      .once('data', async () => {
        for (const piece of byteByByte ? text : [text]) await turn(socket.write(piece, 'latin1'));
        socket.end();
      }),
  );
  await once(server.listen(0, '127.0.0.1'), 'listening');
  t.after(() => server.close());
  const url = `http://127.0.0.1:${server.address().port}/`;
  const { ask, job } = await proxyFor(t, url);
  return {
    ...(await ask(url, { headers: { 'sec-fetch-dest': 'document' } })),
    warnings: job.warnings.map(({ message }) => message),
  };
}

for (const [name, text] of Object.entries(ACCEPTED)) {
  test(`an answer with ${name} is passed on clean`, async (t) => {
    for (const byteByByte of [false, true]) {
      const { failure, status, text: page } = await askRaw(t, text, byteByByte);
      assert.deepEqual([failure, status], [undefined, 200]);
      assert.match(page, /^<script src[^]*<\/script><p>whole<\/p>$/);
    }
  });
}

test('what a browser refuses too is named', async (t) => {
  for (const text of [answer('Content-Length: 1\r\nContent-Length: 2\r\n'), 'SSH-2.0-OpenSSH\r\n'])
    assert.match((await askRaw(t, text)).failure, /not valid HTTP/);
  assert.match((await askRaw(t, answer('Content-Length: 99\r\n', '<p>ha'))).failure, /cut the connection/);
});

test('a page that ends early, after a closing tag, is shown with a warning', async (t) => {
  for (const text of [answer('Content-Length: 99\r\n'), answer(CHUNKED, CHUNKS.slice(0, -5))]) {
    const { text: page, warnings } = await askRaw(t, text);
    assert.ok(page.endsWith(BODY));
    assert.match(warnings.join(), /part of the page may be missing/);
  }
});

test('any head comes out as strict HTTP, and stays as it is from then on', () => {
  const piece = fc.constantFrom(
    '\r\n',
    '\n',
    '\r',
    ' ',
    '\t',
    ':',
    '\0',
    '\xff',
    'a',
    '1',
    ',',
    'Content-Type',
    'Set-Cookie',
    'chunked',
    'Transfer-Encoding',
  );
  forAll(fc.array(piece, { maxLength: 40 }), (pieces) => {
    const head = tidyHead(`HTTP/1.1 200 OK${pieces.join('')}\r\n\r\n`);
    assert.match(head, /^HTTP\/1\.1 200 [\t -~\x80-\xff]*\r\n([a-z\d-]+: [\t -~\x80-\xff]*\r\n)*\r\n$/);
    assert.equal(tidyHead(tidyHead(head)), tidyHead(head));
  });
});
