import assert from 'node:assert/strict';
import { PassThrough } from 'node:stream';
import { test } from 'node:test';
import fc from 'fast-check';
import { pipeChannel } from '../../dist/driver/channels.js';
import { forAll } from '../support/properties.js';

test("a pipe's messages arrive whole, wherever it cuts their bytes", () => {
  const messages = fc.array(fc.string({ unit: 'grapheme' }).map((text) => JSON.stringify(text)));
  forAll(messages, fc.integer({ min: 1, max: 40 }), (sent, size) => {
    const [written, received, pipe] = [[], [], new PassThrough()];
    const channel = pipeChannel({ write: (text) => written.push(text) }, pipe);
    channel.onMessage((message) => received.push(message.toString()));
    for (const message of sent) channel.send(message);
    const bytes = Buffer.from(written.join(''));
    for (let at = 0; at < bytes.length; at += size) pipe.emit('data', bytes.subarray(at, at + size));
    assert.deepEqual(received, sent);
  });
});
