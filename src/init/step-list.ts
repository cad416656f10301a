import { join } from 'node:path';
import { basename } from 'node:path/win32';
import { isDeepStrictEqual } from 'node:util';
import type { Mistake } from '../options/fields.js';
import type { ReadStep } from '../play/steps/index.js';
import { readStep } from '../scene/read-steps.js';
import type { Action } from './in-page/actions.js';
import { variablesFor, type Secret } from './secrets.js';
import { escaped, placeOf, unescaped, withTexts } from './written-places.js';

/** A step, or a comment about an action that has no step. */
export type Entry = (Step | { remark: string }) & Lead;

interface Step {
  name: string;
  argument: unknown;
  /** The text field that it clicked or typed in. */
  field?: unknown;
  /** It selected all of a field's text. */
  selectsAll?: boolean;
  secret?: Secret;
}

/** What comes before an entry: a pause in seconds, and the page's outline. */
interface Lead {
  wait?: number;
  before?: string[];
}

/** A step that is ready to be played, with any password filled in. */
export interface Playable extends Required<Pick<Lead, 'wait'>>, Pick<Lead, 'before'> {
  entry: number;
  step: ReadStep;
  lacksSecret: boolean;
}

type ActionOf<Kind> = Extract<Action, { kind: Kind }>;
type Typed = { into?: unknown; text: string; replace?: boolean };
/** A `type` step in the making. */
type Typing = Lead & Pick<Step, 'field'> & { typed: Typed };

const MISSED = new Map(
  Object.entries({
    dialog:
      'A dialog was cancelled or filled in here, but a recording always presses OK. Change the steps if that matters.',
    wheel: 'The wheel moved something that does not scroll, such as a map, which is not written down.',
    history: 'The Back or Forward button is not written down. Add a goto step here.',
    picker:
      "A value was chosen in the browser's own picker, which is not written down. Type the value instead.",
    keys: 'Keys were pressed outside any field, in a page that asks for a password, so they are not written down.',
    site: 'The page did not load, or left for another site, where nothing is written down. Add those steps by hand.',
    frame: 'What was done in a frame of another site is not written down. Add those steps by hand.',
  }),
);
/** A pause of `least` seconds or more becomes a `wait`, shortened because people pause to find what to do next. */
const WAITS = [
  { least: 2, wait: 1 },
  { least: 0.8, wait: 0.5 },
];

/** Turns a user's actions into steps. They come from an untrusted page, so their values are used only as text. */
export class StepList {
  readonly entries: Entry[] = [];
  private readonly clickName: string;
  private last: Action | undefined;

  constructor(private readonly hasTouch: boolean) {
    this.clickName = hasTouch ? 'tap' : 'click';
  }

  add(action: Action): void {
    const pause = this.last && this.entries.length > 0 ? action.at - this.last.at : 0;
    const made = this.entryFor(action, pause);
    this.last = action;
    if (!made) return;
    const before = Array.isArray(action.before) ? action.before.map(String) : undefined;
    const entry = { wait: WAITS.find(({ least }) => pause >= least)?.wait, before, ...made };
    // Drop a step that a scene would refuse, such as a key press that scenes have no name for.
    const mistakes: Mistake[] = [];
    if ('name' in entry) readStep({ [entry.name]: entry.argument }, [], mistakes);
    if (mistakes.length === 0) this.entries.push(entry);
    this.nameSecrets();
  }

  /** The environment variables that the steps use, each with what was typed. */
  get secrets(): Map<string, string | undefined> {
    const secrets = this.secretSteps().map(({ secret }) => secret!);
    return new Map(variablesFor(secrets).map((name, index) => [name, secrets[index]!.value]));
  }

  /** Files to upload are looked for in `folder`. */
  playable(folder = ''): Playable[] {
    return this.entries.flatMap((each, entry) => {
      if (!('name' in each)) return [];
      const { name, argument, secret, wait = 0, before } = each;
      const step = readStep({ [name]: withTexts(argument, unescaped) }, [], [])!;
      if (secret) step.given.text = secret.value ?? '';
      if (name === 'upload' && folder)
        step.given.files = (step.given.files as string[]).map((file) => join(folder, file));
      return [{ entry, step, wait, before, lacksSecret: secret !== undefined && secret.value === undefined }];
    });
  }

  /** Called when the user reloads the tab, which opens `path` again. */
  restartAt(path: string): void {
    if (this.entries.length > 0) this.entries.push({ name: 'goto', argument: escaped(path) });
    this.last = undefined;
  }

  /** Removes an entry, and returns it if the page is then no longer where the scene ends. */
  remove(index: number, onlyItsWait = false): Entry | undefined {
    const entry = this.entries[index];
    if (!entry || onlyItsWait) return void delete entry?.wait;
    this.entries.splice(index, 1);
    this.last = undefined;
    this.nameSecrets();
    return entry;
  }

  /** May remove earlier entries to replace them, as when two clicks become a double click. */
  private entryFor(action: Action, pause: number): Entry | undefined {
    switch (action.kind) {
      case 'click':
        return this.click(action);
      case 'doubleClick':
      case 'tripleClick':
        return this.clicks(action);
      case 'hover':
        return this.hasTouch ? undefined : { name: 'hover', argument: placeOf(action.on) };
      case 'drag': {
        const argument = { from: placeOf(action.from), to: placeOf(action.to) };
        return { name: this.hasTouch ? 'swipe' : 'drag', argument };
      }
      case 'text': {
        const goesOn = this.last?.kind === 'text' || this.last?.kind === 'press';
        const typing = (goesOn && this.takeTyping()) || this.startTyping(action);
        return this.typing(typing, unescaped(typing.typed.text) + action.text);
      }
      case 'secret':
        return this.secret(action);
      case 'press':
        return this.press(action);
      case 'select':
        return this.select(action);
      case 'upload':
        return this.upload(action);
      case 'scroll':
        return this.scroll(action, pause);
      case 'missed':
        return this.remark(action);
    }
  }

  private click({ on, field, button: number, modifiers }: ActionOf<'click'>): Entry {
    const button = [undefined, 'middle', 'right'][number];
    const extras = { ...(button && { button }), ...(modifiers.length > 0 && { modifiers }) };
    if (this.hasTouch || Object.keys(extras).length === 0)
      return { name: this.clickName, argument: placeOf(on), field: field && placeOf(field) };
    return { name: this.clickName, argument: { target: placeOf(on), ...extras } };
  }

  private clicks({ kind, point, selectsAll }: ActionOf<'doubleClick' | 'tripleClick'>): Entry | undefined {
    const second = this.takeLast(this.clickName);
    const first = second && this.takeLast(kind === 'doubleClick' ? this.clickName : 'doubleClick');
    if (first && !Object.hasOwn(Object(first.argument) as object, 'target'))
      return { ...first, name: kind, argument: point ? placeOf(point) : first.argument, selectsAll };
    this.entries.push(...[first, second].filter((each) => each !== undefined));
    return undefined;
  }

  private press({ keys, selectsAll, fieldText }: ActionOf<'press'>): Entry | undefined {
    const last = this.entries.at(-1);
    if (keys.join() === 'Backspace' && last && 'name' in last) {
      if (last.selectsAll) return this.typing(this.startTyping({}), '');
      const text = last.name === 'type' && !last.secret ? unescaped(typedBy(last).text) : '';
      // If the page has refused or changed what was typed, Backspace deletes something else than the last key.
      if (text !== '' && (fieldText ?? text).includes(text.trim()))
        return this.typing(this.takeTyping()!, withoutLastCharacter(text));
    }
    return { name: 'press', argument: escaped(keys.join('+')), selectsAll };
  }

  private secret(action: ActionOf<'secret'>): Entry {
    const [last, value] = [
      this.entries.at(-1),
      action.value === undefined ? undefined : String(action.value),
    ];
    const secret = { field: JSON.stringify(action.field), value };
    if (this.last?.kind === 'secret' && last && 'name' in last && last.secret?.field === secret.field)
      return { ...this.takeLast('type')!, secret };
    const { typed, ...lead } = this.startTyping(action);
    return {
      ...lead,
      name: 'type',
      argument: { ...typed, ...(action.hadText && { replace: true }) },
      secret,
    };
  }

  private select(action: ActionOf<'select'>): Entry {
    const from = placeOf(action.from);
    // Arrow keys select each option on the way, so keep only the last.
    const goesOn = this.last?.kind === 'select' && isDeepStrictEqual(placeOf(this.last.from), from);
    const before = goesOn ? this.takeLast('select') : undefined;
    return { ...before, name: 'select', argument: { from, option: withTexts(action.option, escaped) } };
  }

  private upload(action: ActionOf<'upload'>): Entry {
    // Replace the click that opened the file chooser.
    const before =
      this.last?.kind === 'click' && !action.isDropped ? this.takeLast(this.clickName) : undefined;
    const isNamed =
      before && !['x', 'target'].some((key) => Object.hasOwn(Object(before.argument) as object, key));
    const to = isNamed ? before.argument : placeOf(action.to);
    const files = action.files.map((name) => escaped(basename(name)));
    return { ...before, name: 'upload', argument: { to, files } };
  }

  private scroll({ to, within }: ActionOf<'scroll'>, pause: number): Entry {
    const goesOn =
      pause < WAITS[0]!.least && this.last?.kind === 'scroll' && isDeepStrictEqual(this.last.within, within);
    const before = goesOn ? this.takeLast('scroll') : undefined;
    const goal = typeof to === 'object' ? placeOf(to) : to === 'bottom' ? 'bottom' : Number(to) || 'top';
    return { ...before, name: 'scroll', argument: within ? { to: goal, within: placeOf(within) } : goal };
  }

  private remark({ what }: ActionOf<'missed'>): Entry | undefined {
    const [remark, last] = [MISSED.get(what), this.entries.at(-1)];
    const isRepeat = last && 'remark' in last && last.remark === remark;
    return remark && !isRepeat ? { remark, wait: undefined } : undefined;
  }

  /** Takes back the steps that only put the caret in the field or selected its text, because `type` does that itself. */
  private startTyping({ field, followsClick }: Pick<ActionOf<'text'>, 'field' | 'followsClick'>): Typing {
    const takeIf = (isWanted: (step: Step) => unknown): (Step & Lead) | undefined => {
      const last = this.entries.at(-1);
      return last && 'name' in last && isWanted(last) ? this.takeLast(last.name) : undefined;
    };
    const selecting = takeIf((step) => step.selectsAll && (step.name === 'press' || step.field));
    const isAimed = (step: Step): unknown =>
      step.name === this.clickName && (selecting ? step.field : followsClick);
    const click = selecting?.field ? selecting : takeIf(isAimed);
    const [first, into] = [click ?? selecting, click?.field ?? click?.argument];
    return {
      ...(first && { wait: first.wait, before: first.before }),
      field: field ? placeOf(field) : into,
      typed: { ...(into !== undefined && { into }), text: '', ...(selecting && { replace: true }) },
    };
  }

  private typing({ typed, ...lead }: Typing, text: string): Entry | undefined {
    const { into, replace } = typed;
    if (text !== '' || replace)
      return { ...lead, name: 'type', argument: shortest({ ...typed, text: escaped(text) }) };
    return into === undefined ? undefined : { ...lead, name: this.clickName, argument: into };
  }

  /** Removes and returns the last step, if it typed something other than a password. */
  private takeTyping(): Typing | undefined {
    const last = this.entries.at(-1);
    const step = last && 'name' in last && !last.secret ? this.takeLast('type') : undefined;
    return step && { wait: step.wait, before: step.before, field: step.field, typed: typedBy(step) };
  }

  private takeLast(name: string): (Step & Lead) | undefined {
    const last = this.entries.at(-1);
    return last && 'name' in last && last.name === name ? (this.entries.pop() as typeof last) : undefined;
  }

  private secretSteps(): Step[] {
    return this.entries.flatMap((entry) =>
      'name' in entry && entry.secret && entry.secret.value !== '' ? [entry] : [],
    );
  }

  /** A later step can change which variable an earlier one uses. */
  private nameSecrets(): void {
    const steps = this.secretSteps();
    const names = variablesFor(steps.map(({ secret }) => secret!));
    for (const step of this.entries) {
      if (!('name' in step) || !step.secret) continue;
      const name = names[steps.indexOf(step)];
      step.argument = shortest({ ...typedBy(step), text: name ? `\${${name}}` : '' });
    }
  }
}

function typedBy({ argument }: Step): Typed {
  return typeof argument === 'string' ? { text: argument } : (argument as Typed);
}

function shortest(typed: Typed): Typed | string {
  return Object.keys(typed).length === 1 ? typed.text : typed;
}

function withoutLastCharacter(text: string): string {
  return text.slice(0, [...new Intl.Segmenter().segment(text)].at(-1)?.index);
}
