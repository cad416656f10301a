import { existsSync } from 'node:fs';
import { Script } from 'node:vm';
import { messageOf, UsageError } from '../system/errors.js';
import { readUserText } from '../system/user-files.js';

/** What `--inject` and `--on-frame` add to the main document. */
export interface UserScripts {
  scripts: string[];
  styles: string[];
  /** A function expression. */
  onFrame: string | undefined;
}

export async function loadUserScripts(inject: string[], onFrame: string | undefined): Promise<UserScripts> {
  const loaded: UserScripts = { scripts: [], styles: [], onFrame: onFrame && (await frameHook(onFrame)) };
  for (const path of inject) {
    if (!/\.(css|[cm]?js)$/i.test(path))
      throw new UsageError(`--inject must be a .js or .css file, got "${path}"`);
    const text = await readUserText('--inject', path);
    if (/\.css$/i.test(path)) loaded.styles.push(text);
    else loaded.scripts.push(checked(`--inject "${path}"`, text));
  }
  return loaded;
}

/** Turns `--on-frame` into a function of `time` and `frame`. The user may give a function or only its body. */
async function frameHook(given: string): Promise<string> {
  const isFile = existsSync(given) || /^[^()=;\n]+\.[cm]?js$/i.test(given);
  const text = isFile ? await readUserText('--on-frame', given) : given;
  const expression = text.replace(/^\s*(export\s+default|module\.exports\s*=)/m, '').replace(/[;\s]+$/, '');
  const asExpression = `async (time, frame) => { const value = (${expression}\n); return typeof value === 'function' ? value(time, frame) : value; }`;
  if (syntaxErrorIn(asExpression) === undefined) return asExpression;
  return checked(isFile ? `--on-frame "${given}"` : '--on-frame', `async (time, frame) => { { ${text}\n} }`);
}

function checked(name: string, script: string): string {
  const problem = syntaxErrorIn(script);
  if (problem !== undefined) throw new UsageError(`${name} is not a valid classic script: ${problem}`);
  return script;
}

function syntaxErrorIn(script: string): string | undefined {
  try {
    // Only compiled, never run.
    new Script(script);
    return undefined;
  } catch (error) {
    return messageOf(error);
  }
}
