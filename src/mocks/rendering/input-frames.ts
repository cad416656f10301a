import type { Clock } from '../clock/clock.js';
import { NO_LIMIT } from '../clock/limits.js';
import type { Tree } from '../document/tree.js';
import { mayNotDraw, paint } from './paint.js';

/**
 * Keeps time still for the real frames that a visitor's input would come after: a document's first, and one that
 * applies `autofocus`. A step may follow with no refresh between, as in the set-up. For the top document only.
 */
export function drawBeforeInput(clock: Clock, tree: Tree): void {
  const candidates = tree.cachedQuery('[autofocus]');
  const seen = new WeakSet<Node>();
  clock.add({
    settle() {
      const isFocusFree = document.activeElement === document.body;
      const fresh = [document, ...(isFocusFree ? candidates() : [])].filter((node) => !seen.has(node));
      if (fresh.length === 0 || mayNotDraw()) return;
      for (const node of fresh) seen.add(node);
      clock.hold(paint(clock), NO_LIMIT);
    },
  });
}
