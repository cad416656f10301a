import type { Root, Tree } from '../document/tree.js';

const NAMES_ANIMATION = '[style*="animation" i]';

/**
 * If Chrome styles an element while its document or shadow root has no style sheet at all, it never looks for that
 * element's `@keyframes` again. That depends on the machine's speed, so the returned function forces another look.
 */
export function lateKeyframesFinder(tree: Tree): () => void {
  const styled = new WeakSet<Root>();
  return () => {
    for (const root of tree.roots()) {
      if (styled.has(root) || root.styleSheets.length + root.adoptedStyleSheets.length === 0) continue;
      styled.add(root);
      const element = root.querySelector(NAMES_ANIMATION);
      if (!element) continue;
      // Even a rule with no effect makes Chrome restyle the elements that it matches.
      const sheet = new CSSStyleSheet();
      sheet.replaceSync(`${NAMES_ANIMATION} { --pagereel: initial }`);
      root.adoptedStyleSheets.push(sheet);
      void getComputedStyle(element).animationName;
      root.adoptedStyleSheets.pop();
    }
  };
}
