// The parts of HAR 1.2 that a replay needs.
import type { LogEvent, Wait } from '../timing/timed-log.js';

/** A file is read whole, and its text must fit in one string. */
export const LARGEST_HAR_BYTES = 400 * 2 ** 20;
export const CREATOR = 'pagereel';

export interface Field {
  name: string;
  value: string;
}

export interface Entry {
  pageref?: string;
  startedDateTime?: string;
  /** Milliseconds from the request to the end of its answer. */
  time?: number;
  timings?: { wait?: number };
  /** pagereel's record of an answer that took time, or of a socket. `knownUntil` is set if the site had not ended it. */
  _timing?: { events: LogEvent[]; knownUntil?: number; wait?: Wait };
  /** `time` is in seconds since 1970, or for Playwright in milliseconds. With opcode 2, `data` is base64. */
  _webSocketMessages?: Array<{ type: 'send' | 'receive'; time: number; opcode?: number; data: string }>;
  /** Chrome keeps these in place of an event stream's body. */
  _eventSourceMessages?: Array<{ time: number; eventName?: string; eventId?: string; data: string }>;
  request: { method: string; url: string; headers?: Field[]; postData?: { text?: string } };
  response: {
    status: number;
    statusText?: string;
    httpVersion?: string;
    headers?: Field[];
    redirectURL?: string;
    /** pagereel's mark for an event stream that had not ended. */
    _isOpen?: boolean;
    /** With `_file`, Playwright has kept the body in a file beside the HAR. */
    content?: { size?: number; mimeType?: string; text?: string; encoding?: string; _file?: string };
  };
}

export interface Log {
  creator?: { name?: string };
  /** pagereel saves one for each scene, with the scene file's path as its title. */
  pages?: Array<{ id?: string; title?: string; startedDateTime?: string; _cryptoKey?: string }>;
  entries: Entry[];
}
