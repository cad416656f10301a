import { closeSync, openSync, readSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { BAND_ROWS, bandsOf, redrawn } from '../../system/bands.js';
import { overlap } from '../../system/boxes.js';
import { pngImage, type Image } from '../../system/images.js';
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
      return (last = changed.png ? pngImage(changed.png) : patched(last, changed, settings));
    },
  };
  await route.capture();
  return route;
}

/** The last image with the changed bytes, which Firefox has written to the file. */
function patched(last: Image | undefined, { offset, length }: Snapshot, settings: SnapshotSettings): Image {
  const { width, file: path } = settings;
  const rowBytes = 4 * width;
  const changed = { x: 0, y: offset / rowBytes, width, height: length / rowBytes };
  const [file, before] = [openSync(path!, 'r'), last && bandsOf(last)];
  try {
    return redrawn(last, settings, [changed], (pixels, band) => {
      const { y, height } = overlap(band, changed)!;
      if (height < band.height) before![band.y / BAND_ROWS]!.copy(pixels);
      const bytes = height * rowBytes;
      if (readSync(file, pixels, (y - band.y) * rowBytes, bytes, y * rowBytes - offset) < bytes)
        throw new RecordingError(
          `Firefox could not write a frame to ${dirname(path!)}. Check that the disk has room.`,
        );
    });
  } finally {
    closeSync(file);
  }
}
