import type { Clock } from '../clock/clock.js';
import { globalNamed, patchConstructor, patchMethod } from '../patch.js';
import { isLeftOutOfDrawing, pictureOf } from './pictures.js';
import type { Player } from './player.js';

/** The natives that can take a video's picture. */
const PICTURE_USERS: Record<string, string[]> = {
  '': ['createImageBitmap'],
  'CanvasRenderingContext2D.prototype': ['drawImage', 'createPattern'],
  'OffscreenCanvasRenderingContext2D.prototype': ['drawImage', 'createPattern'],
  'WebGLRenderingContext.prototype': ['texImage2D', 'texSubImage2D'],
  'WebGL2RenderingContext.prototype': ['texImage2D', 'texSubImage2D', 'texImage3D', 'texSubImage3D'],
};

/** Notices which videos the page draws from, and sees that it gets their right pictures. */
export function mockVideoDrawing(clock: Clock, playerOf: (element: HTMLMediaElement) => Player): void {
  /** Those that the page last drew when there was nothing to draw. */
  const missed = new Set<Player>();

  const draw = <Result>(action: (...args: unknown[]) => Result, args: unknown[]): Result => {
    const video = args.find((argument) => argument instanceof HTMLVideoElement);
    if (!video) return action(...args);
    const player = playerOf(video);
    player.isPictureUsed = true;
    player.awaitPicture();
    missed.delete(player);
    if (!player.isFirstPictureDue || video.readyState < video.HAVE_CURRENT_DATA) return action(...args);
    // Chrome draws nothing from the element until a task has told it of the first picture.
    const picture = pictureOf(video);
    if (!picture && isLeftOutOfDrawing(video)) missed.add(player);
    try {
      return action(...args.map((argument) => (argument === video ? (picture ?? video) : argument)));
    } finally {
      picture?.close();
    }
  };

  for (const [path, names] of Object.entries(PICTURE_USERS)) {
    for (const name of names)
      patchMethod(globalNamed(path), name, (_owner, original, ...args) => draw(original, args));
  }
  patchConstructor('VideoFrame', (construct, ...args: unknown[]) => draw(construct, args));

  clock.add({
    layout(shown) {
      if (!shown) return;
      for (const { name } of missed)
        clock.warn(
          'missing-media',
          `${name} was drawn just before the browser had its first picture, so it is missing there. Record again, or give it a crossorigin attribute.`,
        );
      missed.clear();
    },
  });
}
