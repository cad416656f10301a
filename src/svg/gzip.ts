import { constants, gunzipSync } from 'node:zlib';
import { codeOf, messageOf } from '../system/errors.js';
import { SvgFault } from './fault.js';
import { MOST_SVG_BYTES } from './limits.js';

/** Deflate compresses 1000:1 at best, so this many bytes unpack to a few megabytes at most. */
const PEEKED_BYTES = 8192;
const TOO_LARGE = `the limit of ${MOST_SVG_BYTES / 1e6} MB for an SVG; move embedded pictures to files beside it`;

/** The file's bytes, unpacked if they are gzip. */
export function unpack(bytes: Buffer): Buffer {
  if (bytes.length > MOST_SVG_BYTES) throw new SvgFault(`it is larger than ${TOO_LARGE}`);
  if (!isGzip(bytes)) return bytes;
  try {
    return gunzipSync(bytes, { maxOutputLength: MOST_SVG_BYTES });
  } catch (error) {
    if (codeOf(error) === 'ERR_BUFFER_TOO_LARGE') throw new SvgFault(`it unpacks to more than ${TOO_LARGE}`);
    throw new SvgFault(`its gzip data is damaged (${messageOf(error)}); save or download it again`);
  }
}

/** Unpacks what it can from the first bytes of a file. */
export function unpackStart(firstBytes: Buffer): Buffer {
  if (!isGzip(firstBytes)) return firstBytes;
  try {
    return gunzipSync(firstBytes.subarray(0, PEEKED_BYTES), { finishFlush: constants.Z_SYNC_FLUSH });
  } catch {
    return Buffer.alloc(0);
  }
}

function isGzip(bytes: Buffer): boolean {
  return bytes[0] === 0x1f && bytes[1] === 0x8b;
}
