import { existsSync } from 'node:fs';
import { UsageError } from '../../system/errors.js';
import { digestOf } from '../baseline/versions.js';
import { isPlainName } from '../report/files.js';

const LONGEST_NAME = 80;

/** What stands for an input. Each depends on that input alone, so that a baseline is found whichever others are given. */
export interface Names {
  typed: string;
  /** For messages and summaries. */
  label: string;
  folder: string;
  /** Earlier releases wrote a URL's query into the folder's name. */
  formerFolder: string;
}

export function namesOf(inputs: string[]): Map<string, Names> {
  const names = new Map<string, Names>();
  const labels = new Map<string, string>();
  for (const input of inputs) {
    const label = labelOf(input);
    const folder = folderOf(label);
    const twin = labels.get(folder.toLowerCase());
    if (twin !== undefined)
      throw new UsageError(
        `"${twin}" and "${label}" would share the folder "${folder}". Rename one, or compare them in two runs.`,
      );
    labels.set(folder.toLowerCase(), label);
    names.set(input, { typed: input, label, folder, formerFolder: folderOf(input) });
  }
  return names;
}

/** For a story or a project's clip, whose name no other has. */
export function plainNames(name: string): Names {
  const isUsable = isPlainName(name) && name.length <= LONGEST_NAME;
  const folder = isUsable ? name : `${[...folderOf(name)].slice(0, 50).join('')}-${digestOf(name)}`;
  return { typed: name, label: name, folder, formerFolder: folder };
}

/** Drops a URL's login. A query, or a fragment that holds values, becomes a short digest that tells inputs apart. */
function labelOf(input: string): string {
  if (existsSync(input)) return input;
  const login = URL.canParse(input) ? /^(\s*\w+:[/\\]*)[^/\\?#]*@/ : /^(\s*\w+:[/\\]*).*@/s;
  return input.replace(login, '$1').replace(/(\?|#(?=[^?]*=)).*/s, (rest) => `${rest[0]}…${digestOf(rest)}`);
}

function folderOf(input: string): string {
  const plain = input.replace(/^\w+:\/\/([^/]*@)?|\.(ya?ml|html?|svg)$/gi, '');
  const whole = plain.replace(/[^\p{L}\p{N}_]+/gu, '-').replace(/^-|-$/g, '') || 'page';
  return whole.length > LONGEST_NAME ? `${[...whole].slice(0, 50).join('')}-${digestOf(whole)}` : whole;
}
