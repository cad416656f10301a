import { open } from 'node:fs/promises';
import { join } from 'node:path';
import type { Snapshot, SnapshotRequest } from '../../mocks/protocol.js';
import { bundle } from '../../system/bundles.js';
import { RecordingError } from '../../system/errors.js';
import { blankPam, pamPixels } from '../images.js';
import type { ProtocolSocket } from '../protocol-socket.js';
import type { BrowserOptions, CaptureRoute, Image } from '../types.js';
import { evaluateIn, firstContext } from './evaluate.js';

/** Raw pixels from the browser's own window, which spares a PNG on both sides. Throws if Firefox does not allow it. */
export async function snapshotRoute(
  socket: ProtocolSocket,
  options: BrowserOptions,
  folder: string,
): Promise<CaptureRoute> {
  const context = await firstContext(socket, { 'moz:scope': 'chrome' });
  await evaluateIn(socket, context, bundle('firefox-snapshot'));
  const { red = 255, green = 255, blue = 255, alpha = 1 } = options.background ?? {};
  const request: SnapshotRequest = {
    width: Math.round(options.viewport.width * options.scale),
    height: Math.round(options.viewport.height * options.scale),
    scale: options.scale,
    background: `rgba(${red}, ${green}, ${blue}, ${alpha})`,
    file: join(folder, 'snapshot'),
  };
  let last: Image | undefined;

  const route: CaptureRoute = {
    name: 'raw snapshot',
    async capture() {
      const changed = JSON.parse(
        await evaluateIn(socket, context, `pagereelSnapshot(${JSON.stringify(request)})`),
      ) as Snapshot;
      if (last && changed.length === 0) return last;
      const { image, pixels } = blankPam(request);
      if (last) {
        pamPixels(last).copy(pixels, 0, 0, changed.offset);
        pamPixels(last).copy(pixels, changed.offset + changed.length, changed.offset + changed.length);
      }
      const file = await open(request.file);
      const { bytesRead } = await file
        .read(pixels, changed.offset, changed.length, 0)
        .finally(() => file.close());
      if (bytesRead !== changed.length)
        throw new RecordingError(
          `Firefox could not write a frame to ${folder}. Check that the disk has room.`,
        );
      return (last = image);
    },
  };
  await route.capture();
  return route;
}
