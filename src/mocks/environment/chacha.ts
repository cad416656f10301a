const CONSTANTS = [0x61707865, 0x3320646e, 0x79622d32, 0x6b206574];
/** The words that each quarter round mixes: four columns, and then four diagonals. */
const QUARTERS = [
  0, 4, 8, 12, 1, 5, 9, 13, 2, 6, 10, 14, 3, 7, 11, 15, 0, 5, 10, 15, 1, 6, 11, 12, 2, 7, 8, 13, 3, 4, 9, 14,
];

/**
 * The bytes of the ChaCha20 stream (RFC 8439) for a key of 64 hex digits and a nonce of three words. Nobody who lacks
 * the key can predict them. The browser's own ciphers cannot be used, because they answer only with a promise.
 */
export function chachaBytes(key: string, nonce: [number, number, number]): () => number {
  const keyBytes = Uint8Array.from(key.match(/../g)!, (digits) => parseInt(digits, 16));
  const state = Uint32Array.from([...CONSTANTS, ...new Uint32Array(keyBytes.buffer), 0, ...nonce]);
  const block = new Uint32Array(16);
  const bytes = new Uint8Array(block.buffer);
  let used = bytes.length;

  const mix = (a: number, b: number, c: number, shift: number): void => {
    block[a]! += block[b]!;
    const word = block[c]! ^ block[a]!;
    block[c] = (word << shift) | (word >>> (32 - shift));
  };
  return () => {
    if (used === bytes.length) {
      block.set(state);
      for (let step = 0; step < 10 * QUARTERS.length; step += 4) {
        const at = step % QUARTERS.length;
        const [a, b, c, d] = [QUARTERS[at]!, QUARTERS[at + 1]!, QUARTERS[at + 2]!, QUARTERS[at + 3]!];
        mix(a, b, d, 16);
        mix(c, d, b, 12);
        mix(a, b, d, 8);
        mix(c, d, b, 7);
      }
      state.forEach((word, index) => (block[index]! += word));
      state[12]!++;
      used = 0;
    }
    return bytes[used++]!;
  };
}
