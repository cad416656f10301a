import assert from 'node:assert/strict';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import fc from 'fast-check';
import { isJourneyFile } from '../../dist/journeys/file-kinds.js';
import { escapedPattern } from '../../dist/journeys/hiding.js';
import { wordsIn } from '../../dist/journeys/playwright/elements.js';
import { readJourney } from '../../dist/journeys/read.js';
import { loadJourney, messagesOf } from '../../dist/journeys/request.js';
import { sceneFilesOf } from '../../dist/journeys/scene-files.js';
import { jobFor } from '../../dist/play/caller.js';
import { HarMocks } from '../../dist/proxy/index.js';
import { loadScene } from '../../dist/scene/file/load.js';
import { pagereel } from '../support/capture.js';
import { proxyFor, withEnv } from '../support/proxy.js';
import { folderWith, serve } from '../support/site.js';
import { zipOf } from '../support/zip.js';
import { call, entry, event, expect, flowFile, FOUND, SITE, traceFile } from './traces.js';

/** Without the pauses. */
const actsOf = ({ steps }) => steps.filter((step) => !('wait' in step));
const converted = async (t, calls, options) => readJourney(await traceFile(t, calls, options));
const password = (value = '') => [['INPUT', { ...FOUND, type: 'password', __playwright_value_: value }]];

async function written(t, journey) {
  const path = join(folderWith(t), 'scene.yaml');
  const { files } = sceneFilesOf(journey, path);
  for (const [name, text] of files) writeFileSync(name, text);
  return { path, text: files.get(path), all: [...files.values()].join() };
}

test('a locator becomes the target that means the same', async (t) => {
  const html = [['UL', { id: 'list' }, ['LI', {}, 'One'], ['LI', { ...FOUND, title: 'Unpaid' }, 'Invoices']]];
  const place = '#list > li:nth-of-type(2)';
  const cases = Object.entries({
    'internal:role=row >> internal:has-text="A >> \\"B\\""i >> internal:role=button[name="Pay"s]': {
      ...{ role: 'button', name: 'Pay', exact: true },
      within: { role: 'row', text: 'A >> "B"' },
    },
    'internal:role=heading[level=2][name=/^Sum \\(1\\)$/]': {
      role: 'heading',
      css: ':is(h2, [aria-level="2"])',
      name: 'Sum (1)',
      exact: true,
    },
    'internal:label="Name"i >> nth=-1': { label: 'Name', nth: -1 },
    'internal:attr=[placeholder="Find"i] >> visible=true': { placeholder: 'Find' },
    'internal:testid=[data-testid="a"s] >> internal:describe="A"': { testId: 'a' },
    'internal:testid=[data-pw="a"s]': '[data-pw="a"]',
    '#pane >> internal:control=enter-frame >> ul > li': { css: 'ul > li', within: '#pane' },
    'li, dd >> internal:has=".done"': { css: ':is(li, dd):has(.done)' },
    'li:has-text("One")': { css: 'li', text: 'One' },
    'internal:text="voice"i': { text: 'Invoices' },
    'internal:role=listitem[name="paid"i]': { role: 'listitem', name: 'Unpaid' },
    '//li[2]': place,
    'li >> internal:or="dd"': place,
    'internal:text=/In\\w+/': place,
    'li >> nth=1 >> internal:has-text="In"i': place,
  });
  for (const version of [7, 10]) {
    const journey = await converted(
      t,
      cases.map(([selector]) => call('click', { selector }, { html })),
      { version },
    );
    assert.deepEqual(
      actsOf(journey).map(({ click }) => click.target ?? click),
      cases.map(([, target]) => target),
    );
  }
});

test('a part of a text is widened to whole words', () => {
  const word = fc.stringMatching(/^[a-cé]{1,4}$/);
  const property = fc.property(
    fc.array(word, { minLength: 1 }),
    fc.nat(),
    fc.nat(),
    (words, start, length) => {
      const text = words.join(' ');
      const part = text
        .slice(start % text.length)
        .slice(0, 1 + (length % 6))
        .trim();
      fc.pre(part !== '');
      const found = wordsIn(text, part.toUpperCase());
      return found.includes(part) && ` ${text} `.includes(` ${found} `);
    },
  );
  fc.assert(property, { seed: 1 });
});

test('actions and assertions become steps, under the titles of test.step', async (t) => {
  const text = (string, more) => ({ expectedText: [{ string, ...more }] });
  const field = [['INPUT', FOUND]];
  const cases = [
    [
      call('fill', { selector: '#a', value: 'x' }, { html: field, step: 'Pay' }),
      { caption: 'Pay' },
      { type: { into: '#a', text: 'x', replace: true } },
    ],
    [
      call('press', { selector: '#a', key: 'Control+KeyA' }, { html: field }),
      { caption: '' },
      { press: 'Control+a' },
    ],
    [
      call('press', { selector: '#b', key: 'Enter' }, { html: [['BUTTON', FOUND]] }),
      { waitFor: '#b' },
      { eval: 'document.querySelector("body > button").focus()' },
      { press: 'Enter' },
    ],
    [
      call(
        'fill',
        { selector: '#d', value: '2026-03-04' },
        { html: [['INPUT', { ...FOUND, type: 'date' }]] },
      ),
      { fill: { into: '#d', text: '2026-03-04' } },
    ],
    [call('check', { selector: '#c' }), { expect: { target: '#c', checked: true } }],
    [call('keyboardDown', { key: 'Shift' })],
    [
      call('check', { selector: '#c' }, { log: ['  performing click action'] }),
      { click: { target: '#c', modifiers: ['Shift'] } },
    ],
    [call('keyboardUp', { key: 'Shift' })],
    [
      call('selectOption', { selector: '#s', options: [{ label: 'Pro' }] }),
      { select: { from: '#s', option: 'Pro' } },
    ],
    [call('mouseMove', { x: 1, y: 2 }), { move: { x: 1, y: 2 } }],
    [call('mouseDown')],
    [call('mouseMove', { x: 9, y: 9 })],
    [call('mouseUp'), { drag: { from: { x: 1, y: 2 }, to: { x: 9, y: 9 } } }],
    [
      call('click', { selector: '#ask' }),
      { eval: 'const usual = window.confirm; window.confirm = () => ((window.confirm = usual), false)' },
      { click: '#ask' },
    ],
    [event('dialog', { type: 'confirm' })],
    [call('dismiss', {}, { class: 'Dialog' })],
    [event('page', { pageId: 'pop', openerPageId: 'main' })],
    [call('click', { selector: '#in' }, { page: 'pop' }), { click: '#in' }],
    [call('close')],
    [event('pageClosed', { pageId: 'pop' }), { eval: 'window.close()' }],
    [
      call('dispatchEvent', { selector: '#a', type: 'click' }, { html: field }),
      { eval: 'document.querySelector("body > input").click()' },
    ],
    [call('textContent', { selector: '#a' })],
    [
      call('evaluateExpression', {
        expression: 'f',
        isFunction: true,
        arg: { value: { a: [{ n: 0 }, { s: '' }] } },
      }),
      { eval: 'await (f)([0,""])' },
    ],
    [call('goto', { url: '/b?c' }), { goto: '/b?c' }],
    [expect('to.be.visible', '#a', { isNot: true }), { expect: { target: '#a', hidden: true } }],
    [expect('to.be.checked', '#a', { isNot: true }), { expect: { target: '#a', checked: false } }],
    [expect('to.be.focused', '#a'), { expect: '#a:focus' }],
    [
      expect('to.have.text', '#a', text('Invo', { matchSubstring: true }), {
        html: [['P', FOUND, '3 Invoices']],
      }),
      { expect: { target: '#a', text: 'Invoices' } },
    ],
    [
      expect('to.have.text.array', '#a', text('A')),
      { expect: { target: '#a', count: 1 } },
      { expect: { target: { css: '#a', nth: 0 }, text: 'A', exact: true } },
    ],
    [
      expect('to.have.url', undefined, { expectedText: [{ regexSource: 'b\\?', regexFlags: '' }] }),
      { expectPage: { url: { pattern: 'b\\?' } } },
    ],
  ];
  for (const version of [7, 10]) {
    const journey = await converted(
      t,
      cases.map(([given]) => given),
      { version },
    );
    assert.deepEqual(messagesOf(journey), []);
    assert.deepEqual(
      actsOf(journey),
      cases.flatMap(([, ...steps]) => steps),
    );
  }
});

test('what has no step is named with its place, and fails a strict run', async (t) => {
  const calls = [
    call('dispatchEvent', { selector: '#a' }),
    call('click', { selector: '//a' }),
    call('click', { selector: '#a' }, { error: { message: 'Timeout' } }),
    expect('to.have.css', '#a'),
    call('keyboardPress', { key: 'AudioVolumeUp' }),
    call('fetch', { method: 'POST' }, { class: 'APIRequestContext' }),
    call('goto', { url: '/' }, { page: 'second' }),
    call('addInitScript', { source: '' }),
  ];
  const path = await traceFile(t, calls);
  const request = await loadJourney(path, { strict: true }, {});
  assert.deepEqual(
    request.leftOut.map(
      (message) => /, step (\d+) \(shop.spec.ts:\1\): .* is left out, because/.exec(message)?.[1],
    ),
    calls.map((_, index) => String(index + 2)),
  );
  assert.deepEqual(request.outputs, [join('recordings', 'pays.mp4')]);
  assert.equal(
    (await written(t, await readJourney(path))).text.match(/^ {2}# step \d/gm).length,
    calls.length,
  );
  assert.throws(() => jobFor({}, [request]).signal.throwIfAborted(), /--allow not-imported/);
});

test("a password's pattern fits each way of escaping it, and no shorter text", () => {
  const ways = [
    (value) => value,
    (value) => JSON.stringify(value).slice(1, -1),
    (value) => String(new URLSearchParams({ '': value })).slice(1),
    (value) => encodeURIComponent(value).replace(/%../g, (byte) => byte.toLowerCase()),
    encodeURI,
  ];
  const values = fc.oneof(fc.string({ minLength: 1 }), fc.string({ minLength: 1, unit: 'binary' }));
  fc.assert(
    fc.property(values, fc.constantFrom(...ways), (value, escape) => {
      const pattern = new RegExp(`^${escapedPattern(value)}$`);
      return pattern.test(escape(value)) && !pattern.test(value.slice(1));
    }),
    { seed: 1, numRuns: 300 },
  );
});

test('a password is left out of an address, however that has escaped it', async (t) => {
  const value = "hun@ter's {2}!";
  const urls = [
    `/form?${new URLSearchParams({ key: value })}`,
    `/script?key=${encodeURIComponent(value)}`,
    new URL(`/link?key=${value}`, SITE).href,
  ];
  const calls = [
    call('fill', { selector: '#a', value }, { html: password() }),
    ...urls.map((url) => call('goto', { url })),
  ];
  const { all } = await written(t, await converted(t, calls));
  assert.doesNotMatch(all, /hun/);
  assert.equal(all.match(/\?key=\$\{PASSWORD\}/g).length, urls.length);
});

test('a password is in no file, caption or label, and the written scene types the same', async (t) => {
  const [first, second, third] = ['hun"ter 2', 'other-one', 'Xy'];
  const calls = [
    call(
      'fill',
      { selector: '#password-mail', value: 'ann@a.test' },
      { html: [['INPUT', { ...FOUND, type: 'email' }]] },
    ),
    call('fill', { selector: '#a', value: first }, { html: password(), step: `Log in with ${first}` }),
    expect('to.have.value', '#a', { expectedText: [{ string: first }] }),
    call(
      'fill',
      { selector: '#b', value: second },
      { log: ['  locator resolved to <input type="password"/>'] },
    ),
    call('keyboardPress', { key: 'Tab' }),
    call('keyboardPress', { key: 'X' }, { html: password(), after: password('X') }),
    call('keyboardType', { text: 'y' }, { html: password('X'), after: password('Xy') }),
    call('fill', { selector: '#c', value: 'costs ${HOME} or $${HOME}\n# more' }),
    call('goto', { url: `/in?key=${second}` }),
  ];
  const entries = [
    entry(`${SITE}/`, '', { headers: { authorization: 'Bearer of-the-test' } }),
    entry(`${SITE}/in`, 'ok', { method: 'POST', sent: JSON.stringify({ first }), _wasFulfilled: true }),
  ];
  const path = await traceFile(t, calls, { entries });
  const { path: scene, text, all } = await written(t, await readJourney(path));
  assert.doesNotMatch(all, /hun|other-one|Xy|of-the-test/);
  assert.match(
    text,
    /Set PASSWORD and PASSWORD_2 and PASSWORD_3 and AUTHORIZATION [^]*ann@a.test[^]*Log in with •••/,
  );
  const direct = await loadJourney(path, {}, {});
  assert.doesNotMatch(direct.steps.map(({ label }) => label).join(), /hun|other-one|Xy/);
  assert.ok(
    direct.steps
      .filter(({ given }) => [first, second, third].includes(given.text))
      .every(({ hasSecret }) => hasSecret),
  );
  withEnv(t, { PASSWORD: first, PASSWORD_2: second, PASSWORD_3: third, AUTHORIZATION: 'Bearer of-the-test' });
  const loaded = await loadScene(scene, {}, {});
  const doings = ({ steps, settings }) => [settings.header, steps.map(({ name, given }) => [name, given])];
  assert.deepEqual(doings(loaded), doings(direct));
});

test("the visitor comes from the context's options and the first request", async (t) => {
  const options = {
    viewport: { width: 390, height: 664 },
    isMobile: true,
    hasTouch: true,
    deviceScaleFactor: 3,
  };
  const calls = [
    call('addInitScript', { source: 'window.a = 1' }),
    call('addCookies', { cookies: [{ name: 'b', value: '2', url: 'https://other.test/' }] }),
    call('goto', { url: '/' }),
  ];
  const entries = [entry(`${SITE}/`, '', { headers: { 'Accept-Language': 'de-DE,de', Cookie: 'id=a=1' } })];
  const { settings } = await loadJourney(await traceFile(t, calls, { options, entries, url: '' }), {}, {});
  const { width, height, scale, touch, device, locale, inject, storageState } = settings;
  assert.deepEqual([width, height, scale, touch, device, locale], [390, 664, 3, true, 'iphone-15', 'de-DE']);
  assert.equal(readFileSync(inject[0], 'utf8'), 'window.a = 1\n');
  assert.deepEqual(
    JSON.parse(readFileSync(storageState, 'utf8')).cookies.map(({ name, value, domain }) => [
      name,
      value,
      domain,
    ]),
    [
      ['b', '2', 'other.test'],
      ['id', 'a=1', 'site.test'],
    ],
  );
});

test('only what a route mocked is answered in place of the site', async (t) => {
  const { origin, requests } = await serve(t, {
    '/live': 'live',
    '/q': (request, response) => request.pipe(response),
  });
  const mocked = { _wasFulfilled: true };
  const entries = [
    entry(`${origin}/live`, 'saved'),
    ...['first', 'second'].map((text) => entry(`${origin}/list`, text, mocked)),
    entry(`${origin}/q`, 'mocked', { method: 'POST', sent: 'cart', ...mocked }),
    entry(`${origin}/q`, 'saved', { method: 'POST', sent: 'user' }),
    entry(`${origin}/pay?at=1`, 'paid', { method: 'PUT', ...mocked }),
    entry(`${origin}/advert`, '', { _wasAborted: true }),
  ];
  const { settings } = await loadJourney(await traceFile(t, [], { entries }), {}, {});
  assert.deepEqual(settings.block, [`${origin}/advert`]);
  const { ask, job } = await proxyFor(t, origin, {}, async () => ({
    harMocks: await HarMocks.read(settings.harMocks),
  }));
  const texts = [];
  for (const path of ['/live', '/list', '/list', '/list']) texts.push((await ask(origin + path)).text);
  for (const body of ['user', 'cart']) texts.push((await ask(`${origin}/q`, { method: 'POST', body })).text);
  assert.deepEqual([texts, job.warnings], [['live', 'first', 'second', 'second', 'user', 'mocked'], []]);
  const headers = { origin: SITE, 'access-control-request-method': 'PUT' };
  assert.equal(
    (await ask(`${origin}/pay`, { method: 'OPTIONS', headers })).headers['access-control-allow-origin'],
    SITE,
  );
  assert.equal((await ask(`${origin}/pay?at=2`, { method: 'PUT' })).text, 'paid');
  assert.deepEqual(
    [requests.map(({ url }) => url), job.warnings.map(({ code }) => code)],
    [['/live', '/q'], ['sent-differently']],
  );
});

test("a Recorder flow's steps become a scene's", async (t) => {
  const on = (type, selectors, more) => ({ type, selectors, ...more });
  const key = (name) => [
    { type: 'keyDown', key: name },
    { type: 'keyUp', key: name },
  ];
  const secret = [['aria/Password'], ['#p']];
  const journey = await readJourney(
    flowFile(t, [
      { type: 'setViewport', width: 400, height: 200, deviceScaleFactor: 1 },
      on('change', [['#password-reset-email']], { value: 'ann@a.test' }),
      on('click', secret),
      on('change', secret, { value: 'hunt' }),
      ...key('Backspace'),
      on('change', secret, { value: 'hunter2' }),
      ...key('Enter'),
      { type: 'keyDown', key: 'Meta' },
      ...key('k'),
      { type: 'keyUp', key: 'Meta' },
      on('click', [['aria/Pay', 'aria/[role="image"]'], ['#icon']], { button: 'secondary' }),
      on('doubleClick', [['aria/Join now'], ['div > b'], ['text/Join']]),
      on('hover', [['xpath///a'], ['my-app', '#inner']]),
      on('waitForElement', ['.row'], { operator: '==', count: 2 }),
      on('waitForElement', ['.spinner'], { visible: false }),
      { type: 'scroll', x: 0, y: 300 },
      on('click', [['xpath///a']]),
      { type: 'customStep', name: 'mine' },
      on('scroll', ['#pane'], { x: 20 }),
    ]),
  );
  assert.deepEqual(actsOf(journey), [
    { fill: { into: '#password-reset-email', text: 'ann@a.test' } },
    { fill: { into: '#p', text: 'hunter2' } },
    { press: 'Enter' },
    { press: 'Meta+k' },
    { click: { target: '#icon', button: 'right' } },
    { doubleClick: { target: { text: 'Join now' } } },
    { hover: { target: { css: '#inner', within: { css: 'my-app' } } } },
    { expect: { target: '.row', count: 2 } },
    { waitFor: { target: '.spinner', hidden: true } },
    { scroll: 300 },
    { scroll: { to: { x: 20, y: 0 }, within: '#pane' } },
  ]);
  assert.deepEqual([journey.head.size, [...journey.secrets]], ['400x200', [['hunter2', 'PASSWORD']]]);
  assert.match(
    messagesOf(journey).join('\n'),
    /^.*step 21: "click" .*XPath.*\n.*step 22: "customStep"[^\n]*$/,
  );
});

test('a file that is no journey is refused with the way to get one', async (t) => {
  const folder = folderWith(t, {
    'har.zip': await zipOf({ 'har.har': '{}' }),
    'text.zip': 'text',
    'scene.json': '{ "input": "a.html", "steps": [{ "type": "click" }] }',
    'cut.json': '{ "steps": [{ "type": "navigate"',
  });
  assert.equal(await isJourneyFile(join(folder, 'scene.json')), false);
  for (const [path, message] of [
    ['shop.spec.ts', /npx playwright test shop.spec.ts --trace on/],
    [join(folder, 'har.zip'), /Pass it to --har/],
    [join(folder, 'text.zip'), /neither a Playwright trace/],
    [join(folder, 'cut.json'), /cut off/],
    [await traceFile(t, [], { version: 99 }), /version 99/],
    [await traceFile(t, [], { url: '' }), /loads no web page/],
    [await traceFile(t, [call('fill', { selector: '#a', value: 7 })]), /step 2 .* is damaged/],
    [flowFile(t, [null]), /step 2 has no type/],
    [flowFile(t, [{ type: 'click' }]), /step 2 is damaged/],
  ]) {
    assert.ok(await isJourneyFile(path), path);
    await assert.rejects(readJourney(path), { name: 'UsageError', message });
  }
});

test('snapshots that refer to themselves leave a call without its element', async (t) => {
  const endless = [['P', FOUND, [[0, 0]], [[0, 0]]]];
  const journey = await converted(t, [call('click', { selector: '//p' }, { html: endless })]);
  assert.match(messagesOf(journey).join(), /no target says/);
});

test('import writes the scene and its files, and replaces none unasked', async (t) => {
  const path = await traceFile(t, [], { entries: [entry(`${SITE}/a`, 'a', { _wasFulfilled: true })] });
  const cwd = dirname(dirname(path));
  assert.equal((await pagereel(['import', path], { cwd })).code, 0);
  assert.deepEqual(readdirSync(cwd).sort(), ['pays', 'pays.mocks.har', 'pays.yaml']);
  const again = await pagereel(['import', path], { cwd });
  assert.match(`${again.code} ${again.stderr}`, /^2 .*pays.yaml.*--force/);
});
