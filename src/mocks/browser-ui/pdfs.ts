import type { Clock } from '../clock/clock.js';
import type { Tree } from '../document/tree.js';
import { nameOf } from '../inspection/locate.js';
import { patchAccessor } from '../patch.js';
import type { Blobs } from '../realms/blobs.js';

const PDF = /^(data:)?(application|text)\/(x-)?pdf\b/i;

/** No viewer of PDFs follows the clock. The proxy stands in for those that it serves, and this for those that the page makes. */
export function leavePdfsOut(clock: Clock, tree: Tree, blobs: Blobs): void {
  // A page that has a viewer of its own should use that.
  patchAccessor(Navigator.prototype, 'pdfViewerEnabled', { get: () => false });
  const holders = tree.cachedQuery('iframe, embed, object');
  const seen = new WeakMap<Element, string>();
  const look = (): void => {
    for (const holder of holders()) {
      const source = holder.getAttribute(holder.localName === 'object' ? 'data' : 'src') ?? '';
      if (seen.get(holder) === source) continue;
      seen.set(holder, source);
      const blob = blobs.get(source);
      if (!PDF.test(blob instanceof Blob ? blob.type : source.startsWith('data:') ? source : '')) continue;
      clock.warn(
        'missing-media',
        `The PDF that the page made for ${nameOf(holder)} cannot be shown, because no browser's viewer follows the page's clock. --hide the element.`,
      );
      // Firefox would download it, and never end the frame's load.
      if (holder instanceof HTMLIFrameElement) holder.contentWindow?.location.replace('about:blank');
    }
  };
  tree.onChange(() => queueMicrotask(look));
}
