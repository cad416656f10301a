import type { ElementName } from '../mocks/protocol.js';
import type { Box } from '../system/boxes.js';
import type { Described } from './document/stored.js';
import type { Raster } from './pixels/raster.js';
import type { ComparedSide } from './types.js';

/** One of the two things compared: a page in a browser, or a baseline. All boxes are in the frame's pixels. */
export interface Side {
  facts: Pick<ComparedSide, 'input' | 'title' | 'browser' | 'browserVersion'>;
  /** Resolves to undefined from the end on. */
  next(): Promise<SideFrame | undefined>;
  /** The element at `box` in the latest frame. A baseline has no page to ask. */
  elementAt?(box: Box): Promise<FoundElement | undefined>;
  /** What is in view in the latest frame. It is the same object until the picture changes. An old baseline has none. */
  describe(): Promise<Described | undefined>;
  /** Names an element of that description. */
  nameAt?(index: number): Promise<ElementName | undefined>;
}

/** Valid until the next one is asked for. */
export interface SideFrame {
  raster: Raster;
  /** Where it differs from the frame before. */
  changed: Box[];
  /** The same picture as a file, if the browser gave one. */
  png?: Buffer;
  /** Where each `--ignore` selector's elements are. */
  ignored: Array<{ selector: string; boxes: Box[] }>;
  /** Where there may be text, if that was asked for. */
  text: Box[];
  /** Pixels per CSS pixel, if known. */
  scale?: number;
  /** How many frames there are expected to be. */
  total: number;
}

export interface FoundElement extends ElementName {
  /** The higher, the better it explains the box. */
  fit: number;
}
