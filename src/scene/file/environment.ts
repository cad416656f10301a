import { isMapping, type Mistake, type Path } from '../../options/fields.js';
import type { Variable } from '../../system/secrets.js';
import { isSecretPlace, typedFor } from './places.js';

const ANY_NAME = /\$(\$?)\{([A-Za-z_]\w*)\}/g;
/** In scripts only these are filled in, because JavaScript has a `${name}` of its own. */
const UPPER_CASE_NAME = /\$(\$?)\{([A-Z_][A-Z\d_]*)\}/g;

/** Fills in `${NAME}` throughout a scene. `onVariable` learns of each use. */
export function fillIn(
  data: unknown,
  path: Path,
  mistakes: Mistake[],
  onVariable: (variable: Variable, path: Path) => void,
): unknown {
  if (Array.isArray(data))
    return data.map((each, index) => fillIn(each, [...path, index], mistakes, onVariable));
  if (isMapping(data)) {
    return Object.fromEntries(
      Object.entries(data).map(([key, each]) => [key, fillIn(each, [...path, key], mistakes, onVariable)]),
    );
  }
  if (typeof data !== 'string') return data;
  const used: Array<Omit<Variable, 'isSecret'>> = [];
  const text = filledText(data, path, mistakes, used);
  const filled = used.length > 0 ? typedFor(path, text) : text;
  for (const each of used)
    onVariable(
      { ...each, isSecret: isSecretPlace(path, filled) && !/^(true|false)$/.test(each.value) },
      path,
    );
  return filled;
}

function filledText(
  data: string,
  path: Path,
  mistakes: Mistake[],
  used: Array<Omit<Variable, 'isSecret'>>,
): string {
  const isScript = path.includes('eval') || path[0] === 'onFrame';
  const isCommand = /^(before|server|server,command)$/.test(String(path));
  return data.replace(isScript ? UPPER_CASE_NAME : ANY_NAME, (written, isEscaped: string, name: string) => {
    if (isEscaped) return written.slice(1);
    const value = process.env[name];
    if (value === undefined)
      mistakes.push({
        path,
        message: `The environment has no ${name}. Set it, or write $${written} to mean these characters.`,
      });
    else used.push({ name, value });
    if (value === undefined || isCommand) return written;
    return isScript ? asScriptText(value) : value;
  });
}

/** Escapes a value so that it stays text inside any kind of JavaScript quotes. */
function asScriptText(value: string): string {
  return value.replace(
    /[^\w .-]/g,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}
