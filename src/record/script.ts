import type { Image } from '../driver/index.js';
import type { Rate } from '../system/rate.js';
import type { Stage } from './stage.js';

/** Where the viewport is in an image: image pixel = (CSS pixel - x or y) × scale. */
export interface View {
  x: number;
  y: number;
  scale: number;
}

export interface Picture {
  image: Image;
  view: View;
}

/** What a scene adds to a recording. The frame loop knows scenes only by this. */
export interface Script {
  /** Differs between scripts that would give different frames. */
  fingerprint: string;
  /** Its steps set the recording's length. */
  hasSteps: boolean;
  direct(stage: Stage, context: DirectorContext): Director;
  /** Writes the pictures that the steps took, once the recording is complete. */
  commit(): Promise<Array<{ path: string; bytes: number }>>;
}

export interface DirectorContext {
  rate: Rate;
  /** No screenshot is to be kept. */
  isRerun: boolean;
  /** The page as it is now, cropped. */
  look(): Promise<Picture>;
}

export interface Director {
  /** How many frames the steps take if nothing has to be waited for. */
  readonly expectedFrames: number;
  /** Does the unrecorded steps. `moveOn` lets one refresh pass. */
  setUp(moveOn: () => Promise<void>): Promise<void>;
  /** Does what belongs to the next frame. Resolves to false if the steps are over. */
  act(): Promise<boolean>;
  /** Draws the cursor and the like, and gives the frame its final size. */
  dress(picture: Picture): Promise<Picture>;
}
