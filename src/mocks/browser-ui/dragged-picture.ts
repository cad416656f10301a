import type { Tree } from '../document/tree.js';
import { patchMethod } from '../patch.js';
import { onDefault } from '../steps/events.js';
import { originalOf, showPopOver } from './pop-over.js';

const STYLE = 'left: 0; top: 0; opacity: 0.75; pointer-events: none';
/** Enough for any card, and still quick. */
const MOST_ELEMENTS = 1000;
/** These would load, play or run again if they were copied. */
const NOT_COPIED = /^(script|style|link|iframe|frame|object|embed|audio|source|track|template)$/;
const STILL = { animation: 'none', transition: 'none', pointerEvents: 'none' };

/** Draws the see-through copy of an element that follows the pointer during a native drag. */
export function drawDraggedPicture(tree: Tree): void {
  let chosen: { element: Element; x: number; y: number } | undefined;
  let shown: { host: HTMLElement; x: number; y: number } | undefined;
  let pressedAt = { x: 0, y: 0 };
  const follow = (event: Event): void => {
    const { clientX, clientY } = event as DragEvent;
    if (shown) shown.host.style.translate = `${clientX - shown.x}px ${clientY - shown.y}px`;
  };
  const end = (): void => void (shown?.host.remove(), (shown = chosen = undefined));

  patchMethod(DataTransfer.prototype, 'setDragImage', (_transfer, original, element, x, y) => {
    original(element, x, y);
    chosen = { element, x, y };
  });
  tree.listenOnWindow('mousedown', (event) => {
    const { clientX: x, clientY: y } = event as MouseEvent;
    end();
    pressedAt = { x, y };
  });
  onDefault<DragEvent>(tree, 'dragstart', (event, target) => {
    const { left, top } = target.getBoundingClientRect();
    const { element, x, y } = chosen ?? { element: target, x: pressedAt.x - left, y: pressedAt.y - top };
    const copy = copyOf(element, tree, { left: MOST_ELEMENTS });
    if (!copy) return;
    const { host, root } = showPopOver(target, STYLE);
    root.append(copy);
    Object.assign(copy.style, {
      position: 'relative',
      inset: '0',
      margin: '0',
      translate: 'none',
      transform: 'none',
    });
    if (copy.style.display === 'inline') copy.style.display = 'block';
    shown = { host, x, y };
    follow(event);
  });
  for (const type of ['dragenter', 'dragover']) tree.listenOnWindow(type, follow);
  for (const type of ['drop', 'dragend', 'mouseup']) tree.listenOnWindow(type, end);
}

/** A look-alike with its styles written out, since the page's own do not reach it. */
function copyOf(element: Element, tree: Tree, budget: { left: number }): HTMLElement | undefined {
  if (NOT_COPIED.test(element.localName) || budget.left-- <= 0) return undefined;
  const copy = shellOf(element);
  originalOf.set(copy, element);
  copyStyles(getComputedStyle(element), copy);
  const slotted = element instanceof HTMLSlotElement ? element.assignedNodes({ flatten: true }) : undefined;
  const children = [...(slotted ?? (tree.shadowRootOf(element) ?? element).childNodes)].map((child) =>
    child instanceof Element ? copyOf(child, tree, budget) : child.cloneNode(),
  );
  const [before, after] = ['::before', '::after'].map((pseudo) => {
    const styles = getComputedStyle(element, pseudo);
    if (/^(none|normal|)$/.test(styles.content)) return undefined;
    const textContent = /^"(.*)"$/s.exec(styles.content)?.[1] ?? '';
    return copyStyles(styles, Object.assign(document.createElement('span'), { textContent }));
  });
  copy.append(...[before, ...children, after].filter((node) => node !== undefined));
  return copy;
}

function shellOf(element: Element): HTMLElement {
  if (element instanceof HTMLCanvasElement || element instanceof HTMLVideoElement) {
    const { width, height } =
      element instanceof HTMLVideoElement
        ? { width: element.videoWidth, height: element.videoHeight }
        : element;
    const canvas = Object.assign(document.createElement('canvas'), { width, height });
    if (width * height > 0) canvas.getContext('2d')?.drawImage(element, 0, 0);
    return canvas;
  }
  // Copying a custom element would run the page's code.
  const isPlain =
    element instanceof SVGElement ||
    element.matches('img, input, textarea, select, option, br, progress, meter');
  const copy = isPlain ? (element.cloneNode() as HTMLElement) : document.createElement('div');
  for (const name of copy.getAttributeNames())
    if (/^(on|autofocus$|name$)/.test(name)) copy.removeAttribute(name);
  return copy;
}

function copyStyles(styles: CSSStyleDeclaration, copy: HTMLElement): HTMLElement {
  for (const name of styles) copy.style.setProperty(name, styles.getPropertyValue(name));
  Object.assign(copy.style, STILL);
  return copy;
}
