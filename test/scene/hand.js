import { join } from 'node:path';
import { open } from '../support/api.js';
import { decodeVideo } from '../support/capture.js';
import { folderWith } from '../support/site.js';

/** A document whose `log()` reports to the top document, from a frame of any origin. */
export function documentOf(html) {
  return `<!doctype html><meta charset="utf-8"><meta name="viewport" content="width=device-width">
    <style>body { margin: 0; font: 16px sans-serif }</style><script>
      var seen = [], log = (...words) => top.postMessage({ logged: words.join(' ') }, '*');
      addEventListener('message', ({ data }) => 'logged' in Object(data) && seen.push(data.logged));
    </script><body>${html}`;
}

/** The same server under another site's name. */
export const foreign = (origin) => origin.replace('127.0.0.1', 'localhost');

/** An open page, on which `play` runs steps and returns what was logged and warned of meanwhile. */
export async function openPlayer(t, options) {
  const output = join(folderWith(t), 'out.mkv');
  const warnings = [];
  const onWarning = (text) => warnings.push(text);
  const page = await open({
    output,
    size: '320x240',
    fps: 5,
    refresh: 15,
    cursor: false,
    onWarning,
    ...options,
  });
  t.after(() => page.close());
  return {
    page,
    async play(...steps) {
      for (const [name, argument] of steps.flatMap(Object.entries)) await page[name](argument);
      await page.wait(0.2);
      return [...(await page.evaluate(() => globalThis.seen.splice(0))), ...warnings.splice(0)];
    },
    frames: async () => (await page.finish(), decodeVideo(output)),
  };
}
