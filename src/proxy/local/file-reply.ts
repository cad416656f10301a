import { isUtf8 } from 'node:buffer';
import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import type { IncomingHttpHeaders, IncomingMessage } from 'node:http';
import { lookup } from 'mime-types';
import { readUserBytes } from '../../system/user-files.js';
import { replyWith, type Reply } from '../exchange.js';
import { declaredEncoding } from '../rewrite/html-encoding.js';

const LARGEST_INSPECTED_PAGE = 128 * 2 ** 20;

export async function fileReply(request: IncomingMessage, file: string, givenType?: string): Promise<Reply> {
  const { size } = await stat(file);
  const type = givenType ?? (lookup(file) || 'application/octet-stream');
  if (type === 'text/html' && size <= LARGEST_INSPECTED_PAGE)
    return pageReply(await readUserBytes('a page', file, LARGEST_INSPECTED_PAGE));

  const headers: IncomingHttpHeaders = { 'content-type': type, 'accept-ranges': 'bytes' };
  if (/\.svgz$/i.test(file)) headers['content-encoding'] = 'gzip';
  const range = byteRange(request.headers.range, size);
  headers['content-length'] = String(range ? range.end - range.start + 1 : size);
  if (!range) return { status: 200, headers, body: createReadStream(file) };
  const { start, end } = range;
  if (start > end) return replyWith(416, type, '', { 'content-range': `bytes */${size}` });
  headers['content-range'] = `bytes ${start}-${end}/${size}`;
  return { status: 206, headers, body: createReadStream(file, range) };
}

/** Browsers detect undeclared UTF-8 in a file on disk, but not over HTTP. So the Content-Type declares it. */
function pageReply(bytes: Buffer): Reply {
  const guess = declaredEncoding(bytes) === undefined && isUtf8(bytes) && !bytes.subarray(0, 2).includes(0);
  return replyWith(200, guess ? 'text/html; charset=utf-8' : 'text/html', bytes);
}

function byteRange(header: string | undefined, size: number): { start: number; end: number } | undefined {
  const [, first, last] = /^bytes=(\d*)-(\d*)$/.exec(header ?? '') ?? [];
  if (!first && !last) return undefined;
  if (!first) return { start: Math.max(0, size - Number(last)), end: size - 1 };
  return { start: Number(first), end: Math.min(last ? Number(last) : Infinity, size - 1) };
}
