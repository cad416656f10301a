import { promisify } from 'node:util';
import { deflate } from 'node:zlib';
import { PNG_SIGNATURE, pngChunk } from '../../system/image-formats.js';
import type { Size } from '../types.js';

const HEADER_END = 33;
const CHUNK_OVERHEAD = 12;
const RGBA = 6;
const NO_FILTER = Buffer.of(0);
const ZLIB_HEADER = Buffer.of(0x78, 0x01);
const LONGEST_STORED_BLOCK = 0xffff;
export const END_CHUNK = pngChunk('IEND', Buffer.alloc(0));

/** A PNG, split after its header so that a text chunk can be inserted. */
export interface PngParts extends Size {
  head: Buffer;
  rest: Buffer[];
}

/** Drops the colour and density chunks, which ffmpeg would copy to the output. Undefined for an incomplete PNG. */
export function splitPng(png: Buffer): PngParts | undefined {
  if (!png.subarray(0, PNG_SIGNATURE.length).equals(PNG_SIGNATURE)) return undefined;
  const rest: Buffer[] = [];
  for (let start = HEADER_END; start + CHUNK_OVERHEAD <= png.length;) {
    const end = start + CHUNK_OVERHEAD + png.readUInt32BE(start);
    const type = png.toString('latin1', start + 4, start + 8);
    if (/^(PLTE|tRNS|IDAT|IEND)$/.test(type)) rest.push(png.subarray(start, end));
    if (type === 'IEND') {
      return {
        width: png.readUInt32BE(16),
        height: png.readUInt32BE(20),
        head: png.subarray(0, HEADER_END),
        rest,
      };
    }
    start = end;
  }
  return undefined;
}

/** Wraps RGBA pixels as a PNG for ffmpeg only. The data's checksum is left as 0, because ffmpeg does not check it. */
export async function pngOfPixels(
  bands: Buffer[],
  { width, height }: Size,
  compresses: boolean,
): Promise<PngParts> {
  const stride = width * 4;
  const rows = bands.flatMap((band) =>
    Array.from({ length: band.length / stride }, (_, y) => band.subarray(y * stride, (y + 1) * stride)),
  );
  const data = compresses || stride >= LONGEST_STORED_BLOCK ? await compressed(rows) : stored(rows, stride);
  const length = data.reduce((sum, piece) => sum + piece.length, 0);
  const header = Buffer.concat([uint32(width), uint32(height), Buffer.from([8, RGBA, 0, 0, 0])]);
  const rest = [uint32(length), Buffer.from('IDAT'), ...data, uint32(0), END_CHUNK];
  return { width, height, head: Buffer.concat([PNG_SIGNATURE, pngChunk('IHDR', header)]), rest };
}

async function compressed(rows: Buffer[]): Promise<Buffer[]> {
  return [await promisify(deflate)(Buffer.concat(rows.flatMap((row) => [NO_FILTER, row])), { level: 1 })];
}

/** An uncompressed zlib stream with a block for each row, so no pixel is copied. It omits the end and its checksum. */
function stored(rows: Buffer[], stride: number): Buffer[] {
  const length = NO_FILTER.length + stride;
  const rowStart = Buffer.from([0, length, length >> 8, ~length, ~length >> 8, ...NO_FILTER]);
  return [ZLIB_HEADER, ...rows.flatMap((row) => [rowStart, row])];
}

export function textChunk(key: string, value: string): Buffer {
  return pngChunk('tEXt', Buffer.from(`${key}\0${value}`, 'latin1'));
}

function uint32(value: number): Buffer {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32BE(value);
  return bytes;
}
