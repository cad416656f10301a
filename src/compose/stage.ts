import type { Picture, View } from '../play/capture.js';
import type { Cues } from '../play/cues/overlay.js';
import type { Box } from '../system/boxes.js';
import type { Image } from '../system/images.js';
import type { Layer } from './patches.js';

/** Sets the page into the film: in a window that stays where it is, or under a camera. */
export interface Stage {
  /** The part of the film in which the cursor and highlights are drawn. */
  readonly marksArea: Box;
  /** The part in which key caps, and captions over the page, are placed. It has the same top left corner. */
  readonly labelsArea: Box;
  /** The space for captions below the window. */
  readonly belowArea: Box;
  /** The film's pixels per CSS pixel, without a zoom. */
  readonly scale: number;
  /** Takes the next frame. `version` stays the same for as long as the page and its window look the same. */
  show(picture: Picture, cues: Cues): Promise<{ view: View; version: unknown }>;
  /** The latest frame with these layers over it. If the stage has a `belowArea`, the image is the caller's to change. */
  draw(over: Layer[]): Promise<Image>;
}
