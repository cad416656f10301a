import { UsageError } from '../../system/errors.js';
import { pngImage } from '../../system/images.js';
import type { BrowserOptions, CaptureRoute } from '../types.js';
import type { BidiSocket } from './socket.js';

export function screenshotRoute(
  socket: BidiSocket,
  context: string,
  { background }: BrowserOptions,
): CaptureRoute {
  if (background) {
    throw new UsageError(
      "--alpha and --background need raw snapshots, which this Firefox does not allow. Use a newer Firefox, start a Grid's node with MOZ_REMOTE_ALLOW_SYSTEM_ACCESS=1, or use --browser chrome.",
    );
  }
  return {
    name: 'BiDi screenshot',
    repaints: true,
    capture: async () => pngImage((await socket.send('browsingContext.captureScreenshot', { context })).data),
  };
}
