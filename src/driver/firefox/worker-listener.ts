import { evaluateIn, firstContext } from '../bidi/evaluate.js';
import type { BidiSocket } from '../bidi/socket.js';

const MODULE = 'chrome://remote/content/shared/js-process-actors/WebDriverWorkerListenerActor.sys.mjs';

/**
 * Firefox's WebDriver listens for new workers, of which we ask it nothing. While anything listens, a worker that starts
 * another waits for a wake-up that now and then goes to the wrong thread, and hangs for good.
 * Throws without system access, and in a Firefox that has no such listener.
 */
export async function removeWorkerListener(socket: BidiSocket): Promise<void> {
  await evaluateIn(
    socket,
    await firstContext(socket, { 'moz:scope': 'chrome' }),
    `ChromeUtils.importESModule('${MODULE}').unregisterWebDriverWorkerListenerActor()`,
  );
}
