import { isMapping, type Mistake, type Path } from '../../options/fields.js';
import type { Variable } from '../../system/secrets.js';
import { isSecretPlace, typedFor } from './places.js';

const ANY_NAME = /\$(\$?)\{([A-Za-z_]\w*)\}/g;
/** In scripts only these are filled in, because JavaScript has a `${name}` of its own. */
const UPPER_CASE_NAME = /\$(\$?)\{([A-Z_][A-Z\d_]*)\}/g;

/** A project's texts for one locale. A name that only other locales have is there too, without a text. */
export interface Strings {
  locale: string;
  texts: Map<string, string | undefined>;
}

/** Fills in `${NAME}` throughout a scene, from `strings` or else the environment. `onVariable` learns of each use of that. */
export function fillIn(
  data: unknown,
  path: Path,
  mistakes: Mistake[],
  onVariable: (variable: Variable, path: Path) => void,
  strings?: Strings,
): unknown {
  if (Array.isArray(data))
    return data.map((each, index) => fillIn(each, [...path, index], mistakes, onVariable, strings));
  if (isMapping(data)) {
    return Object.fromEntries(
      Object.entries(data).map(([key, each]) => [
        key,
        fillIn(each, [...path, key], mistakes, onVariable, strings),
      ]),
    );
  }
  if (typeof data !== 'string') return data;
  const used: Array<Omit<Variable, 'isSecret'>> = [];
  const text = filledText(data, path, mistakes, used, strings);
  const filled = used.length > 0 || text !== data ? typedFor(path, text) : text;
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
  strings: Strings | undefined,
): string {
  const isScript = path.includes('eval') || path[0] === 'onFrame';
  const isCommand = /^(before|server|server,command)$/.test(String(path));
  return data.replace(isScript ? UPPER_CASE_NAME : ANY_NAME, (written, isEscaped: string, name: string) => {
    if (isEscaped) return written.slice(1);
    if (strings?.texts.has(name)) {
      const text = strings.texts.get(name);
      if (text !== undefined && !isCommand) return isScript ? asScriptText(text) : text;
      const message = isCommand
        ? `${written} is one of the project's strings, which are not put into commands. Use a variable of the environment.`
        : `The project's strings have no ${name} for the locale ${strings.locale}. Add it there.`;
      mistakes.push({ path, message });
      return written;
    }
    const value = process.env[name];
    if (value === undefined)
      mistakes.push({
        path,
        message: `${strings ? "The project's strings and the environment have" : 'The environment has'} no ${name}. Set it, or write $${written} to mean these characters.`,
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
