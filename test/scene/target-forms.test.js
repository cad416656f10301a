import assert from 'node:assert/strict';
import { createRequire } from 'node:module';
import { test } from 'node:test';
import Ajv from 'ajv';
import { hasWords } from '../../dist/mocks/steps/words.js';
import { readStep } from '../../dist/scene/read-steps.js';

function mistakesIn(step) {
  const mistakes = [];
  readStep(step, ['steps', 0], mistakes);
  return mistakes.map(({ message }) => message).join('\n');
}

test('words match whole, except in scripts without spaces', () => {
  const whole = [
    'unsaved, then saved|saved',
    'inbox3|inbox',
    '(3) left|3',
    '保存しました|保存',
    'บันทึกแล้ว|บันทึก',
    'pdfを保存|pdf',
  ];
  const split = [
    'unsaved|saved',
    'saved|save',
    '13 left|3 left',
    '1.5|5',
    '1,500|1',
    'несохранено|сохранено',
    '𐐨𐐩|𐐩',
  ];
  assert.deepEqual(
    [...whole, ...split].filter((pair) => hasWords(...pair.split('|'))),
    whole,
  );
});

test("other tools' selectors are refused with our form, and text that resembles them is not", () => {
  for (const [selector, form] of [
    ["page.getByRole('button', { name: 'Save' })", '{ role: button, name: Save }'],
    ['role=link[name="Docs"]', '{ role: link, name: Docs }'],
    ['getByLabelText("Name")', '{ label: Name }'],
    ['data-testid=cart', '{ testId: cart }'],
    ['text="Save"', '{ text: Save, exact: true }'],
    ['li:contains(Milk)', 'text: Milk }'],
    ['text=Edit >> nth=1', 'nth: 1'],
    ['.row >> .edit', 'within'],
    ...['//a[1]', '(//a)[2]', 'aria/Save', 'text/Save', '::-p-aria(Save)', "cy.get('a')"].map((each) => [
      each,
      'role:',
    ]),
  ])
    assert.ok(mistakesIn({ click: selector }).includes(form), selector);
  for (const text of [
    'Next >>',
    'Home >> Shop',
    'text/plain',
    'li:first-child',
    '[role=button]',
    'text=role=x',
  ])
    assert.equal(mistakesIn({ click: text }), '', text);
});

test('a target that cannot mean anything is a mistake', () => {
  const endless = Array.from({ length: 50 }).reduce((within) => ({ text: 'a', within }), 'b');
  assert.match(mistakesIn({ click: { role: 'buton' } }), /Did you mean "button"/);
  assert.match(mistakesIn({ click: { target: { name: 'Save' } } }), /role beside its name/);
  assert.match(mistakesIn({ click: { target: { nth: 1 } } }), /one of role, label/);
  assert.match(mistakesIn({ click: { text: 'a', within: { lable: 'b' } } }), /Did you mean "label"/);
  assert.match(mistakesIn({ expect: { target: 'a', hidden: true, text: 'b' } }), /what is hidden/);
  assert.match(mistakesIn({ click: endless }), /nested/);
});

test('the JSON Schema takes nested targets', () => {
  const schema = createRequire(import.meta.url)('../../dist/scene.schema.json');
  const isValid = new Ajv({ strict: false }).compile(schema);
  const takes = (within) => isValid({ input: 'a', steps: [{ click: { text: 'a', within } }] });
  assert.deepEqual([{ role: 'row', within: '#b' }, { rol: 'row' }].map(takes), [true, false]);
});

test('only a long time without a unit is doubted', () => {
  const doubt = (step) => readStep(step, [], []).unitWarning;
  assert.match(doubt({ wait: 500 }), /500ms/);
  assert.match(doubt({ click: { target: 'a', duration: '300' } }), /300ms/);
  for (const step of [
    { wait: 5 },
    { wait: '500s' },
    { wait: { duration: 500, speed: 100 } },
    { scroll: 500 },
  ])
    assert.equal(doubt(step), undefined);
});
