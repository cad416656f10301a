import { Script } from 'node:vm';

/** A function as an expression that a page can run. Undefined for anything else, and for one whose source is hidden. */
export function functionSource(given: unknown): string | undefined {
  if (typeof given !== 'function') return undefined;
  const source = Function.prototype.toString.call(given);
  // The source of a method is no expression by itself.
  const expression = [`(${source})`, `Object.values({ ${source} })[0]`].find(compiles);
  // tsx and esbuild wrap inner functions in a helper of their own, which the page lacks.
  return expression && `((__name) => ${expression})((named) => named)`;
}

function compiles(code: string): boolean {
  try {
    new Script(code);
    return true;
  } catch {
    return false;
  }
}
