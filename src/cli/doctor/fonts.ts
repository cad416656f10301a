import { run } from '../../system/run.js';
import type { Host } from './host.js';

/** Liberation replaces Arial, Times and Courier, DejaVu has many symbols, and Noto has the emoji. */
const USUAL_FAMILIES = ['Liberation Sans', 'DejaVu Sans', 'Noto Color Emoji'];
const LISTING_LIMIT_MS = 60_000;

export interface Fonts {
  hasAny: boolean;
  lacking: string[];
}

/** macOS and Windows always have fonts. A Linux server may have none, and then text is not drawn. */
export async function examineFonts({ platform, env }: Host): Promise<Fonts> {
  if (platform !== 'linux') return { hasAny: true, lacking: [] };
  const { stdout } = await run('fc-list', [':', 'family'], { env, timeoutMs: LISTING_LIMIT_MS });
  const families = stdout.toString().trim();
  return { hasAny: families !== '', lacking: USUAL_FAMILIES.filter((name) => !families.includes(name)) };
}
