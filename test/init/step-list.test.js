import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { parse } from 'yaml';
import { sceneText } from '../../dist/init/scene-text.js';
import { StepList } from '../../dist/init/step-list.js';
import { fillIn } from '../../dist/scene/file/environment.js';
import { stepList } from '../../dist/scene/read-steps.js';
import { forAll } from '../support/properties.js';

const PIECES = [
  '$',
  '{',
  '}',
  'HOME',
  '#',
  ': ',
  '- ',
  '"',
  "'",
  '\\',
  '\n',
  ' ',
  '007',
  'true',
  'top',
  'text=',
  '.a',
  ',',
  'é',
  '😀',
  '\u2028',
];
const texts = fc
  .array(fc.constantFrom(...PIECES), { minLength: 1, maxLength: 8 })
  .map((pieces) => pieces.join(''));

/** Reads the steps as `pagereel run` would. */
function written(actions) {
  const list = new StepList(false);
  for (const action of actions) list.add({ at: 0, ...action });
  const mistakes = [];
  const { steps } = fillIn(parse(sceneText({ input: 'a' }, list.entries, [])), [], mistakes, (name) =>
    assert.fail(`It reads ${name}`),
  );
  const read = stepList.parse(steps ?? [], ['steps'], mistakes);
  assert.deepEqual(mistakes, []);
  return read.slice(0, -1);
}

test("a page's text and typed text come back as they were, and never read the environment", () => {
  forAll(texts, texts, (label, typed) => {
    const name = `a${label}`.slice(label.trim() ? 1 : 0);
    const keys = [...typed].map((text, index) => ({ kind: 'text', text, followsClick: index === 0 }));
    const [step, ...others] = written([
      { kind: 'click', on: { text: name }, button: 0, modifiers: [] },
      ...keys,
    ]);
    assert.deepEqual([step.name, step.given.into.text, step.given.text, others], ['type', name, typed, []]);
  });
});

test('a file chooser becomes an upload, and what cannot be written down a remark', () => {
  const list = new StepList(false);
  list.add({ at: 0, kind: 'click', on: { text: 'Attach' }, button: 0, modifiers: [] });
  list.add({ at: 5, kind: 'upload', to: { css: '#file' }, files: ['C:\\fakepath\\a.png'] });
  list.add({ at: 6, kind: 'press', keys: ['AudioVolumeUp'] });
  list.add({ at: 7, kind: 'missed', what: 'site' });
  assert.match(
    sceneText({}, list.entries, []),
    /^steps:\n {2}- upload: \{ to: Attach, files: \[ a.png \] \}\n {2}# .*another site.*\n {2}- wait: 1s\n$/,
  );
});
