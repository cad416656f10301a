import type { Box, Found, Query, Target } from '../protocol.js';
import { clickPoint, isInView, isVisible, nameOf } from '../inspection/locate.js';
import type { OptionList } from '../browser-ui/option-list.js';
import { groupAround } from './groups.js';
import { isPhrase, isSelector } from './matches.js';

type Visible = Found & { state: 'visible' };

export function describeTarget(element: Element | undefined): Found {
  if (!element) return { state: 'missing' };
  if (!isVisible(element)) return { state: 'hidden', isFileInput: element.matches('input[type=file]') };
  const { x, y, width, height } = element.getBoundingClientRect();
  const field = (element as HTMLLabelElement).control ?? element;
  const hasText = Boolean(
    (field as HTMLInputElement).value ?? ((field as HTMLElement).isContentEditable && field.textContent),
  );
  const found: Visible = {
    state: 'visible',
    box: { x, y, width, height },
    ...clickPoint(element),
    inView: isInView(element),
    hasText,
    group: groupAround(element),
  };
  const [frame] = framesAround(element);
  return frame ? seenThrough(frame, found) : found;
}

/** Converts what was found inside a frame to the coordinates of the top document. */
export function seenThrough(frame: Element, inner: Visible): Visible {
  const outer = frame.getBoundingClientRect();
  const { paddingLeft, paddingTop } = getComputedStyle(frame);
  // A frame may be scaled.
  const scale =
    Math.abs(outer.width - (frame as HTMLElement).offsetWidth) > 1
      ? outer.width / (frame as HTMLElement).offsetWidth
      : 1;
  const place = ({ x, y }: Visible['point']): Visible['point'] => ({
    x: outer.x + (x + frame.clientLeft + parseFloat(paddingLeft)) * scale,
    y: outer.y + (y + frame.clientTop + parseFloat(paddingTop)) * scale,
  });
  const placeBox = (box: Box): Box => ({
    ...place(box),
    width: box.width * scale,
    height: box.height * scale,
  });
  const point = { x: Math.round(place(inner.point).x), y: Math.round(place(inner.point).y) };
  const hit = (frame.getRootNode() as Document).elementFromPoint(point.x, point.y);
  const found: Visible = {
    ...inner,
    box: placeBox(inner.box),
    group: inner.group && placeBox(inner.group),
    point,
    inView: inner.inView && isInView(frame),
    obstacle: inner.obstacle ?? (hit && hit !== frame ? `${nameOf(hit)} covers it` : undefined),
  };
  const [around] = framesAround(frame);
  return around ? seenThrough(around, found) : found;
}

/** The row of an open list of options that matches a target. */
export function rowFor({ rows }: OptionList, target: Target): Element | undefined {
  const { role = 'option', name, css }: Query = isPhrase(target) ? { css: target.selector } : target;
  if (role !== 'option') return undefined;
  const [selector, text] = [css, name ?? target.text];
  const isMeant = (option: HTMLOptionElement): boolean =>
    (option.label || option.value).trim() === text?.trim() ||
    (option.matches('datalist *') && option.value === text) ||
    (selector !== undefined && isSelector(selector) && option.matches(selector));
  return rows.find(([, option]) => isMeant(option))?.[0];
}

/** True if the target looks like a CSS selector but does not parse as one. */
export function isMistypedSelector(target: Target): boolean {
  if (!isPhrase(target))
    return (
      !isSelector(target.css ?? '*') || (target.within !== undefined && isMistypedSelector(target.within))
    );
  const { selector, text } = target;
  const looksLikeOne = /^[#.][a-z_-][\w-]*[:[(]|^[a-z]*\[[\w-]+[~|^$*]?=|^[a-z]+:[a-z-]+\(/i;
  return (
    selector !== undefined && !isSelector(selector) && (text === undefined || looksLikeOne.test(selector))
  );
}

/** The frame elements between an element and the recorded top document. */
export function framesAround(element: Element): Element[] {
  const frame = element.ownerDocument.defaultView?.frameElement;
  return frame ? [frame, ...framesAround(frame)] : [];
}
