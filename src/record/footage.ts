import type { SoundClip } from '../encode/index.js';
import { frameTime, type Rate } from '../system/rate.js';
import { overlapped } from './overlap.js';
import { pageSounds } from './page-sounds.js';
import type { Request } from './request.js';
import { shoot, type Shot } from './shoot.js';
import type { Stage } from './stage.js';

/** A recording's shots in order, and at their end what the page played. */
export type Footage = AsyncGenerator<Shot, SoundClip[]>;

export async function* footageOf(stage: Stage, request: Request, rate: Rate): Footage {
  let [began, frames] = [0, 0];
  for await (const shot of overlapped(shoot(stage, request, rate))) {
    if (frames++ === 0) began = shot.pageTime;
    yield shot;
  }
  return pageSounds(stage, began, frameTime(frames, rate), request.settings);
}
