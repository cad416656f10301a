import type { Clock } from '../clock/clock.js';
import { patchMethod } from '../patch.js';
import type { MockConfig } from '../protocol.js';
import { chachaBytes } from './chacha.js';

/**
 * Seeds `Math.random`. `crypto` follows the seed only if asked, since a predictable one is unsafe as a default. Otherwise
 * it follows the run's secret key, and so is the same in each pass of one run.
 */
export function mockRandom(clock: Clock, { seed, seedsCrypto, cryptoKey }: MockConfig): void {
  const next = generator(seed);
  // Assigned rather than proxied, because particle systems call it millions of times.
  Math.random = function random(): number {
    return ((next() >>> 5) * 2 ** 26 + (next() >>> 6)) / 2 ** 53;
  };
  if (!seedsCrypto && !cryptoKey) return;

  // Two documents may have one seed, as when one leads to the other at once. A blob's address differs in every pass.
  const address = /^https?:/.test(location.href) ? location.origin + location.pathname : '';
  const place = [...address].reduce((mixed, letter) => mixSeed(mixed, letter.charCodeAt(0)), 0);
  let secret: (() => number) | undefined;
  const nextSecret = (): number => {
    if (!secret) clock.note({ drewFromCrypto: true });
    return (secret ??= chachaBytes(cryptoKey!, [seed, place, 0]))();
  };
  const nextForCrypto = seedsCrypto ? generator(mixSeed(seed, 1)) : nextSecret;
  const fill = (bytes: Uint8Array): Uint8Array => bytes.map(nextForCrypto);
  patchMethod(Crypto.prototype, 'getRandomValues', (_crypto, original, array) => {
    original(array);
    const bytes = new Uint8Array(array.buffer, array.byteOffset, array.byteLength);
    bytes.set(fill(bytes));
    return array;
  });
  patchMethod(Crypto.prototype, 'randomUUID', () =>
    'xxxxxxxx-xxxx-4xxx-yxxx-xxxxxxxxxxxx'.replace(/[xy]/g, (place) =>
      (place === 'x' ? nextForCrypto() % 16 : 8 + (nextForCrypto() % 4)).toString(16),
    ),
  );
}

/** Derives another seed, so that sibling frames and workers do not draw the same numbers. */
export function mixSeed(seed: number, salt: number): number {
  let mixed = (seed + Math.imul(salt + 1, 0x9e3779b9)) | 0;
  mixed = Math.imul(mixed ^ (mixed >>> 16), 0x85ebca6b);
  mixed = Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35);
  return (mixed ^ (mixed >>> 16)) >>> 0;
}

/** The sfc32 algorithm. Stored baselines depend on its sequence, so it must never change. */
function generator(seed: number): () => number {
  let [a, b, c, counter] = [mixSeed(seed, 11), mixSeed(seed, 12), mixSeed(seed, 13), 1];
  return () => {
    const result = (a + b + counter) | 0;
    counter = (counter + 1) | 0;
    a = b ^ (b >>> 9);
    b = (c + (c << 3)) | 0;
    c = (((c << 21) | (c >>> 11)) + result) | 0;
    return result >>> 0;
  };
}
