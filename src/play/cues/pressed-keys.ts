const SHOWN_SECONDS = 1.2;
const FADE_SECONDS = 0.2;
/** A key that comes later than this starts a new row. */
const ROW_SECONDS = 0.7;
const MOST_GROUPS = 4;
const MOST_CHARACTERS = 24;

const LABELS = new Map(
  Object.entries({
    ...{ Control: 'Ctrl', Meta: '⌘', Escape: 'Esc', ' ': 'Space', PageUp: 'Page Up', PageDown: 'Page Down' },
    ...{ ArrowUp: '↑', ArrowDown: '↓', ArrowLeft: '←', ArrowRight: '→' },
  }),
);

/** One press or chord, or a run of typed characters. */
export interface KeyGroup {
  caps: string[];
  /** How often in a row it was pressed. */
  count: number;
  typed?: string[];
}

/** The latest key presses. They all fade out together, a while after the last. */
export class PressedKeys {
  groups: KeyGroup[] = [];
  private idleSeconds = 0;

  constructor(readonly showsTyping: boolean) {}

  get opacity(): number {
    return Math.min(1, (SHOWN_SECONDS - this.idleSeconds) / FADE_SECONDS);
  }

  press(keys: string[]): void {
    const caps = keys.map((key) => LABELS.get(key) ?? (/^[a-z]$/.test(key) ? key.toUpperCase() : key));
    const last = this.groups.at(-1);
    const isRepeat = last !== undefined && !last.typed && last.caps.join('\n') === caps.join('\n');
    this.show({ caps, count: isRepeat ? last.count + 1 : 1 }, isRepeat);
  }

  type(character: string): void {
    const before = this.groups.at(-1)?.typed;
    const typed = [...(before ?? []), character].slice(-MOST_CHARACTERS);
    this.show({ caps: [typed.join('').trim() || 'Space'], count: 1, typed }, before !== undefined);
  }

  pass(seconds: number): void {
    this.idleSeconds += seconds;
    if (this.opacity < 1e-6) this.groups = [];
  }

  private show(group: KeyGroup, replacesLast: boolean): void {
    const kept = this.idleSeconds > ROW_SECONDS ? [] : this.groups.slice(0, replacesLast ? -1 : undefined);
    this.groups = [...kept, group].slice(-MOST_GROUPS);
    this.idleSeconds = 0;
  }
}
