// The parts of HAR 1.2 that a replay needs.
import type { LogEvent, Wait } from '../timing/timed-log.js';

/** A file is read whole, and its text must fit in one string. */
export const LARGEST_HAR_BYTES = 400 * 2 ** 20;
export const CREATOR = 'pagereel';

export interface Field {
  name: string;
  value: string;
}

/** Playwright may keep a body in a file: beside the HAR file, or in its archive. Older traces call it `_sha1`. */
export interface Attached {
  _file?: string;
  _sha1?: string;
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
  /** A Playwright route has answered it, or has made it fail. */
  _wasFulfilled?: boolean;
  _wasAborted?: boolean;
  _resourceType?: string;
  /** In a trace, these mark a request that the test made itself. */
  _apiRequest?: boolean;
  _apiRequestRef?: string;
  request: {
    method: string;
    url: string;
    headers?: Field[];
    bodySize?: number;
    postData?: Attached & { mimeType?: string; text?: string };
  };
  response: {
    status: number;
    statusText?: string;
    httpVersion?: string;
    headers?: Field[];
    redirectURL?: string;
    /** pagereel's mark for an event stream that had not ended. */
    _isOpen?: boolean;
    content?: Attached & { size?: number; mimeType?: string; text?: string; encoding?: string };
  };
}

export function isMocked({ _wasFulfilled, _wasAborted }: Entry): boolean {
  return Boolean(_wasFulfilled || _wasAborted);
}

export interface Log {
  creator?: { name?: string };
  /** pagereel saves one for each scene, with the scene file's path as its title. */
  pages?: Array<{ id?: string; title?: string; startedDateTime?: string; _cryptoKey?: string }>;
  entries: Entry[];
}
