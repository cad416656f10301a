import { open } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { blankPam, pamPixels, pngImage, type Image } from '../../system/images.js';
import type { Snapshot, SnapshotSettings } from './privileged/messages.js';
import { messageOf, RecordingError } from '../../system/errors.js';
import type { Job } from '../../system/job.js';
import type { BrowserOptions } from '../types.js';
import type { OwnWindow } from './own-window.js';
import type { FastRoute } from '../bidi/tab.js';

type RawRoute = 'compositor readback' | 'raw snapshot';

/** The best route with raw pixels that this Firefox allows. Firefox and this process must both see `folder`. */
export async function rawRoute(
  window: OwnWindow,
  options: BrowserOptions,
  folder: string | undefined,
  job: Job,
): Promise<FastRoute | undefined> {
  let route: FastRoute | undefined;
  for (const name of rawRoutesFor(options))
    route ??= await snapshotRoute(window, options, folder, name).catch(
      (error: unknown) => void job.log(messageOf(error)),
    );
  return route;
}

/**
 * The routes worth trying, best first. The compositor has no alpha, and needs a scale that divides 60, Firefox's
 * layout units per pixel.
 */
function rawRoutesFor({ route, background, scale }: BrowserOptions): RawRoute[] {
  const suitsCompositor = (background?.alpha ?? 1) === 1 && Number.isInteger(60 / scale);
  const routes: RawRoute[] = suitsCompositor ? ['compositor readback', 'raw snapshot'] : ['raw snapshot'];
  return routes.filter((name) => (route ?? name) === name);
}

/** Raw pixels from the browser's own window, which saves encoding and decoding a PNG. Throws if Firefox does not allow it. */
async function snapshotRoute(
  window: OwnWindow,
  options: BrowserOptions,
  folder: string | undefined,
  name: RawRoute,
): Promise<FastRoute> {
  const { red = 255, green = 255, blue = 255, alpha = 1 } = options.background ?? {};
  const settings: SnapshotSettings = {
    width: Math.round(options.viewport.width * options.scale),
    height: Math.round(options.viewport.height * options.scale),
    fromCompositor: name === 'compositor readback',
    emptiesTextures: !options.matchesOldBaselines,
    scale: options.scale,
    background: `rgba(${red}, ${green}, ${blue}, ${alpha})`,
    file: folder && join(folder, 'snapshot'),
  };
  await window('startCapture', settings);
  let last: Image | undefined;

  const route: FastRoute = {
    name,
    repaints: !settings.fromCompositor,
    followFront: () => window('followFront'),
    async capture(force = false) {
      const changed = JSON.parse(await window('capture', force)) as Snapshot;
      if (last && changed.length === 0) return last;
      return (last = changed.png ? pngImage(changed.png) : await patched(last, changed, settings));
    },
  };
  await route.capture();
  return route;
}

/** The last image with the changed bytes, which Firefox has written to the file. */
async function patched(
  last: Image | undefined,
  { offset, length }: Snapshot,
  settings: SnapshotSettings,
): Promise<Image> {
  const { image, pixels } = blankPam(settings);
  if (last) {
    pamPixels(last).copy(pixels, 0, 0, offset);
    pamPixels(last).copy(pixels, offset + length, offset + length);
  }
  const file = await open(settings.file!);
  const { bytesRead } = await file.read(pixels, offset, length, 0).finally(() => file.close());
  if (bytesRead !== length)
    throw new RecordingError(
      `Firefox could not write a frame to ${dirname(settings.file!)}. Check that the disk has room.`,
    );
  return image;
}
