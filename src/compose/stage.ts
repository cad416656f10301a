import type { Picture, View } from '../play/capture.js';
import type { Cues } from '../play/cues/overlay.js';
import type { Box, Size } from '../system/boxes.js';
import type { Image } from '../system/images.js';
import type { Layer } from './patches.js';

/** Sets the page into the film: in a window that stays where it is, or under a camera. */
export interface Stage {
  /** The film's. */
  readonly size: Size;
  /** The part of the film in which the cursor and highlights are drawn. */
  readonly marksArea: Box;
  /** The part in which key caps, and captions over the page, are placed. It has the same top left corner. */
  readonly labelsArea: Box;
  /** The space for captions below the window. */
  readonly belowArea: Box;
  /** The film's pixels per CSS pixel, without a zoom. */
  readonly scale: number;
  /** Takes the next frame's zoom, and gives the view of the page within `marksArea`. Only the picture's size is read. */
  follow(picture: Picture, cues: Cues): View;
  /** Brings the stage up to the latest frame that it has followed. Resolves to the parts of the film that change. */
  update(image: Image, address: string | undefined): Promise<Box[]>;
  /** Makes the function that fills a part of the film with the stage, and with these layers over it. */
  painter(over: Layer[]): Promise<(part: Layer) => void>;
}
