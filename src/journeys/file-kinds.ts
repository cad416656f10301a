import { stat } from 'node:fs/promises';
import { decodeText, readUserBytes } from '../system/user-files.js';

export const LARGEST_FLOW_BYTES = 16 * 2 ** 20;
export const SOURCE_CODE = /\.([cm]?[jt]sx?|py|java|cs)$/i;

/** Whether `readJourney` is the one to read the file, or to refuse it. A scene may be written in JSON too. */
export async function isJourneyFile(path: string): Promise<boolean> {
  if (/^[a-z][a-z\d+.-]+:\/\//i.test(path)) return false;
  const found = await stat(path).catch(() => undefined);
  if (found?.isDirectory()) return false;
  // A host may be called `chart.js` or `example.py`.
  if (SOURCE_CODE.test(path)) return found !== undefined || /\.(spec|test)\.\w+$/i.test(path);
  if (!/\.json$/i.test(path)) return /\.zip$/i.test(path);
  const bytes = await readUserBytes('a flow', path, LARGEST_FLOW_BYTES).catch(() => undefined);
  const text = bytes ? decodeText(bytes) : '';
  return /"type"\s*:\s*"(navigate|setViewport|click)"/.test(text) && !/"input"\s*:/.test(text);
}
