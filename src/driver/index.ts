import { once } from 'node:events';
import { createServer, type AddressInfo } from 'node:net';
import { RecordingError } from '../system/errors.js';
import type { Job } from '../system/job.js';
import { withDeadline } from '../system/waiting.js';
import { Browsers } from './browsers.js';
import type { Programs } from './programs/index.js';
import type { BrowserOptions } from './types.js';

export { Browsers };
export { findOnGrid, type GridBrowser } from './grid.js';
export { NAMED_KEYS } from './keys.js';
export { findBrowser, type Programs } from './programs/index.js';
export type { Outcome, PageRequest } from './request-watch.js';
export { QUIRKS } from './quirks.js';
export { forcedRoute } from './routes.js';
export { BrowserLostError, DocumentGoneError, ScriptError } from './types.js';
export type { BrowserOptions, Cookie, InputAction, Tab } from './types.js';

const LONGEST_PROBE_MS = 60_000;

/** Starts the browser to see which capture route works in it. */
export async function probeCaptureRoute(programs: Programs, job: Job): Promise<string> {
  const probe = job.part();
  // A proxy that hangs up, so that the browser reaches nothing.
  const deadEnd = createServer((socket) => socket.destroy());
  probe.stack.defer(() => deadEnd.close());
  await once(deadEnd.listen(0, '127.0.0.1'), 'listening');
  const options: BrowserOptions = {
    viewport: { width: 320, height: 200 },
    scale: 1,
    background: undefined,
    colorScheme: 'light',
    timezone: undefined,
    headed: false,
    visitor: {},
    extraArgs: [],
    noSandbox: false,
    proxy: {
      host: '127.0.0.1',
      port: (deadEnd.address() as AddressInfo).port,
      username: 'none',
      password: 'none',
    },
    preload: '',
  };
  try {
    const tab = await new Browsers(probe).openTab(programs, options, probe);
    // Navigate first, because Chrome now and then never draws the blank document that a window starts with.
    const drawn = tab.navigate('data:text/html,').then(() => tab.capture());
    await withDeadline(drawn, LONGEST_PROBE_MS, () => {
      throw new RecordingError(`${programs.browserPath} started, but gave no picture in a minute.`);
    });
    return tab.name;
  } finally {
    await probe.end();
  }
}
