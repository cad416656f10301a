// Times `pagereel build` against one command for each clip. Options: --browser <name>.
import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { buildProject } from '../scripts/set-up.js';

const { browser } = parseArgs({ options: { browser: { type: 'string', default: 'chrome' } } }).values;
await buildProject();
const { beside, machine, measurePagereel, printHead, printRow, scratch } = await import('./setting.js');

const SCENES = 6;
const [SCHEMES, LOCALES] = [
  ['light', 'dark'],
  ['en', 'de'],
];
const CLIPS = SCENES * SCHEMES.length * LOCALES.length;

const page = JSON.stringify(beside('../recordings/docs-site/demos/notes.html'));
const scenes = Array.from({ length: SCENES }, (_, index) => `demos/note-${index}.yaml`);
mkdirSync(join(scratch, 'demos'));
for (const [index, scene] of scenes.entries())
  writeFileSync(
    join(scratch, scene),
    `input: ${page}\nsize: 480x240\nfps: 15\nbrowser: ${browser}\nsteps: [{ type: { into: input, text: "No. ${index}\\n" } }, { wait: 0.5 }]`,
  );
writeFileSync(
  join(scratch, 'pagereel.yaml'),
  `scenes: demos/*.yaml\nvariants: { colorScheme: [${SCHEMES}], locale: [${LOCALES}] }\noutput: built/{name}.{colorScheme}.{locale}.mp4`,
);

async function oneByOne(chosen) {
  let seconds = 0;
  for (const scene of chosen)
    for (const scheme of SCHEMES)
      for (const locale of LOCALES) {
        const flags = [
          '--color-scheme',
          scheme,
          '--locale',
          locale,
          '-o',
          `single/${scene}.${scheme}.${locale}.mp4`,
        ];
        seconds += (await measurePagereel('run', scene, ...flags)).seconds;
      }
  return seconds;
}

// The builds come between the two halves of the commands, so that a change in the machine's load affects both alike.
const firstHalf = await oneByOne(scenes.slice(0, SCENES / 2));
const [built, unchanged] = [await measurePagereel('build'), await measurePagereel('build')];
const commands = firstHalf + (await oneByOne(scenes.slice(SCENES / 2)));
const made = readdirSync(join(scratch, 'built')).filter((name) => name.endsWith('.mp4')).length;
if (made !== CLIPS) throw new Error(`The build made ${made} clips.`);

console.log(`\n${machine}. ${CLIPS} clips in ${browser}.\n`);
printHead('Work', 'Time', 'Share of the row above');
printRow(`${CLIPS} commands`, `${commands.toFixed(1)} s`, '');
printRow('One build', `${built.seconds.toFixed(1)} s`, (built.seconds / commands).toFixed(2));
printRow(
  'A build with nothing changed',
  `${unchanged.seconds.toFixed(1)} s`,
  (unchanged.seconds / built.seconds).toFixed(2),
);
