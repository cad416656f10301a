import type { Box } from '../../mocks/protocol.js';

/** What a comparison's report page is given. It holds no text from the compared pages. */
export interface ViewerData {
  fps: number;
  firstDifference: number | null;
  worstFrame: number | null;
  /** The folder of the numbered pictures. */
  pictures: string;
  pairs: ViewedPair[];
}

/** Two of the sides. */
export interface ViewedPair {
  /** Their places, as in `0-2`. */
  key: string;
  /** These three have an entry for each frame. */
  differences: number[];
  regions: Box[][];
  ignored: Box[][];
  /** Both sides, then the marks of their differences. */
  stores: StoredFrames[];
}

export interface StoredFrames {
  size: { width: number; height: number };
  patches: Array<Box & { picture: number }>;
  /** For each frame, the slice of `patches` that makes it. */
  frames: Array<[from: number, to: number]>;
}
