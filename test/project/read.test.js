import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join, relative } from 'node:path';
import { test } from 'node:test';
import Ajv from 'ajv';
import { parse } from 'yaml';
import { buildProject } from '../../dist/project/build.js';
import { readProject } from '../../dist/project/read.js';
import { folderWith } from '../support/site.js';

const PAGE = { 'demos/app.html': '<p>' };

async function read(t, files, overrides) {
  const folder = folderWith(t, { ...PAGE, ...files });
  const { clips } = await readProject(folder, overrides);
  return { folder, clips, byName: Object.fromEntries(clips.map((clip) => [clip.name, clip])) };
}

test('a scene is read in each variant, with the strings of its locale', async (t) => {
  const { folder, byName } = await read(t, {
    'pagereel.yaml': `scenes: [demos/*.yaml, '!demos/old.yaml', '*.yaml']
variants: { colorScheme: [light, dark], locale: [en, de-AT] }
strings: { en: { save: Save, HOME: '\${PATH}' }, de: { save: Sichern, HOME: Start }, de-AT: { HOME: Daheim } }
output: media/{name}.{locale}.{colorScheme}.mp4`,
    'demos/save.yaml':
      'input: app.html?${locale}\ninclude: login.yaml\nsteps: [{ caption: "${HOME}" }, { screenshot: "{locale}.png" }]',
    'demos/login.yaml': 'setup: [{ type: "${save}" }]',
    'demos/old.yaml': 'input: gone.html',
  });
  assert.deepEqual(Object.keys(byName), [
    'save.light.en',
    'save.light.de-AT',
    'save.dark.en',
    'save.dark.de-AT',
  ]);
  const { input, outputs, settings, setup, steps, secrets } = byName['save.dark.de-AT'].request;
  assert.deepEqual(
    [input, outputs[0], steps[1].given.file].map((path) => relative(folder, path)),
    [join('demos', 'app.html?de-AT'), join('media', 'save.de-AT.dark.mp4'), join('demos', 'de-AT.png')],
  );
  assert.deepEqual(
    [settings.colorScheme, setup[0].given.text, steps[0].given.text],
    ['dark', 'Sichern', 'Daheim'],
  );
  assert.deepEqual(secrets, []);
  assert.equal(byName['save.dark.en'].request.steps[0].given.text, '${PATH}');
});

test('a scene wins over the defaults, a listing and a flag over the scene, and each path starts at its own file', async (t) => {
  const { folder, byName } = await read(
    t,
    {
      'pagereel.yaml': `scenes:
  - demos/*.yaml
  - { file: demos/b.yaml, name: wide, size: 900x100, speed: 3 }
  - { name: inline, input: demos/app.html }
defaults: { size: 300x200, fps: 5, speed: 4, inject: all.css, before: make, frame: true }`,
      'demos/a.yaml': 'input: app.html\ndevice: iphone-se\nframe: false\nbefore: reset',
      'demos/b.yaml': 'input: app.html\nwidth: 50\nfps: 7\nspeed: 2\ninject: own.css',
    },
    { speed: 9 },
  );
  const facts = Object.entries(byName).map(([name, { request }]) => {
    const { width, height, speed, inject } = request.settings;
    const paths = [inject[0], request.before.folder].map((path) => relative(folder, path).replace('\\', '/'));
    return [name, width, height, speed, ...paths, request.looks.frame !== undefined];
  });
  assert.deepEqual(facts, [
    ['a', 375, 667, 9, 'all.css', 'demos', false],
    ['wide', 900, 100, 9, 'demos/own.css', '', true],
    ['inline', 300, 200, 9, 'all.css', '', true],
  ]);
});

test("a project's mistakes come at once with their places, and a scene's stay with its clips", async (t) => {
  const project = `scenes: [demos/*.yaml]
defaults: { fsp: 10, size: big }
variants: { colorScheme: [light, drak], locale: [en, en] }
strings: { english: { save: Save }, de: { save: [a] } }
output: '{name}.{local}.mp4'
embed: false`;
  const { message } = await read(t, { 'pagereel.yaml': project }).catch((error) => error);
  for (const line of [
    /has 8 mistakes/,
    /:2:13: .*"fsp". Did you mean "fps"/,
    /:2:28: size must/,
    /:3:34: .*Did you mean "dark"/,
    /:3:54: locale has "en" twice/,
    /:4:21: .*language tag/,
    /:4:49: save must be text/,
    /:5:9: \{local\}.*Did you mean "locale"/,
    /:6:1: .*Did you mean "embeds"/,
  ])
    assert.match(message, line);

  const { byName } = await read(t, {
    'pagereel.yaml': 'scenes: demos/*.yaml\nvariants: { locale: [en, fr] }\nstrings: { en: { PATH: Save } }',
    'demos/a.yaml': 'input: app.html\nsteps:\n  - click: ${PATH}',
    'demos/b.yaml': 'input: app.html\nbefore: echo ${PATH}',
  });
  assert.ok(byName['a.en'].request);
  assert.match(byName['a.fr'].error.message, /a.yaml:3:12: .*no PATH for the locale fr/);
  assert.match(byName['b.en'].error.message, /b.yaml:2:9: .*not put into commands/);
});

test('two clips may share neither a name nor a file', async (t) => {
  const scene = 'input: ../demos/app.html\nsteps: [{ screenshot: shot.png }]';
  const failure = (project) =>
    buildProject(
      { project: folderWith(t, { ...PAGE, 'a/x.yaml': scene, 'b/x.yaml': scene, 'pagereel.yaml': project }) },
      {},
    );
  await assert.rejects(failure('scenes: [a/*.yaml, b/*.yaml]'), /both make a clip "x"/);
  await assert.rejects(
    failure('scenes: "*/x.yaml"\noutput: out.gif'),
    /a-x and b-x would both write ".*out.gif"/,
  );
  await assert.rejects(
    failure('scenes: a/x.yaml\nvariants: { fps: [5, 6] }'),
    /x.5 and x.6 would both write ".*shot.png"/,
  );
  await assert.rejects(failure('scenes: c/*.yaml'), /pagereel.yaml:1:9: No file matches/);
});

test('the JSON Schema takes the examples, but not a misspelt key', () => {
  const schema = createRequire(import.meta.url)('../../dist/project.schema.json');
  const isValid = new Ajv({ strict: false, inlineRefs: false, code: { optimize: false } }).compile(schema);
  for (const path of ['pagereel.yaml', 'recordings/docs-site/pagereel.yaml'])
    assert.ok(
      isValid(parse(readFileSync(new URL(`../../${path}`, import.meta.url), 'utf8'), { merge: true })),
      JSON.stringify(isValid.errors),
    );
  for (const wrong of [
    { defaults: { fsp: 1 } },
    { variants: { colorScheme: ['drak'] } },
    { scenes: [{ fiel: 'a' }] },
  ])
    assert.equal(isValid({ scenes: 'a.yaml', ...wrong }), false);
});
