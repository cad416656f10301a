import { lastFrameOf, type Track } from './region-tracker.js';

/** Groups the tracks that have one cause. They must come in the order of their first frames. */
export function byCause(tracks: Track[]): Array<[Track, ...Track[]]> {
  const groups: Array<[Track, ...Track[]]> = [];
  for (const track of tracks) {
    const group = groups.find((each) => each.some((other) => haveOneCause(other, track)));
    if (group) group.push(track);
    else groups.push([track]);
  }
  return groups;
}

/** One changed rule shows in one element again and again, or in several elements of a kind at once. */
function haveOneCause(earlier: Track, later: Track): boolean {
  const [one, other] = [earlier.blamed, later.blamed];
  if (one?.cause.kind !== 'style' || one.label !== other?.label) return false;
  // The items of a list often have one animation, each with a delay of its own.
  const [first, second] = [one, other].map(({ cause }) => {
    const delays = cause.values.map((value) => / after \S+/.exec(value)?.[0] ?? '');
    const shared = delays[0] === delays[1] ? delays[0]! : '';
    return JSON.stringify([cause.property, cause.values.map((value) => value.replace(shared, ''))]);
  });
  return first === second && (one.path === other.path || later.firstFrame <= lastFrameOf(earlier) + 1);
}
