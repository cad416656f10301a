import { composed } from '../compose/index.js';
import { commitAll } from '../encode/index.js';
import type { Caller } from '../play/caller.js';
import { cardPagesFor } from '../play/card-pages.js';
import { Player } from '../play/player.js';
import type { Request } from '../play/request.js';
import { Run, warnIfVerifying } from '../play/run.js';
import { Speaker } from '../play/speech/speaker.js';
import { oncePerImage, toPng } from '../system/images.js';

export interface Frame {
  index: number;
  /** Seconds since the first frame, at the output's rate. */
  time: number;
  width: number;
  height: number;
  png: Buffer;
}

export async function* framesOf(given: Request, caller: Caller): AsyncGenerator<Frame, void, undefined> {
  const run = await Run.start([given], caller);
  const { job, harWriter } = run;
  try {
    warnIfVerifying(given, job);
    const request = await new Speaker(given, job).withLines();
    const opener = await run.openerFor(request);
    const player = await Player.open((pass) => opener.open(job, { harWriter, ...pass }), request, job);
    const frames = composed(player.rest(), request, job, cardPagesFor(request, run));
    const [screenshots, pngOf] = [new Map<string, Buffer>(), oncePerImage(toPng)];
    for await (const { index, total, time, screenshot, picture } of frames) {
      const { image } = picture;
      const png = await job.guard(pngOf(image));
      if (screenshot) {
        screenshots.set(screenshot, png);
        continue;
      }
      caller.onProgress?.({ frames: index + 1, total });
      yield { index, time, width: image.width, height: image.height, png };
    }
    commitAll(await run.stageFiles(screenshots));
  } finally {
    await job.end();
  }
}
