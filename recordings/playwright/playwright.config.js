import { existsSync } from 'node:fs';

const url = `http://127.0.0.1:${process.env.PORT}/`;
// An installed browser saves the download of Playwright's own.
const executablePath = ['/usr/bin/chromium', '/usr/bin/chromium-browser'].find(existsSync);

export default {
  webServer: { command: 'node server.js', url },
  use: {
    baseURL: url,
    viewport: { width: 640, height: 360 },
    launchOptions: executablePath ? { executablePath } : { channel: 'chrome' },
    trace: { mode: 'on', live: true },
  },
};
