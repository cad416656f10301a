/** A scheduled change of an audio parameter. Times are in seconds, and a ramp's `time` is its end. */
export type Change =
  | { kind: 'set' | 'linear' | 'exponential'; time: number; value: number }
  | { kind: 'target'; time: number; value: number; timeConstant: number }
  | { kind: 'curve'; time: number; values: number[]; duration: number };

type ValueAtTime = (time: number) => number;

/** The value of an audio parameter over time, as Web Audio defines it. It touches no global. */
export class Automation {
  private changes: Change[] = [];

  constructor(private readonly initial: number) {}

  add(change: Change, now: number): void {
    this.forgetPast(now);
    if (isRamp(change) && !this.changes.some(({ time }) => time <= change.time))
      this.changes.unshift({ kind: 'set', time: Math.min(now, change.time), value: this.initial });
    this.changes.splice(this.changes.findLastIndex(({ time }) => time <= change.time) + 1, 0, change);
  }

  cancelFrom(time: number): void {
    this.changes = this.changes.filter((change) => change.time < time);
  }

  holdFrom(time: number): void {
    const value = this.valueAt(time);
    const next = this.changes.find((change) => change.time > time);
    const kind = next?.kind === 'linear' || next?.kind === 'exponential' ? next.kind : 'set';
    this.changes = [...this.changes.filter((change) => change.time <= time), { kind, time, value }];
  }

  valueAt(time: number, changes = this.changes): number {
    let current: ValueAtTime = () => this.initial;
    let since = 0;
    for (const change of changes) {
      if (time < change.time) {
        if (!isRamp(change) || time < since) break;
        return ramp(change, current(since), (time - since) / (change.time - since));
      }
      current = valuesAfter(change, current(change.time));
      since = change.time + (change.kind === 'curve' ? change.duration : 0);
    }
    return current(time);
  }

  /** Collapses past changes into one, because a page may add a change in every frame. */
  private forgetPast(now: number): void {
    const index = this.changes.findLastIndex(({ time }) => time <= now);
    if (index < 2) return;
    const { time } = this.changes[index]!;
    const before = this.changes.slice(0, index).filter((change) => change.time <= time);
    this.changes.splice(0, index, { kind: 'set', time, value: this.valueAt(time, before) });
  }
}

function isRamp(change: Change): change is Change & { value: number } {
  return change.kind === 'linear' || change.kind === 'exponential';
}

function ramp({ kind, value: to }: Change & { value: number }, from: number, share: number): number {
  if (kind === 'linear') return from + (to - from) * share;
  return from * to > 0 ? from * (to / from) ** share : from;
}

/** The values from a change on, until the next. */
function valuesAfter(change: Change, from: number): ValueAtTime {
  if (change.kind === 'curve') {
    const { values, duration } = change;
    return (time) => {
      const place = Math.min(1, (time - change.time) / duration) * (values.length - 1);
      const before = values[Math.floor(place)]!;
      return before + (values[Math.ceil(place)]! - before) * (place % 1);
    };
  }
  const { value } = change;
  if (change.kind !== 'target' || change.timeConstant === 0) return () => value;
  return (time) => value + (from - value) * Math.exp((change.time - time) / change.timeConstant);
}
