import type { Track } from './region-tracker.js';

/** Groups the tracks that have one cause: a changed rule shows in one element again and again, or in several of a kind. */
export function byCause(tracks: Track[]): Array<[Track, ...Track[]]> {
  const groups = new Map<unknown, [Track, ...Track[]]>();
  for (const track of tracks) {
    const key = ruleOf(track) ?? track;
    const group = groups.get(key);
    if (group) group.push(track);
    else groups.set(key, [track]);
  }
  return [...groups.values()];
}

function ruleOf({ blamed }: Track): string | undefined {
  if (blamed?.cause.kind !== 'style') return undefined;
  const { property, values } = blamed.cause;
  // The items of a list often have one animation, each with a delay of its own.
  const [delay, otherDelay] = values.map((value) => / after \S+/.exec(value)?.[0] ?? '');
  const shared = delay === otherDelay ? delay! : '';
  return JSON.stringify([blamed.label, property, values.map((value) => value.replace(shared, ''))]);
}
