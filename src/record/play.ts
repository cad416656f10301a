import { EventEmitter, once } from 'node:events';
import type { ClockedPage } from '../clocked-page/index.js';
import type { Rate } from '../system/rate.js';
import { FrameLoop, type CapturedFrame, type FrameSink } from './frame-loop.js';
import type { Request } from './request.js';

/** Plays a request on a page, from its set-up to its last frame. */
export async function play(
  page: ClockedPage,
  request: Request,
  rate: Rate,
  sink: FrameSink,
): Promise<FrameLoop> {
  const loop = new FrameLoop(page, request.settings, request.setUp, rate, sink);
  await loop.setUp.checkSelectors();
  await (request.playScene ? request.playScene(loop, request.isCompared ?? false) : loop.start());
  await loop.finish();
  return loop;
}

/** As `play`, for a caller that asks for each frame. The page stays at a frame's time until the next is asked for. */
export async function* playOnDemand(
  page: ClockedPage,
  request: Request,
  keepScreenshot?: FrameSink['keepScreenshot'],
): AsyncGenerator<CapturedFrame, void> {
  const events = new EventEmitter();
  const add = async (frame: CapturedFrame): Promise<void> => {
    events.emit('frame', frame);
    await once(events, 'asked');
  };
  let arrival = once(events, 'frame');
  play(page, request, request.settings.fps, { add, keepScreenshot }).then(
    () => events.emit('frame'),
    (error: unknown) => events.emit('error', error),
  );
  for (let frame; ([frame] = (await arrival) as [CapturedFrame?]) && frame; events.emit('asked')) {
    yield frame;
    arrival = once(events, 'frame');
  }
}
