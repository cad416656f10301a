import { pngChunk } from '../../system/image-formats.js';
import type { Frames } from './types.js';

const DISPOSE = { background: 1, previous: 2 };
const BLEND_OVER = 1;
const MOST_PIXELS = 8192 * 8192;

interface Chunk {
  type: string;
  data: Buffer;
}

interface Part {
  /** The fcTL chunk: sequence number, width, height, x, y, delay as a fraction, disposal, blending. */
  control: Buffer;
  data: Buffer[];
}

/** sharp reads only the first frame of an APNG. So each frame is decoded as a separate PNG, and composited here. */
export async function readApng(bytes: Buffer): Promise<Frames> {
  const { default: sharp } = await import('sharp');
  const chunks = chunksOf(bytes);
  const header = chunks[0]!.data;
  const [width, height] = [header.readUInt32BE(0), header.readUInt32BE(4)];
  if (width * height > MOST_PIXELS) throw new Error('it is too large');
  const shared = chunks.filter(({ type }) => /^(PLTE|tRNS|iCCP)$/.test(type));
  const parts: Part[] = [];
  for (const { type, data } of chunks) {
    if (type === 'fcTL') parts.push({ control: data, data: [] });
    if (type === 'IDAT' || type === 'fdAT') parts.at(-1)?.data.push(data.subarray(type === 'fdAT' ? 4 : 0));
  }

  const pixelsOf = ({ control, data }: Part): Promise<Buffer> => {
    const png = Buffer.concat([
      bytes.subarray(0, 8),
      pngChunk('IHDR', Buffer.concat([control.subarray(4, 12), header.subarray(8)])),
      ...shared.map((chunk) => pngChunk(chunk.type, chunk.data)),
      pngChunk('IDAT', Buffer.concat(data)),
      pngChunk('IEND', Buffer.alloc(0)),
    ]);
    return sharp(png).toColourspace('srgb').ensureAlpha().raw().toBuffer();
  };

  let state = { next: 0, canvas: Buffer.alloc(width * height * 4) };
  const draw = async (index: number): Promise<Buffer> => {
    if (index < state.next) state = { next: 0, canvas: Buffer.alloc(width * height * 4) };
    for (;;) {
      const part = parts[state.next]!;
      const shown = Buffer.from(state.canvas);
      lay(shown, width, part.control, await pixelsOf(part));
      const disposal = part.control[24];
      const canvas = disposal === DISPOSE.previous ? state.canvas : Buffer.from(shown);
      if (disposal === DISPOSE.background) lay(canvas, width, part.control, undefined);
      state = { next: state.next + 1, canvas };
      if (state.next > index)
        return sharp(shown, { raw: { width, height, channels: 4 } })
          .png({ compressionLevel: 1 })
          .toBuffer();
    }
  };

  let queue: Promise<unknown> = Promise.resolve();
  return {
    delays: parts.map(({ control }) => (1000 * control.readUInt16BE(20)) / (control.readUInt16BE(22) || 100)),
    plays: chunks.find(({ type }) => type === 'acTL')?.data.readUInt32BE(4) ?? 0,
    png: (index) => (queue = queue.catch(() => {}).then(() => draw(index))) as Promise<Buffer>,
  };
}

/** Draws a frame's pixels into the box that `control` gives. Without `pixels`, clears that box. */
function lay(canvas: Buffer, canvasWidth: number, control: Buffer, pixels: Buffer | undefined): void {
  const [width = 0, height = 0, left = 0, top = 0] = [4, 8, 12, 16].map((offset) =>
    control.readUInt32BE(offset),
  );
  for (let y = 0; y < height; y++) {
    const [from, to] = [y * width * 4, ((top + y) * canvasWidth + left) * 4];
    if (!pixels) canvas.fill(0, to, to + width * 4);
    else if (control[25] !== BLEND_OVER) pixels.copy(canvas, to, from, from + width * 4);
    else for (let x = 0; x < width * 4; x += 4) blend(canvas, to + x, pixels, from + x);
  }
}

function blend(canvas: Buffer, to: number, pixels: Buffer, from: number): void {
  const over = pixels[from + 3]!;
  if (over === 0) return;
  const under = (canvas[to + 3]! * (255 - over)) / 255;
  for (let channel = 0; channel < 3; channel++) {
    canvas[to + channel] = Math.round(
      (pixels[from + channel]! * over + canvas[to + channel]! * under) / (over + under),
    );
  }
  canvas[to + 3] = Math.round(over + under);
}

function chunksOf(bytes: Buffer): Chunk[] {
  const chunks: Chunk[] = [];
  for (let offset = 8; offset + 12 <= bytes.length; offset += 12 + bytes.readUInt32BE(offset)) {
    chunks.push({
      type: bytes.toString('latin1', offset + 4, offset + 8),
      data: bytes.subarray(offset + 8, offset + 8 + bytes.readUInt32BE(offset)),
    });
  }
  return chunks;
}
