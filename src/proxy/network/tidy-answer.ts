import type { Socket } from 'node:net';
import { TLSSocket } from 'node:tls';
import { LARGEST_HEADERS } from './listener.js';

/** Browsers accept up to 4 stray bytes before the status line. */
const STATUS_LINE = /^[^]{0,4}?HTTP\/?(\S*)[ \t]*(\d*)[ \t]*([^\r\n]*)/i;
const TOKEN = /^[\w!#$%&'*+.^`|~-]+$/;
const CONTROL_BYTES = /[^\t\x20-\x7e\x80-\xff]/g;

/**
 * Rewrites the status line and headers of an HTTP/1 response as strict HTTP, interpreting them as a browser does.
 * Faults that a browser would reject are left in, so that Node's parser rejects them too.
 */
export function tidyHead(head: string): string {
  const status = STATUS_LINE.exec(head);
  if (!status) return head;
  const [line, version = '', code, reason = ''] = status;
  const isOld = !(parseFloat(version) >= 1.1);
  const lines = head
    .slice(line.length)
    .replace(/(\r\n?|\n)[ \t]+/g, ' ')
    .split(/[\r\n]+/);
  let fields = lines.flatMap((each): Array<[string, string]> => {
    const [, name = '', value = ''] = /^([^:]*?)[ \t]*:[ \t]*(.*?)[ \t]*$/s.exec(each) ?? [];
    const clean = value.replace(CONTROL_BYTES, ' ');
    const isBadCookie = clean !== value && /^set-cookie$/i.test(name);
    return TOKEN.test(name) && !isBadCookie ? [[name.toLowerCase(), clean]] : [];
  });
  const take = (name: string): string[] => {
    const values = fields.filter(([each]) => each === name).map(([, value]) => value);
    fields = fields.filter(([each]) => each !== name);
    return values;
  };
  const listed = (name: string): string[] =>
    take(name).flatMap((value) => value.toLowerCase().split(/\s*,\s*/));

  const isChunked = listed('transfer-encoding').includes('chunked') && !isOld;
  const lengths = [...new Set(listed('content-length'))];
  const type = take('content-type').findLast(Boolean);
  if (type) fields.push(['content-type', type]);
  if (isChunked) fields.push(['transfer-encoding', 'chunked']);
  else if (lengths.length > 1 || /^\d{1,15}$/.test(lengths[0] ?? ''))
    fields.push(...lengths.map((length): [string, string] => ['content-length', length]));
  const start = `HTTP/1.${isOld ? 0 : 1} ${/^[1-9]\d\d$/.test(code!) ? code : 200} ${reason.replace(CONTROL_BYTES, ' ')}`;
  return `${[start, ...fields.map(([name, value]) => `${name}: ${value}`)].join('\r\n')}\r\n\r\n`;
}

/** Repairs the next response on a socket, before Node's strict parser reads it. */
export function tidyNextAnswer(socket: Socket): void {
  const push = (Object.getPrototypeOf(socket) as Socket).push.bind(socket);
  let unread = '';
  let tidyBody: ((bytes: Buffer) => Buffer) | undefined;
  socket.push = (bytes: Buffer | null): boolean => {
    if (tidyBody) return push(bytes && tidyBody(bytes));
    unread += bytes?.toString('latin1') ?? '';
    for (;;) {
      unread = unread.replace(/^[\r\n]+/, '');
      const end = /\n\r?\n/.exec(unread);
      const mayBeHead = unread.length < 8 || (STATUS_LINE.test(unread) && unread.length < LARGEST_HEADERS);
      if (!end && bytes && mayBeHead) return true;
      // As in Chrome, truncated headers are accepted only over plain HTTP.
      if (!end && mayBeHead && socket instanceof TLSSocket) return push(null);
      const length = end ? end.index + end[0].length : unread.length;
      const head = tidyHead(unread.slice(0, length));
      unread = unread.slice(length);
      // Skip an interim response such as 103. The real one follows it.
      if (/^HTTP\/1\.\d 1(?!01)\d\d /.test(head)) continue;
      tidyBody = head.endsWith('\r\ntransfer-encoding: chunked\r\n\r\n') ? chunkTidier() : (each) => each;
      const wantsMore = push(
        Buffer.concat([Buffer.from(head, 'latin1'), tidyBody(Buffer.from(unread, 'latin1'))]),
      );
      return bytes ? wantsMore : push(null);
    }
  };
}

/** Returns a function that repairs the size lines of a chunked body, and drops chunk extensions and trailers. */
function chunkTidier(): (bytes: Buffer) => Buffer {
  let expected: 'size' | 'end of chunk' | 'trailer' | 'nothing' = 'size';
  let [line, dataLeft] = ['', 0];
  const takeLine = (text: string): string => {
    if (expected === 'trailer') return text === '' ? ((expected = 'nothing'), '\r\n') : '';
    if (expected === 'end of chunk') return ((expected = 'size'), `${text}\r\n`);
    const size = text.replace(/;.*/s, '').trim();
    dataLeft = parseInt(size, 16) || 0;
    expected = dataLeft > 0 ? 'end of chunk' : 'trailer';
    return `${size}\r\n`;
  };
  return (bytes) => {
    const pieces: Buffer[] = [];
    for (let at = 0, end; at < bytes.length && expected !== 'nothing'; at = end) {
      end =
        dataLeft > 0 ? Math.min(at + dataLeft, bytes.length) : bytes.indexOf('\n', at) + 1 || bytes.length;
      if (dataLeft > 0) {
        pieces.push(bytes.subarray(at, end));
        dataLeft -= end - at;
        continue;
      }
      line += bytes.toString('latin1', at, end);
      if (!line.endsWith('\n') && line.length < LARGEST_HEADERS) continue;
      pieces.push(Buffer.from(takeLine(line.trimEnd()), 'latin1'));
      line = '';
    }
    return Buffer.concat(pieces);
  };
}
