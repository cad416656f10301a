import { basename } from 'node:path/win32';
import type { Mistake } from '../options/fields.js';
import { readStep } from '../scene/read-steps.js';
import { phraseOf } from '../play/steps/target.js';
import type { Action, Where } from './in-page/actions.js';

/** A step, or a comment about an action that has no step. `wait` is the pause before it, in seconds. */
export type Entry = { wait?: number } & ({ name: string; argument: unknown } | { remark: string });

type ActionOf<Kind> = Extract<Action, { kind: Kind }>;
type Typed = { into?: unknown; text: string };

const MISSED = new Map(
  Object.entries({
    dialog:
      'A dialog was cancelled or filled in here, but a recording always presses OK. Change the steps if that matters.',
    wheel: 'The wheel moved something that does not scroll, such as a map, which is not written down.',
    history: 'The Back or Forward button is not written down. Add a goto step here.',
    picker:
      "A value was chosen in the browser's own picker, which is not written down. Type the value instead.",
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
  /** For each password field, the environment variable that the scene uses for it. */
  readonly secrets = new Map<string, string>();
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
    const entry = { wait: WAITS.find(({ least }) => pause >= least)?.wait, ...made };
    // Drop a step that a scene would refuse, such as a key press that scenes have no name for.
    const mistakes: Mistake[] = [];
    if ('name' in entry) readStep({ [entry.name]: entry.argument }, [], mistakes);
    if (mistakes.length === 0) this.entries.push(entry);
  }

  /** Called when the user reloads the tab, which opens `path` again. */
  restartAt(path: string): void {
    if (this.entries.length > 0) this.entries.push({ name: 'goto', argument: escaped(path) });
    this.last = undefined;
  }

  removeLast(): void {
    this.entries.pop();
    this.last = undefined;
  }

  /** May remove earlier entries to replace them, as when two clicks become a double click. */
  private entryFor(action: Action, pause: number): Entry | undefined {
    switch (action.kind) {
      case 'click':
        return this.click(action);
      case 'doubleClick':
        return this.doubleClick();
      case 'hover':
        return this.hasTouch ? undefined : { name: 'hover', argument: placeOf(action.on) };
      case 'drag': {
        const argument = { from: placeOf(action.from), to: placeOf(action.to) };
        return { name: this.hasTouch ? 'swipe' : 'drag', argument };
      }
      case 'text': {
        const before =
          this.last?.kind === 'text' || this.last?.kind === 'press' ? this.takeTyping() : undefined;
        return this.typing(before, action.followsClick, (text) => escaped(unescaped(text) + action.text));
      }
      case 'secret':
        return this.typing(undefined, action.followsClick, () => `\${${this.nameOfSecret(action.field)}}`);
      case 'press':
        return this.press(action);
      case 'select':
        return this.select(action);
      case 'upload':
        return this.upload(action);
      case 'scroll':
        return this.scroll(action, pause);
      case 'missed':
        return this.remark(action, pause);
    }
  }

  private click({ on, button: number, modifiers }: ActionOf<'click'>): Entry {
    const button = [undefined, 'middle', 'right'][number];
    const extras = { ...(button && { button }), ...(modifiers.length > 0 && { modifiers }) };
    const isPlain = this.hasTouch || Object.keys(extras).length === 0;
    return { name: this.clickName, argument: isPlain ? placeOf(on) : { target: placeOf(on), ...extras } };
  }

  private doubleClick(): Entry | undefined {
    const [second, first] = [this.takeLast(this.clickName), this.takeLast(this.clickName)];
    const isPlain = first && !Object.hasOwn(Object(first.argument) as object, 'target');
    if (isPlain) return { ...first, name: 'doubleClick' };
    this.entries.push(...[first, second].filter((each) => each !== undefined));
    return undefined;
  }

  private press({ keys }: ActionOf<'press'>): Entry | undefined {
    const before = keys.join() === 'Backspace' ? this.takeTyping() : undefined;
    if (!before) return { name: 'press', argument: escaped(keys.join('+')) };
    return this.typing(before, false, (text) => escaped(withoutLastCharacter(unescaped(text))));
  }

  private select(action: ActionOf<'select'>): Entry {
    const from = placeOf(action.from);
    // Arrow keys select each option on the way, so keep only the last.
    const goesOn = this.last?.kind === 'select' && placeOf(this.last.from) === from;
    const before = goesOn ? this.takeLast('select') : undefined;
    return { ...before, name: 'select', argument: { from, option: escaped(action.option) } };
  }

  private upload(action: ActionOf<'upload'>): Entry {
    // Replace the click that opened the file chooser.
    const before =
      this.last?.kind === 'click' && !action.isDropped ? this.takeLast(this.clickName) : undefined;
    const to = typeof before?.argument === 'string' ? before.argument : placeOf(action.to);
    const files = action.files.map((name) => escaped(basename(name)));
    return { ...before, name: 'upload', argument: { to, files } };
  }

  private scroll({ to }: ActionOf<'scroll'>, pause: number): Entry {
    if (typeof to === 'object') return { name: 'scroll', argument: placeOf(to) };
    const goesOn =
      pause < WAITS[0]!.least && this.last?.kind === 'scroll' && typeof this.last.to !== 'object';
    const before = goesOn ? this.takeLast('scroll') : undefined;
    return { ...before, name: 'scroll', argument: to === 'bottom' ? 'bottom' : Number(to) || 'top' };
  }

  private remark({ what }: ActionOf<'missed'>, pause: number): Entry | undefined {
    // A history move right after an action came from a link or a script, and not from the Back button.
    if (what === 'history' && pause < WAITS[1]!.least) return undefined;
    const [remark, last] = [MISSED.get(what), this.entries.at(-1)];
    const isRepeat = last && 'remark' in last && last.remark === remark;
    return remark && !isRepeat ? { remark, wait: undefined } : undefined;
  }

  private typing(
    before: (Entry & { argument: unknown }) | undefined,
    followsClick: boolean | undefined,
    edit: (text: string) => string,
  ): Entry | undefined {
    const click = followsClick ? this.takeLast(this.clickName) : undefined;
    const field = click && this.last?.kind === 'click' && this.last.field && placeOf(this.last.field);
    const { into = field || click?.argument, text: old = '' } = (
      typeof before?.argument === 'string' ? { text: before.argument } : (before?.argument ?? {})
    ) as Partial<Typed>;
    const [text, earlier] = [edit(old), before ?? click];
    if (text === '')
      return into === undefined ? undefined : { ...earlier, name: this.clickName, argument: into };
    return { ...earlier, name: 'type', argument: into === undefined ? text : { into, text } };
  }

  /** Removes and returns the last step, if it typed something other than a password. */
  private takeTyping(): (Entry & { argument: unknown }) | undefined {
    const last = this.entries.at(-1);
    const text = last && 'name' in last ? ((last.argument as Typed).text ?? last.argument) : undefined;
    return /^\$\{\w+\}$/.test(String(text)) ? undefined : this.takeLast('type');
  }

  private takeLast(name: string): (Entry & { argument: unknown }) | undefined {
    const last = this.entries.at(-1);
    return last && 'name' in last && last.name === name ? (this.entries.pop() as typeof last) : undefined;
  }

  private nameOfSecret(field: string): string {
    if (!this.secrets.has(field))
      this.secrets.set(field, this.secrets.size === 0 ? 'PASSWORD' : `PASSWORD_${this.secrets.size + 1}`);
    return this.secrets.get(field)!;
  }
}

function placeOf(where: Where): string | { x: number; y: number } {
  if ('x' in where) return { x: Number(where.x), y: Number(where.y) };
  if ('css' in where)
    return escaped(
      /^[#.[]|[#.[:]/.test(where.css) && readsAsWritten(where.css) ? where.css : `css=${where.css}`,
    );
  const isKeyword = /^(top|bottom|\d+px)$/.test(where.text);
  return escaped(
    readsAsWritten(where.text) && !isKeyword && !/^[#.[*]/.test(where.text)
      ? where.text
      : `text=${where.text}`,
  );
}

function readsAsWritten(text: string): boolean {
  try {
    return phraseOf(text).selector === text;
  } catch {
    return false;
  }
}

/** Escapes `${NAME}`, so that text from a page cannot make the scene read an environment variable. */
export function escaped(text: string): string {
  return String(text).replace(/\$\{[A-Za-z_]\w*\}/g, '$$$&');
}

function unescaped(text: string): string {
  return text.replace(/\$(\$\{[A-Za-z_]\w*\})/g, '$1');
}

function withoutLastCharacter(text: string): string {
  return text.slice(0, [...new Intl.Segmenter().segment(text)].at(-1)?.index);
}
