import { isMapping, type Mistake, type Path } from '../../options/fields.js';

const ANY_NAME = /\$(\$?)\{([A-Za-z_]\w*)\}/g;
/** In scripts only these are filled in, because JavaScript has a `${name}` of its own. */
const UPPER_CASE_NAME = /\$(\$?)\{([A-Z_][A-Z\d_]*)\}/g;

/** Fills in `${NAME}` throughout a scene. `onSecret` learns of each value, which must never be printed. */
export function fillIn(
  data: unknown,
  path: Path,
  mistakes: Mistake[],
  onSecret: (name: string, value: string, path: Path) => void,
): unknown {
  if (Array.isArray(data))
    return data.map((each, index) => fillIn(each, [...path, index], mistakes, onSecret));
  if (isMapping(data)) {
    return Object.fromEntries(
      Object.entries(data).map(([key, each]) => [key, fillIn(each, [...path, key], mistakes, onSecret)]),
    );
  }
  if (typeof data !== 'string') return data;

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
    else onSecret(name, value, path);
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
