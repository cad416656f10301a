const MODIFIER = /^(Control|Alt|Shift|Meta|ControlOrMeta)(Left|Right)?$/;
const PUNCTUATION = new Map(
  Object.entries({
    ...{ Backquote: '`', Minus: '-', Equal: '=', Backslash: '\\', BracketLeft: '[', BracketRight: ']' },
    ...{
      Semicolon: ';',
      Quote: "'",
      Comma: ',',
      Period: '.',
      Slash: '/',
      NumpadEnter: 'Enter',
      ' ': 'Space',
    },
  }),
);

/** Other tools press and release a modifier by itself, where a scene names it with the key or the click. */
export class HeldKeys {
  private readonly held = new Set<string>();

  /** Returns false for any key but a modifier. */
  hold(key: string): boolean {
    const name = MODIFIER.exec(key)?.[1];
    if (name) this.held.add(name);
    return name !== undefined;
  }

  release(key: string): void {
    this.held.delete(MODIFIER.exec(key)?.[1] ?? '');
  }

  /** The modifiers of a click. */
  with(own: string[] = []): Array<'Control'> | undefined {
    const all = [...new Set([...this.held, ...own])];
    return all.length > 0 ? (all as Array<'Control'>) : undefined;
  }

  /** `Shift+KeyA` as a `press` step has it. */
  combination(written: string): string {
    const keys = written.split(/(?<=.)\+(?=.)/);
    const key = keys.pop()!;
    const named = PUNCTUATION.get(key) ?? /^(?:Key|Digit|Numpad)(\w)$/.exec(key)?.[1]?.toLowerCase() ?? key;
    return [...(this.with(keys) ?? []), named].join('+');
  }
}

/** Whether it is a key that writes a character. */
export function isCharacter(combination: string): boolean {
  return /^(Shift\+)?(.|Space)$/su.test(combination);
}
