import assert from 'node:assert/strict';
import { createCipheriv } from 'node:crypto';
import { test } from 'node:test';
import fc from 'fast-check';
import { chachaBytes } from '../../dist/mocks/environment/chacha.js';
import { EventStreamParser } from '../../dist/mocks/network/event-stream-parser.js';
import { Playback } from '../../dist/proxy/timing/playback.js';
import { TimedLog } from '../../dist/proxy/timing/timed-log.js';
import { forAll } from '../support/properties.js';

test("the page's crypto values are the ChaCha20 stream of its key", () => {
  const word = fc.integer({ min: 0, max: 2 ** 32 - 1 });
  forAll(fc.uint8Array({ minLength: 32, maxLength: 32 }), word, word, (key, one, other) => {
    const start = Buffer.from(Uint32Array.of(0, one, other, 0).buffer);
    const next = chachaBytes(Buffer.from(key).toString('hex'), [one, other, 0]);
    assert.deepEqual(
      Buffer.from(Array.from({ length: 200 }, next)),
      createCipheriv('chacha20', key, start).update(Buffer.alloc(200)),
    );
  });
});

test('an event stream gives the same events however it is cut into pieces', () => {
  const text =
    ': note\r\nevent: add\rdata:a\r\ndata:  b\nid: 7\nretry: 50\n\r\ndata\n\nid\nevent: none\n\ndata: c\n\ndata: unfinished\n';
  forAll(fc.array(fc.nat(text.length)), (cuts) => {
    const [parser, places] = [new EventStreamParser(), [0, ...cuts.sort((a, b) => a - b), text.length]];
    assert.deepEqual(
      places.slice(1).flatMap((end, index) => parser.read(text.slice(places[index], end))),
      [
        { type: 'add', data: 'a\n b', lastEventId: '7' },
        { type: 'message', data: '', lastEventId: '7' },
        { type: 'message', data: 'c', lastEventId: '' },
      ],
    );
    assert.equal(parser.retryMs, 50);
  });
});

test('a piece comes as long after its cause as it did, whenever the page sends and however time is stepped', async () => {
  const rounds = fc.array(
    fc.record({ pause: fc.nat(900), pagePause: fc.integer({ min: 1, max: 900 }), delay: fc.nat(400) }),
    { maxLength: 6 },
  );
  const property = fc.asyncProperty(rounds, fc.integer({ min: 1, max: 60 }), async (talk, step) => {
    const [events, sentAt, wanted] = [[{ type: 'head', at: 5 }], new Map(), []];
    let [at, time] = [5, 1000];
    for (const { pause, pagePause, delay } of talk) {
      events.push({ type: 'send', at: (at += pause) }, { type: 'piece', at: (at += delay) });
      sentAt.set(events.at(-2), (time += pagePause));
      wanted.push((time += delay));
    }
    let now = 1000;
    const playback = new Playback(
      TimedLog.saved(new URL('ws://a/'), 'a.har', events),
      'rest',
      now,
      (cause) => (sentAt.get(cause) <= now ? sentAt.get(cause) : undefined),
    );
    const got = [];
    for (; now < time + step; now += step)
      for (const { due } of await playback.takeUntil(now))
        got.push(now - due < step && due <= now ? due : 'off its tick');
    assert.deepEqual(got, wanted);
  });
  await fc.assert(property, { seed: 1 });
});
