import type { Box } from '../../mocks/protocol.js';

/** The data embedded in a report's index.html. It holds no text from the compared pages, so it needs no escaping. */
export interface ViewerData {
  fps: number;
  firstDifference: number | null;
  worstFrame: number | null;
  /** The folder of the numbered pictures. */
  pictures: string;
  pairs: ViewedPair[];
}

export interface ViewedPair {
  /** The indices of the two sides, as in `0-2`. */
  key: string;
  /** `differences`, `regions` and `ignored` each have an entry for each frame. */
  differences: number[];
  regions: Box[][];
  ignored: Box[][];
  /** The first side, the second side, and the marks of their differences. */
  stores: StoredFrames[];
}

export interface StoredFrames {
  size: { width: number; height: number };
  /** Each is a stored picture, by number, that replaces a box of the frame. */
  patches: Array<Box & { picture: number }>;
  /** For each frame, the slice of `patches` that makes it. */
  frames: Array<[from: number, to: number]>;
}
