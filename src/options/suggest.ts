/** What other tools call our options and steps. */
const OTHER_WORDS: Record<string, string[]> = {
  input: ['url', 'page', 'src', 'baseurl'],
  output: ['out', 'outfile', 'file'],
  size: ['viewport', 'resolution', 'windowsize'],
  fps: ['framerate', 'rate'],
  scale: ['devicescalefactor', 'dpr', 'pixelratio'],
  duration: ['length', 'seconds', 'time'],
  locale: ['lang', 'language'],
  device: ['mobile', 'emulate'],
  steps: ['actions', 'script'],
  wait: ['sleep', 'pause', 'delay', 'waitfortimeout'],
  waitFor: ['waitforselector'],
  expect: ['assert', 'verify', 'should'],
  type: ['input', 'enter', 'write'],
  press: ['key', 'keypress', 'hotkey'],
  goto: ['navigate', 'visit', 'open', 'url'],
  eval: ['evaluate', 'javascript', 'js'],
  doubleClick: ['dblclick'],
  select: ['selectoption'],
  upload: ['setinputfiles', 'attach'],
  scroll: ['scrollto', 'wheel'],
  target: ['selector', 'element'],
  into: ['selector', 'target'],
  to: ['selector', 'target'],
  text: ['value'],
};

/** ` Did you mean "fps"?`, or nothing if no name is close to `typed`. `written` gives the form in which a name is typed. */
export function didYouMean(
  typed: string,
  names: readonly string[],
  written = (name: string): string => name,
): string {
  const name =
    names.find((each) => Object.hasOwn(OTHER_WORDS, each) && OTHER_WORDS[each]!.includes(simple(typed))) ??
    nearestTo(typed, names);
  return name === undefined ? '' : ` Did you mean "${written(name)}"?`;
}

/** The name that `typed` is most likely a misspelling of, if any is close. */
export function nearestTo(typed: string, names: readonly string[]): string | undefined {
  const word = simple(typed);
  const [nearest] = names
    .map((name) => ({ name, distance: editDistance(word, simple(name)) }))
    .sort((a, b) => a.distance - b.distance);
  const isClose =
    nearest && nearest.distance <= (word.length < 3 ? 0 : word.length < 6 ? 1 : word.length / 3);
  return isClose ? nearest.name : undefined;
}

function simple(name: string): string {
  return name.toLowerCase().replace(/[-_ ]/g, '').slice(0, 40);
}

/** The Levenshtein distance, in which two swapped neighbours count as one edit. */
function editDistance(from: string, to: string): number {
  const rows = [Array.from({ length: to.length + 1 }, (_, column) => column)];
  for (let row = 0; row < from.length; row++) {
    const [above, current] = [rows[row]!, [row + 1]];
    for (let column = 0; column < to.length; column++) {
      const replace = above[column]! + (from[row] === to[column] ? 0 : 1);
      const isSwap = row > 0 && column > 0 && from[row] === to[column - 1] && from[row - 1] === to[column];
      current.push(
        Math.min(
          replace,
          above[column + 1]! + 1,
          current[column]! + 1,
          isSwap ? rows[row - 1]![column - 1]! + 1 : Infinity,
        ),
      );
    }
    rows.push(current);
  }
  return rows[from.length]![to.length]!;
}
