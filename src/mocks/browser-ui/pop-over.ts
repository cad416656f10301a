// What a browser shows in a window of its own is never captured, and can hang it. These draw it in the page instead.

export interface PopOver {
  host: HTMLElement;
  /** Closed, so that the page's styles and scripts do not reach what is in it. */
  root: ShadowRoot;
}

/** For each element that is drawn here, the page's element whose text it shows, so that `redact` covers both. */
export const originalOf = new WeakMap<Element, Element>();

/** An empty box above all of the page. Remove its host to close it. */
export function showPopOver(near: Element, style: string): PopOver {
  const host = Object.assign(document.createElement('span'), { popover: 'manual' });
  const root = host.attachShadow({ mode: 'closed' });
  // Append inside any enclosing dialog, because everything outside a modal one is inert.
  (near.closest('dialog') ?? document.documentElement).append(host);
  host.style.cssText = `all: initial; display: block; position: fixed; box-sizing: border-box; ${style}`;
  host.showPopover();
  return { host, root };
}

/** Places a box below a field, or above it if there is more room there. */
export function placeBy(host: HTMLElement, { left, top, bottom }: DOMRect, gap = 0): void {
  const height = host.offsetHeight + gap;
  const isAbove = bottom + height > innerHeight && top > innerHeight - bottom;
  const room = Math.max(isAbove ? top : innerHeight - bottom, Math.min(60, innerHeight));
  const shown = Math.min(height, room);
  Object.assign(host.style, {
    maxHeight: `${room}px`,
    top: `${Math.max(0, Math.min(isAbove ? top - shown : bottom + gap, innerHeight - shown))}px`,
    left: `${Math.max(0, Math.min(left, innerWidth - host.offsetWidth))}px`,
  });
}
