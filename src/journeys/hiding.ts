import type { Step } from '../play/steps/index.js';
import { escapeRegExp } from '../system/regexp.js';
import { Secrets } from '../system/secrets.js';
import type { Journey } from './journey.js';

/** Where a password may be a part of the text. Elsewhere it is mostly a word that happens to be the same. */
const MAY_HOLD = /^(eval|header|expect,text|.*,within,text|.*,target,text)$/;
const IS_VALUE = /^(type|(type|fill),text|expect,value)$/;
const IS_ADDRESS = /^(input|goto|expectPage,url)$/;

/** A regular expression for a value, whichever of its characters a URL, a form or JSON has escaped. */
export function escapedPattern(value: string): string {
  const pattern = value.replace(/\W/gu, (character) => {
    const inUrl = Buffer.from(character).toString('hex').replace(/../g, '%$&');
    const inJson = JSON.stringify(character).slice(1, -1);
    const forms = new Set([inUrl, inUrl.toUpperCase(), inJson, character, character.replace(' ', '+')]);
    return `(?:${[...forms].map(escapeRegExp).join('|')})`;
  });
  return pattern || '(?!)';
}

/** Takes a journey's secrets out of what is written or shown. */
export class Hiding {
  private readonly secrets: Secrets;
  /** The longest secret comes first, because it may hold a shorter one. */
  private readonly patterns: Array<{ pattern: string; name: string }>;

  constructor(private readonly journey: Journey) {
    this.secrets = new Secrets(
      [...journey.secrets].map(([value, name]) => ({ name, value, isSecret: true })),
    );
    this.patterns = [...journey.secrets]
      .sort(([one], [other]) => other.length - one.length)
      .map(([value, name]) => ({ pattern: escapedPattern(value), name }));
  }

  inMessage(text: string): string {
    return this.secrets.hide(text);
  }

  /** A caption is shown in the video, so no variable may fill the password in again. */
  inCaption(step: Step): Step {
    if (!('caption' in step) || typeof step.caption !== 'string') return step;
    const names = [...this.journey.secrets.values()].map((name) => `\${${name}}`);
    return {
      caption: names.reduce((text, name) => text.replaceAll(name, '•••'), this.secrets.hide(step.caption)),
    };
  }

  /** A step or a scene's keys as a file must have them: with `${NAME}` for secrets, and the text's own `${` escaped. */
  written<Data>(data: Data, path: string[] = []): Data {
    if (Array.isArray(data)) return data.map((each: unknown) => this.written(each, path)) as Data;
    if (typeof data === 'object' && data !== null)
      return Object.fromEntries(
        Object.entries(data).map(([key, each]) => [key, this.written(each, [...path, key])]),
      ) as Data;
    return typeof data === 'string' ? (this.writtenText(data, String(path)) as Data) : data;
  }

  private writtenText(text: string, place: string): string {
    const { secrets } = this.journey;
    if (IS_VALUE.test(place) && secrets.has(text)) return `\${${secrets.get(text)}}`;
    const sought = MAY_HOLD.test(place) || IS_ADDRESS.test(place) ? this.patterns : [];
    const any = sought.map(({ pattern }) => pattern).join('|') || '(?!)';
    const secret = IS_ADDRESS.test(place)
      ? `(?<==)(?:${any})(?=[&#]|$)|(?<=:)(?:${any})(?=@)`
      : `(?<!\\w)(?:${any})(?!\\w)`;
    // In a script, a scene fills in only names in upper case.
    const variable = place === 'eval' ? '\\$\\{[A-Z_][A-Z\\d_]*\\}' : '\\$\\{[A-Za-z_]\\w*\\}';
    return text.replace(new RegExp(`${secret}|${variable}`, 'g'), (found) => {
      const name = sought.find(({ pattern }) => new RegExp(`^${pattern}$`).test(found))?.name;
      return name ? `\${${name}}` : `$${found}`;
    });
  }
}
