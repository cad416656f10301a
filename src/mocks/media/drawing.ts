import type { Clock } from '../clock/clock.js';
import { globalNamed, patchConstructor, patchMethod } from '../patch.js';
import { isLeftOutOfDrawing, pictureOf } from './pictures.js';
import type { Player } from './player.js';

/** The native methods that can read a video's picture. */
const PICTURE_USERS: Record<string, string[]> = {
  '': ['createImageBitmap'],
  'CanvasRenderingContext2D.prototype': ['drawImage', 'createPattern'],
  'OffscreenCanvasRenderingContext2D.prototype': ['drawImage', 'createPattern'],
  'WebGLRenderingContext.prototype': ['texImage2D', 'texSubImage2D'],
  'WebGL2RenderingContext.prototype': ['texImage2D', 'texSubImage2D', 'texImage3D', 'texSubImage3D'],
};

/** Notices which videos the page draws from, and makes sure that it draws their current pictures. */
export function mockVideoDrawing(clock: Clock, playerOf: (element: HTMLMediaElement) => Player): void {
  /** The players that had no picture yet when the page last drew them. */
  const missed = new Set<Player>();

  const draw = <Result>(action: (...args: unknown[]) => Result, args: unknown[]): Result => {
    const video = args.find((argument) => argument instanceof HTMLVideoElement);
    if (!video) return action(...args);
    const player = playerOf(video);
    player.isPictureUsed = true;
    player.awaitPicture();
    missed.delete(player);
    if (!player.isFirstPictureDue || video.readyState < video.HAVE_CURRENT_DATA) return action(...args);
    // Chrome draws nothing from the element until a later task, but a `VideoFrame` already has the first picture.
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
