/** ` Did you mean "fps"?`, or nothing if no name is close to `typed`. */
export function didYouMean(typed: string, names: readonly string[]): string {
  const simple = (name: string): string => name.toLowerCase().replace(/[-_ ]/g, '');
  const [best] = names
    .map((name) => ({ name, distance: editDistance(simple(typed).slice(0, 40), simple(name)) }))
    .sort((a, b) => a.distance - b.distance);
  return best && best.distance <= Math.max(2, typed.length / 3) ? ` Did you mean "${best.name}"?` : '';
}

function editDistance(from: string, to: string): number {
  let above = Array.from({ length: to.length + 1 }, (_, column) => column);
  for (let row = 0; row < from.length; row++) {
    const current = [row + 1];
    for (let column = 0; column < to.length; column++) {
      const replace = above[column]! + (from[row] === to[column] ? 0 : 1);
      current.push(Math.min(replace, above[column + 1]! + 1, current[column]! + 1));
    }
    above = current;
  }
  return above[to.length]!;
}
