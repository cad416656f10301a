/** The parts of HAR 1.2 that a replay needs. */

/** A file is read whole, and its text must fit in one string. */
export const LARGEST_HAR_BYTES = 400 * 2 ** 20;
export const CREATOR = 'pagereel';

export interface Field {
  name: string;
  value: string;
}

export interface Entry {
  startedDateTime?: string;
  request: { method: string; url: string; headers?: Field[]; postData?: { text?: string } };
  response: {
    status: number;
    statusText?: string;
    httpVersion?: string;
    headers?: Field[];
    redirectURL?: string;
    /** pagereel's mark for an event stream that had not ended. */
    _isOpen?: boolean;
    /** Playwright can keep a body in a file beside the HAR. */
    content?: { size?: number; mimeType?: string; text?: string; encoding?: string; _file?: string };
  };
}

export interface Log {
  creator?: { name?: string };
  pages?: Array<{ startedDateTime?: string }>;
  entries: Entry[];
}
