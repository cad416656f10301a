import { BROWSER_TITLES, type BrowserName } from '../../options/browsers.js';
import { identify } from '../../driver/programs/identify.js';
import type { Programs } from '../../driver/programs/index.js';
import type { Job } from '../../system/job.js';
import type { BrowserFinding, Findings } from './examine.js';
import type { Fonts } from './fonts.js';
import type { Host } from './host.js';

export const DRIVERS: Record<BrowserName, string> = {
  chrome: 'chromedriver',
  firefox: 'geckodriver',
  webkit: 'driver',
};

export function row(label: string, text: string): string {
  return `${label.padEnd(16)}${text}`;
}

export function describeTools({ ffmpeg: { found, problem }, fonts }: Findings): string[] {
  return [
    row('Node', process.versions.node),
    row('ffmpeg', found ? `${found.version}  ${found.path}` : problem),
    row('Fonts', describeFonts(fonts)),
  ];
}

export async function describeBrowser(
  { name, found, problem }: BrowserFinding,
  host: Host,
  job: Job,
): Promise<string[]> {
  const title = name ? BROWSER_TITLES[name] : 'Browser';
  if (!found) return [row(title, problem)];
  const kind = found.isHeadlessShell ? ' (headless shell)' : '';
  return [
    row(title, `${found.version ?? 'unknown version'}${kind}  ${found.browserPath}`),
    row(`  ${DRIVERS[found.browser]}`, await describeDriver(found, host, job)),
  ];
}

async function describeDriver({ browser, driverPath }: Programs, host: Host, job: Job): Promise<string> {
  if (browser === 'webkit') return driverPath!;
  if (!driverPath)
    return browser === 'chrome'
      ? "none of Chrome's version; recordings do not need it"
      : "none; Firefox's own WebDriver BiDi socket is used";
  const { version = 'unknown version' } = await identify(driverPath, host, job);
  return `${version}  ${driverPath}`;
}

function describeFonts({ hasAny, lacking }: Fonts): string {
  if (lacking.length === 0) return 'installed';
  const state = hasAny
    ? `installed, but without ${lacking.join(', ')}`
    : 'none found, so text may not be drawn';
  return `${state}. Run "pagereel doctor --install".`;
}
