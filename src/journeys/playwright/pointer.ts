import { statSync } from 'node:fs';
import type { Point } from '../../system/boxes.js';
import { aimedAt, shortTarget } from '../aim.js';
import { NoStep, numberIn, textIn, type Journey } from '../journey.js';
import type { Call } from './calls.js';
import { isScrolled } from './elements.js';
import { elementOf, targetIn, type Keyboard } from './keyboard.js';
import { targetOf } from './selectors.js';

interface ClickParams {
  button?: 'left' | 'middle' | 'right';
  modifiers?: string[];
  clickCount?: number;
}

/** Turns the calls that use the mouse or a finger into steps. */
export class Pointer {
  private at: Point = { x: 0, y: 0 };
  /** Where a button that is still down was pressed, and how often the mouse has moved since. */
  private press: { from: Point; moves: number } | undefined;

  constructor(
    private readonly journey: Journey,
    private readonly keyboard: Keyboard,
  ) {}

  /** Returns false for a call of another kind. */
  convert(call: Call): boolean {
    const { method, params } = call;
    if (params.trial) this.journey.add({ waitFor: aimedAt(targetIn(call)) });
    else if (/^(click|dblclick|tap|hover|check|uncheck)$/.test(method)) this.onElement(call);
    else if (/^(mouse|touchscreenTap)/.test(method)) this.byPosition(call);
    else if (method === 'selectOption') this.select(call);
    else if (method === 'setInputFiles') this.upload(call);
    else if (method === 'dragAndDrop') {
      const [from, to] = [params.source, params.target].map((each) =>
        shortTarget(targetOf(textIn(each), undefined)),
      );
      this.journey.add({ drag: { from: from!, to: to! } });
      if (params.sourcePosition ?? params.targetPosition) this.leaveOutPosition();
    } else return false;
    return true;
  }

  private onElement(call: Call): void {
    const { journey } = this;
    const { method, params, log, point } = call;
    const target = targetIn(call);
    // Playwright does not click a box that is already as it should be.
    if (method.endsWith('check') && !point && !log.some((line) => line.includes('performing click')))
      return journey.add({ expect: aimedAt(target, { checked: method === 'check' }) });
    if (point) this.at = pointOf(point);
    if (this.press && method === 'hover' && point) return void this.press.moves++;
    const element = elementOf(call);
    const isByPoint = params.position && point && element && !isScrolled(element);
    if (isByPoint) journey.add({ waitFor: aimedAt(target) });
    const aim = (fields?: object): ReturnType<typeof aimedAt> | { target: Point } =>
      isByPoint ? { target: this.at, ...fields } : aimedAt(target, fields);
    if (method === 'hover') journey.add({ hover: aim() });
    else if (method === 'tap') journey.add({ tap: aim() });
    else this.click(aim, { ...params, ...(method === 'dblclick' && { clickCount: 2 }) });
    if (params.position && !isByPoint) this.leaveOutPosition();
    // What a click on anything but a field does to the focus is up to the page.
    if (method !== 'hover') this.keyboard.moveFocus(call);
  }

  private click(
    aim: (fields?: object) => ReturnType<typeof aimedAt> | { target: Point },
    { button = 'left', modifiers: own, clickCount = 1 }: ClickParams,
  ): void {
    const fields = {
      button: button === 'left' ? undefined : button,
      modifiers: this.keyboard.held.with(own),
    };
    if (clickCount === 1) return this.journey.add({ click: aim(fields) });
    if (clickCount !== 2 || (fields.button ?? fields.modifiers))
      throw new NoStep('no step makes such a click');
    this.journey.add({ doubleClick: aim() });
  }

  private byPosition({ callId, method, params, context }: Call): void {
    const { journey, press } = this;
    if ('x' in params) this.at = pointOf(params);
    const aim = (fields?: object): { target: Point } => ({ target: this.at, ...fields });
    if (method === 'mouseMove') return press ? void press.moves++ : journey.add({ move: this.at });
    if (method === 'mouseWheel') {
      const top = context.snapshots.scrollTopAt(callId);
      if (params.deltaX || top === undefined) throw new NoStep('no step turns the wheel so');
      return journey.add({ scroll: Math.max(0, Math.round(top + numberIn(params.deltaY))) });
    }
    this.keyboard.moveFocus();
    if (method === 'mouseDown') return void (this.press = { from: this.at, moves: 0 });
    if (method === 'touchscreenTap') return journey.add({ tap: this.at });
    this.press = undefined;
    if (method === 'mouseClick' || press?.moves === 0) return this.click(aim, params);
    if (!press || (params.button ?? 'left') !== 'left') throw new NoStep('no step drags so');
    journey.add({ drag: { from: press.from, to: this.at } });
    if (press.moves > 1) journey.leaveOut('The way that the mouse took', 'a drag goes straight to its end');
  }

  private select(call: Call): void {
    const [first, second] = (call.params.options ?? []) as Array<{ label?: string; valueOrLabel?: string }>;
    const values = ((call.result?.values ?? []) as string[]).map(textIn);
    const option = first && !second ? (first.label ?? first.valueOrLabel ?? values[0]) : values;
    if (option === undefined) throw new NoStep('the trace does not name its option');
    this.journey.add({ select: { from: shortTarget(targetIn(call)), option } });
    this.keyboard.moveFocus(call);
  }

  private upload(call: Call): void {
    const files = ((call.params.localPaths ?? []) as string[]).map(textIn);
    if (files.length === 0) throw new NoStep('the trace does not hold the files');
    const missing = files.find((file) => !isFile(file));
    if (missing !== undefined) throw new NoStep(`there is no file "${missing}" on this machine`);
    this.journey.add({ upload: { to: shortTarget(targetIn(call)), files } });
  }

  private leaveOutPosition(): void {
    this.journey.leaveOut(
      'The position within its element',
      'a step aims at the middle. Give it a point if that matters',
    );
  }
}

function pointOf({ x, y }: { x?: unknown; y?: unknown }): Point {
  return { x: Math.round(numberIn(x)), y: Math.round(numberIn(y)) };
}

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}
