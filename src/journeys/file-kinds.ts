import { decodeText, readUserBytes } from '../system/user-files.js';

export const LARGEST_FLOW_BYTES = 16 * 2 ** 20;
export const SOURCE_CODE = /\.([cm]?[jt]sx?|py|java|cs)$/i;

/** Whether `readJourney` is the one to read the file, or to refuse it. A scene may be written in JSON too. */
export async function isJourneyFile(path: string): Promise<boolean> {
  if (/^[a-z][a-z\d+.-]+:\/\//i.test(path)) return false;
  if (!/\.json$/i.test(path)) return /\.zip$/i.test(path) || SOURCE_CODE.test(path);
  const bytes = await readUserBytes('a flow', path, LARGEST_FLOW_BYTES).catch(() => undefined);
  const text = bytes ? decodeText(bytes) : '';
  return /"type"\s*:\s*"(navigate|setViewport|click)"/.test(text) && !/"input"\s*:/.test(text);
}
