import type { WrittenQuery } from '../../play/steps/target.js';
import { aimedAt, shortTarget } from '../aim.js';
import { HeldKeys, isCharacter } from '../held-keys.js';
import { NoStep, speedFor, textIn, type Journey } from '../journey.js';
import { looksLikePassword } from '../passwords.js';
import type { Call } from './calls.js';
import { placeOf, takesText } from './elements.js';
import { targetOf } from './selectors.js';
import { takesPassword, type PageElement } from './snapshots.js';

/** Turns the calls that write text and press keys into steps. */
export class Keyboard {
  readonly held = new HeldKeys();
  /** The call whose element has the focus, as far as the calls show. */
  private focused: Call | undefined;
  /** A password that is being written key by key. */
  private secret: { text: string } | undefined;

  constructor(private readonly journey: Journey) {}

  /** Returns false for a call of another kind. */
  convert(call: Call): boolean {
    const { method, params } = call;
    if (method === 'fill') this.fill(call);
    else if (method === 'focus') this.focus(call);
    else if (/^(type|keyboardType|keyboardInsertText)$/.test(method)) this.type(call, textIn(params.text));
    else if (method === 'keyboardUp') this.held.release(textIn(params.key));
    else if (!/^(press|keyboardPress|keyboardDown)$/.test(method)) return false;
    else if (method !== 'keyboardDown' || !this.held.hold(textIn(params.key))) this.press(call);
    return true;
  }

  /** Says that a call has put the focus on its element, or without one that the focus may be anywhere. */
  moveFocus(call?: Call): void {
    this.focused = call;
  }

  /** Passwords are noted even if their call is left out, so that no message shows them. */
  notePassword(call: Call): void {
    const text =
      call.method === 'fill' ? call.params.value : call.method === 'type' ? call.params.text : undefined;
    if (typeof text === 'string' && isOfPassword(call, text)) this.journey.keepSecret(text);
  }

  private fill(call: Call): void {
    const [element, text] = [elementOf(call), textIn(call.params.value)];
    const fields = { into: shortTarget(targetIn(call)), text, speed: speedFor(text) };
    if (text.includes('\t')) throw new NoStep('a typed tab would move the focus');
    this.journey.add(
      element && takesText(element) ? { type: { ...fields, replace: true } } : { fill: fields },
    );
    this.focused = call;
  }

  private type(call: Call, text: string): void {
    if (call.class === 'Page' && this.writesPassword(call, text)) return this.typeSecret(text);
    const speed = speedFor(text);
    if (call.class === 'Page' || !this.focus(call, { text, speed }))
      this.journey.add({ type: speed ? { text, speed } : text });
  }

  private press(call: Call): void {
    if (call.class !== 'Page') this.focus(call);
    const key = this.held.combination(textIn(call.params.key));
    if (isCharacter(key) && this.writesPassword(call, key)) {
      const character = key.replace(/^Shift\+/, '').replace('Space', ' ');
      return this.typeSecret(key.startsWith('Shift+') ? character.toUpperCase() : character);
    }
    this.journey.add({ press: key });
    if (/Tab$|^Escape$/.test(key)) this.focused = undefined;
  }

  private writesPassword(call: Call, text: string): boolean {
    return (
      call.context.snapshots.changesPassword(call.callId) ||
      (this.focused !== undefined && isOfPassword(this.focused, text))
    );
  }

  /** Pieces that follow each other become one step, so that one variable stands for the password. */
  private typeSecret(piece: string): void {
    const { journey, secret } = this;
    const last = journey.steps.at(-1);
    const goesOn = secret !== undefined && last !== undefined && 'type' in last && last.type === secret.text;
    if (goesOn) {
      journey.parts.splice(
        journey.parts.findLastIndex((part) => 'step' in part),
        1,
      );
      journey.secrets.delete(secret.text);
    }
    this.secret = { text: (goesOn ? secret.text : '') + piece };
    journey.keepSecret(this.secret.text);
    journey.add({ type: this.secret.text });
  }

  /**
   * Playwright gives the focus without a click, which would press a button or follow a link. A text field is clicked by
   * a step that can also do the `typing`. Returns true if it does.
   */
  private focus(call: Call, typing: { text: string; speed?: number } = { text: '' }): boolean {
    const [element, before] = [elementOf(call), this.focused];
    const place = placeOf(element);
    const isSame =
      before &&
      (before.params.selector === call.params.selector || (place && place === placeOf(elementOf(before))));
    if (isSame || /^(body|html)$/.test(element?.tag ?? String(call.params.selector))) return false;
    const target = targetIn(call);
    const known = element ?? quotedElementOf(call);
    const isField = known
      ? takesText(known)
      : call.method === 'type' ||
        target.placeholder !== undefined ||
        /^(text|search)box$/.test(target.role ?? '');
    if (isField) this.journey.add({ type: { into: shortTarget(target), ...typing } });
    else if (place) {
      this.journey.add({ waitFor: aimedAt(target) });
      this.journey.add({ eval: `document.querySelector(${JSON.stringify(place)}).focus()` });
    } else throw new NoStep('no step gives that element the focus without a click');
    this.focused = call;
    return isField;
  }
}

export function elementOf({ callId, context }: Call): PageElement | undefined {
  return context.snapshots.targetOf(callId);
}

export function targetIn(call: Call): WrittenQuery {
  const { selector } = call.params;
  return targetOf(selector === undefined ? undefined : textIn(selector), elementOf(call));
}

/** By the snapshot, or else by the element that the log quotes, or else by the locator's words. */
function isOfPassword(call: Call, text: string): boolean {
  const element = elementOf(call);
  if (element && element.tag !== 'label') return takesPassword(element);
  if (call.context.snapshots.changesPassword(call.callId)) return true;
  const quoted = quotedElementOf(call);
  if (quoted?.attributes.type) return takesPassword(quoted);
  return looksLikePassword(
    [String(call.params.selector), ...Object.values(quoted?.attributes ?? {}).map(String)],
    text,
  );
}

/** The log quotes the start of the element, but may leave attributes out. */
function quotedElementOf({ log }: Call): Pick<PageElement, 'tag' | 'attributes'> | undefined {
  const [, tag, rest = ''] =
    /<([\w-]+)([^>]*)/.exec(log.findLast((line) => line.includes('resolved to')) ?? '') ?? [];
  const attributes = [...rest.matchAll(/ ([\w-]+)="([^"]*)"/g)].map(
    ([, name, value]) => [name!, value] as const,
  );
  return tag ? { tag, attributes: Object.fromEntries(attributes) } : undefined;
}
