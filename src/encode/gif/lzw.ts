const MOST_CODES = 4096;
const LONGEST_BLOCK = 255;
/** A full table's symbols per code, relative to when it was growing: the first estimate, and the least that is kept. */
const EFFICIENCY = { start: 1.2, limit: 1.05, averagedCodes: 256 };

/** For each string and next symbol, the code of the longer string. Shared by all calls, which each leave it zeroed. */
const extensions = new Uint16Array(MOST_CODES * 256);
const usedSlots = new Int32Array(MOST_CODES);

/** LZW-compresses `symbols` of `bits` bits each into GIF image data: the code size, then the codes in blocks. */
export function compress(symbols: Uint8Array, bits: number, keepsFullTable: boolean): Buffer {
  const clearCode = 1 << bits;
  const firstCode = clearCode + 2;
  const codes = new BitWriter(symbols.length * 2 + 8);
  const efficiency = new TableEfficiency(MOST_CODES - firstCode);
  let nextCode = firstCode;
  const emit = (code: number): void => codes.write(code, 32 - Math.clz32(nextCode - 1));
  const forget = (): void => {
    while (nextCode > firstCode) extensions[usedSlots[--nextCode]!] = 0;
  };

  emit(clearCode);
  let string = symbols[0]!;
  for (let index = 1; index < symbols.length; index++) {
    const slot = (symbols[index]! << 12) | string;
    const longer = extensions[slot]!;
    if (longer !== 0) {
      string = longer;
      continue;
    }
    emit(string);
    string = symbols[index]!;
    if (nextCode < MOST_CODES) {
      usedSlots[nextCode] = slot;
      extensions[slot] = nextCode++;
    } else if (!keepsFullTable || efficiency.shouldClear(index)) {
      emit(clearCode);
      forget();
    }
  }
  emit(string);
  // The decoder adds one more string before it reads the end code.
  codes.write(clearCode + 1, Math.min(12, 32 - Math.clz32(nextCode)));
  forget();
  return inBlocks(bits, codes.end());
}

/** Decides when to clear a full LZW table: once it packs hardly more symbols into a code than it did while growing. */
class TableEfficiency {
  private start = 0;
  private whileGrowing: number | undefined;
  private recently = 0;
  private position = 0;

  constructor(private readonly capacity: number) {}

  /** Call this for each code that is written with a full table. `position` is the number of symbols read so far. */
  shouldClear(position: number): boolean {
    if (this.whileGrowing === undefined) {
      this.whileGrowing = (position - this.start) / this.capacity;
      this.recently = this.whileGrowing * EFFICIENCY.start;
    } else {
      this.recently += (position - this.position - this.recently) / EFFICIENCY.averagedCodes;
    }
    this.position = position;
    if (this.recently >= this.whileGrowing * EFFICIENCY.limit) return false;
    this.start = position;
    this.whileGrowing = undefined;
    return true;
  }
}

class BitWriter {
  private readonly bytes: Buffer;
  private length = 0;
  private pending = 0;
  private pendingBits = 0;

  constructor(capacity: number) {
    this.bytes = Buffer.allocUnsafe(capacity);
  }

  write(code: number, bits: number): void {
    this.pending |= code << this.pendingBits;
    for (this.pendingBits += bits; this.pendingBits >= 8; this.pendingBits -= 8) {
      this.bytes[this.length++] = this.pending & 255;
      this.pending >>= 8;
    }
  }

  end(): Buffer {
    this.write(0, 7);
    return this.bytes.subarray(0, this.length);
  }
}

function inBlocks(bits: number, data: Buffer): Buffer {
  const blocks = Buffer.alloc(data.length + Math.ceil(data.length / LONGEST_BLOCK) + 2);
  blocks[0] = bits;
  for (let from = 0, to = 1; from < data.length; from += LONGEST_BLOCK, to += LONGEST_BLOCK + 1) {
    blocks[to] = data.copy(blocks, to + 1, from, from + LONGEST_BLOCK);
  }
  return blocks;
}
