import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { folderWith } from './site.js';

/** It speaks a tenth of a second for each character, at the pitch in its model file, and logs what it was given. */
const SCRIPT = `
const fs = require('node:fs');
const [model, output, text = fs.readFileSync(0, 'utf8').trimEnd()] = process.argv.slice(2);
fs.appendFileSync('spoken.log', JSON.stringify(text) + '\\n');
if (text === 'fail') console.error('sore throat'), process.exit(1);
const hertz = Number(fs.readFileSync(model, 'utf8'));
const samples = Int16Array.from({ length: 4800 * text.length }, (_, n) => 16384 * Math.sin(2 * Math.PI * hertz * n / 48000));
const header = Buffer.from('52494646ffffffff57415645666d7420100000000100010080bb0000007701000200100064617461' + '00000000', 'hex');
header.writeUInt32LE(samples.byteLength, 40);
fs.writeFileSync(output, Buffer.concat([header, Buffer.from(samples.buffer)]));
`;

export const VOICE = [process.execPath, 'voice.cjs', 'pitch.model', '{output}'];

/** Until the test ends, the current folder holds `VOICE`, a page and these files, and the cache is empty. */
export function enterWithVoice(t, files = {}) {
  const [before, cache] = [process.cwd(), process.env.XDG_CACHE_HOME];
  t.after(() => {
    process.chdir(before);
    if (cache === undefined) delete process.env.XDG_CACHE_HOME;
    else process.env.XDG_CACHE_HOME = cache;
  });
  const page =
    '<body style="margin:0;background:teal"><input id="name" style="width:50px"><button>Go</button>';
  const folder = folderWith(t, { 'voice.cjs': SCRIPT, 'pitch.model': '400', 'page.html': page, ...files });
  process.chdir(folder);
  process.env.XDG_CACHE_HOME = join(folder, 'cache');
}

/** The texts that `VOICE` has been given. */
export function spoken(folder = '.') {
  const log = join(folder, 'spoken.log');
  return existsSync(log)
    ? readFileSync(log, 'utf8')
        .trim()
        .split('\n')
        .map((line) => JSON.parse(line))
    : [];
}
