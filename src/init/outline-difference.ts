import { diffArrays } from 'diff';

/** Such text depends on how long the user took. */
const AGE = /\b(just now|(\d+|an?|a few|less than a) ?[a-z]+ ago)\b/gi;

/** A place where two outlines of a page differ. */
export interface Gap {
  /** The lines that only the user's page has. */
  missing: string[];
  /** The lines that only the replay has. */
  extra: string[];
}

/** What differs between two replays of one scene, and so says nothing about its steps. */
export interface Noise {
  lines: Set<string>;
  isShuffled: boolean;
}

export const NO_NOISE: Noise = { lines: new Set(), isShuffled: false };

export function gapsBetween(user: string[], replay: string[], noise = NO_NOISE): Gap[] {
  const [wanted, got] = [user, replay].map((lines) => {
    const ageless = lines.map((line) => line.replace(AGE, '… ago'));
    return noise.isShuffled ? ageless.sort() : ageless;
  });
  const gaps: Gap[] = [{ missing: [], extra: [] }];
  for (const { added, removed, value } of diffArrays(wanted!, got!)) {
    if (added || removed) gaps.at(-1)![added ? 'extra' : 'missing'].push(...value);
    else if (!noise.isShuffled) gaps.push({ missing: [], extra: [] });
  }
  // A line that is noise stands for one of the user's.
  const isNoise = ({ missing, extra }: Gap): boolean =>
    missing.length <= extra.length && extra.every((line) => noise.lines.has(line));
  return gaps.filter((gap) => !isNoise(gap));
}

/** `others` are outlines of the same moment in the scene, with another date, seed or wait. */
export function noiseIn(outline: string[], others: string[][]): Noise {
  const [own, sets] = [new Set(outline), others.map((other) => new Set(other))];
  const isShuffled = others.some((other, index) => {
    const [one, two] = [
      outline.filter((line) => sets[index]!.has(line)),
      other.filter((line) => own.has(line)),
    ];
    return one.length === two.length && one.some((line, at) => line !== two[at]);
  });
  return { lines: new Set(outline.filter((line) => sets.some((set) => !set.has(line)))), isShuffled };
}

/** True if one field has two values. */
export function isOfField({ missing, extra }: Gap): boolean {
  const nameOf = (line: string): string | undefined => /^\[.*?\] /.exec(line)?.[0];
  return missing.some((line) => nameOf(line) && extra.some((other) => nameOf(other) === nameOf(line)));
}

export function describeGaps(gaps: Gap[]): string {
  const [missing, extra] = (['missing', 'extra'] as const).map((side) => gaps.flatMap((gap) => gap[side]));
  const quoted = (lines: string[]): string =>
    lines
      .slice(0, 3)
      .map((line) => JSON.stringify(line))
      .join(', ') + (lines.length > 3 ? ' and more' : '');
  if (missing!.length === 0) return `The replay also shows ${quoted(extra!)}.`;
  if (extra!.length === 0) return `The replay lacks ${quoted(missing!)}.`;
  const isMoved = String(missing!.toSorted()) === String(extra!.toSorted());
  return isMoved
    ? `The replay has ${quoted(extra!)} in another place.`
    : `Your page showed ${quoted(missing!)}, and the replay shows ${quoted(extra!)}.`;
}
