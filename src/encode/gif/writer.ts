import { union, wholeOf, type Box, type Size } from '../../system/boxes.js';
import { blue, green, red } from './colour.js';
import { compress } from './lzw.js';
import { changedRegion, crop } from './region.js';

const LONGEST_DELAY = 0xffff;
const DISPOSAL = { keep: 1, erase: 2 };
const TRAILER = 0x3b;
const ONE_PIXEL: Box = { x: 0, y: 0, width: 1, height: 1 };

/**
 * Writes the bytes of a GIF, storing only what changes. Each picture is held back until the next one arrives, because
 * an identical one lengthens its delay, and one with new transparent pixels needs part of it erased.
 */
export class GifWriter {
  private readonly clear: number;
  private readonly bits: number;
  /** What a GIF decoder shows just before it draws the held picture. */
  private readonly canvas: Uint8Array;
  private readonly held: Uint8Array;
  private heldDelay = 0;
  private isFirst = true;

  constructor(
    private readonly size: Size,
    private readonly palette: number[],
  ) {
    this.clear = palette.length;
    this.bits = Math.max(2, 32 - Math.clz32(this.clear));
    this.canvas = new Uint8Array(size.width * size.height).fill(this.clear);
    this.held = this.canvas.slice();
  }

  /** Returns the file's header. `plays` is 0 for a GIF that loops for ever. */
  start(plays: number): Buffer {
    const colours = Buffer.alloc(3 << this.bits);
    colours.set(this.palette.flatMap((colour) => [red(colour), green(colour), blue(colour)]));
    const { width, height } = this.size;
    const screen = [...word(width), ...word(height), 0xf0 | (this.bits - 1), this.clear, 0];
    // A GIF stores the number of repeats after the first play. Without this block it plays once.
    const loop = [0x21, 0xff, 11, ...Buffer.from('NETSCAPE2.0'), 3, 1, ...word(Math.max(0, plays - 1)), 0];
    return Buffer.concat([
      Buffer.from('GIF89a'),
      Buffer.from(screen),
      colours,
      Buffer.from(plays === 1 ? [] : loop),
    ]);
  }

  add(entries: Uint8Array, delay: number): Buffer {
    const isNew = this.heldDelay > 0 && Buffer.compare(entries, this.held) !== 0;
    const frames = isNew ? this.release(changedRegion(this.held, entries, this.size.width, this.clear)) : [];
    this.held.set(entries);
    this.heldDelay += delay;
    return Buffer.concat(frames);
  }

  end(): Buffer {
    return Buffer.concat([...this.release(undefined), Buffer.of(TRAILER)]);
  }

  /** Writes the held picture. A delay that is too long for one GIF frame is split over several. */
  private release(toErase: Box | undefined): Buffer[] {
    const frames: Buffer[] = [];
    for (let parts = Math.ceil(this.heldDelay / LONGEST_DELAY); parts > 0; parts--) {
      const delay = Math.ceil(this.heldDelay / parts);
      this.heldDelay -= delay;
      frames.push(this.frame(delay, parts === 1 ? toErase : undefined));
    }
    return frames;
  }

  /** A GIF frame cannot make a pixel transparent. So this frame erases `toErase` for the next one. */
  private frame(delay: number, toErase: Box | undefined): Buffer {
    const stride = this.size.width;
    const changed = this.isFirst
      ? wholeOf(this.size)
      : (changedRegion(this.canvas, this.held, stride) ?? toErase ?? ONE_PIXEL);
    const region = union(changed, toErase ?? changed);
    const { x, y, width, height } = region;
    const data = this.smallestData(region);
    this.isFirst = false;
    this.canvas.set(this.held);
    for (let row = y; toErase && row < y + height; row++)
      this.canvas.fill(this.clear, row * stride + x, row * stride + x + width);

    const flags = (DISPOSAL[toErase ? 'erase' : 'keep'] << 2) | 1;
    const control = [0x21, 0xf9, 4, flags, ...word(delay), this.clear, 0];
    const descriptor = [0x2c, ...[x, y, width, height].flatMap(word), 0];
    return Buffer.concat([Buffer.from([...control, ...descriptor]), data]);
  }

  /**
   * Tries two savings, and keeps what is smallest. Making unchanged pixels transparent usually helps, but breaks up
   * runs of colour in moving areas. Keeping a full LZW table helps too, unless a plain area follows a busy one.
   */
  private smallestData(region: Box): Buffer {
    const whole = crop(this.held, this.size.width, region);
    const sparse = crop(this.canvas, this.size.width, region);
    for (let index = 0; index < whole.length; index++) {
      sparse[index] = sparse[index] === whole[index] ? this.clear : whole[index]!;
    }
    const [asWhole, asSparse] = [compress(whole, this.bits, false), compress(sparse, this.bits, false)];
    const [symbols, data] = asSparse.length < asWhole.length ? [sparse, asSparse] : [whole, asWhole];
    const kept = compress(symbols, this.bits, true);
    return kept.length < data.length ? kept : data;
  }
}

function word(value: number): number[] {
  return [value & 255, value >> 8];
}
