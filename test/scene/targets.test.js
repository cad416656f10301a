import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { record } from '../support/api.js';
import { inBrowsers, pagereel } from '../support/capture.js';
import { folderWith, serve } from '../support/site.js';
import { documentOf, foreign, openPlayer } from './hand.js';

const button = (text, id, more = '') => `<button id="${id}" ${more}>${text}</button>`;
const LOG_CLICKS = `<script>addEventListener('click', (event) => log(event.composedPath()[0].closest('[id]').id))</script>`;
const ROWS = ['Acme', 'Globex', 'Umbra'].map((name) => `<tr><td>${name}<td>${button('Mark paid', name)}`);
const PAGE = `${LOG_CLICKS}<table>${ROWS.join('')}</table>
  <h1 style="font-size: 1em">Send</h1>${button('Send', 'hidden', 'hidden')}
  <nav style="position: fixed; left: -200px">${button('Send', 'drawer')}</nav>
  <div style="height: 0; overflow: hidden">${button('Send', 'collapsed')}</div>
  <a id="send" href="#"><img alt="Send" width="9" height="9"> <b>Send</b></a>
  ${button('<svg width="9" height="9"></svg>', 'icon', 'aria-label="Close" data-testid="x"')}
  <label id="label" for="who" style="display: block">Customer</label><input id="who" value="Old" placeholder="Jane">
  ${button('Customer', 'other')}
  <label>Plan <select id="plan"><option>Free<option value="pro">Pro</select></label>
  <input id="terms" type="checkbox" hidden><label id="agree" for="terms">Agree</label>
  <input id="key" type="password" value="hunter2" aria-label="Key"><input readonly aria-label="Total">
  <p id="status">Unsaved changes</p><span id="host"></span>${button('Edit', 'after')}
  <dialog id="ask">${button('Mark paid', 'confirm', 'onclick="ask.close()"')}</dialog>
  <script>host.attachShadow({ mode: 'open' }).innerHTML = '${button('Edit', 'shadow')}'; onkeydown = () => {}</script>`;
const framed = (id) =>
  documentOf(
    `${LOG_CLICKS}${button('Pay', id)}<select onchange="log('${id}', value)"><option>a<option>b</select>`,
  );

inBrowsers('a target means one thing, and expect says what was there', async (t, browser) => {
  const routes = { '/near': framed('near'), '/far': framed('far') };
  const { origin } = await serve(t, routes);
  const frames = `<iframe id="one" height="40" src="/near"></iframe><p id="two"><iframe height="40" src="${foreign(origin)}/far"></iframe>`;
  routes['/'] = documentOf(PAGE + frames);
  const { page, play } = await openPlayer(t, { browser, input: origin, size: '640x600', fps: 1, refresh: 1 });
  const clicks = (...targets) => play(...targets.map((target) => ({ click: target })));

  await t.test('by role, label, placeholder and test id, with within and nth', async () => {
    const heard = await clicks(
      { role: 'button', name: 'Mark paid', within: { role: 'row', name: 'Globex' } },
      { text: 'Mark paid', nth: -1 },
      { css: 'button', within: { css: 'tr', text: 'Acme' } },
      { role: 'button', name: 'close' },
      { testId: 'x' },
      { placeholder: 'Jane' },
      { label: 'Agree' },
      { role: 'button', name: 'Edit', nth: 0 },
      { text: 'Pay', within: '#one' },
      { role: 'button', name: 'Pay', within: '#two' },
    );
    assert.equal(heard.join(' '), 'Globex Umbra Acme icon icon who agree terms shadow near far');
    const select = (within) => ({ select: { from: { role: 'combobox', within }, option: 'b' } });
    assert.deepEqual(await play(select('#one'), select('#two')), ['near b', 'far b']);
  });

  await t.test('only real rivals are warned of', async () => {
    assert.deepEqual(await clicks('Send', 'td button'), ['send', 'Acme']);
    assert.deepEqual(
      await play({ waitFor: 'Mark paid' }, { eval: 'ask.showModal()' }, { click: 'Mark paid' }),
      ['confirm'],
    );
    const [taken, warning] = await clicks('Mark paid');
    assert.equal(taken, 'Acme');
    assert.match(warning, /matches 3 things.*\{ text: "Mark paid", nth: 0 \}/);
  });

  await t.test('type goes to the field, and replaces', async () => {
    const valueIs = (value) => ({ expect: { target: { label: 'Customer' }, value } });
    const type = (text, replace) => ({ type: { into: 'Customer', text, replace } });
    const steps = [type('er'), valueIs('Older'), type('A', true), valueIs('A'), type('', true), valueIs('')];
    assert.deepEqual(await play(...steps), ['who', 'who', 'who']);
    await assert.rejects(page.type({ into: { label: 'Total' }, text: '1' }), /read-only/);
  });

  await t.test('waits end when the page is as described', async () => {
    const later = (text) => ({
      eval: `setTimeout(() => (document.querySelector('#status').textContent = '${text}'), 2500)`,
    });
    const shown = () => page.evaluate(() => globalThis.document.querySelector('#status').textContent);
    for (const [text, step] of [
      ['Saved at noon', { waitFor: 'Saved' }],
      ['Done', { waitFor: { target: 'Saved', hidden: true } }],
      ['3 left', { expect: { target: '#status', text: '3' } }],
    ]) {
      await page.eval(later(text).eval);
      await page[Object.keys(step)[0]](Object.values(step)[0]);
      assert.equal(await shown(), text);
    }
    await play(
      { expect: { target: { label: 'Agree' }, checked: true } },
      { expect: { target: { label: 'Plan', exact: true }, value: 'Free' } },
      { expect: { target: { role: 'row' }, count: 3 } },
      { expect: { target: { css: 'option', within: '#two' }, count: 0 } },
      { expect: { target: '#hidden', hidden: true } },
    );
  });

  await t.test('a failure shows what was there instead', async () => {
    for (const [expected, message] of [
      [{ target: '#status', text: '3', exact: true }, /after 5 s\. It should show "3", but shows "3 left"/],
      [{ target: { role: 'row' }, count: 4 }, /should be 4 of it, but there are 3/],
      [{ target: 'Agree', checked: false }, /should not be checked, but is/],
      [{ target: '#key', value: 'x' }, /another value, which is not shown/],
      ['Mark payd', /did you mean "Mark paid"\?/],
      [{ role: 'link', name: 'Close' }, /did you mean \{ role: button, name: "Close" \}\?/],
      [
        { text: 'Mark paid', within: { role: 'row', name: 'Globex', exact: true } },
        /matches within: .*Globex/,
      ],
      [{ text: 'Mark paid', nth: 3 }, /3 matches for it, and nth counts from 0/],
    ])
      await assert.rejects(page.expect(expected), message);
  });
});

test('a step that the duration cuts off is warned of, and a fast wait has no extra frame', async (t) => {
  const input = folderWith(t, { 'index.html': '<button>Go</button>' });
  const options = {
    input,
    output: join(input, 'out.mkv'),
    size: '64x64',
    fps: 10,
    refresh: 10,
    cursor: false,
  };
  const warningsOf = async (duration, ...steps) =>
    (await record({ ...options, duration, steps })).warnings.join();
  // A click takes seven frames.
  assert.equal(await warningsOf(0.7, { click: 'Go' }, { wait: 1 }), '');
  assert.match(
    await warningsOf(0.6, { click: 'Go' }, { expect: 'Gone' }),
    /click "Go" was not finished.*the step after/,
  );
  assert.equal(
    (await record({ ...options, click: 'Go', steps: [{ wait: { duration: 2, speed: 4 } }] })).frames,
    5,
  );
});

test('before runs once ahead of the load, and a long wait says what it is for', async (t) => {
  const scene = (before) =>
    `input: page.html\noutput: out.mkv\nsize: 64x64\nfps: 1\nrefresh: 1\nbefore: ${before}\nsteps:\n  - waitFor: Old invoice`;
  const page =
    '<p id=p>Odd invoice</p><script>setTimeout(() => (p.innerText = "Old invoice"), 3500)</script>';
  const cwd = folderWith(t, {
    'make.cjs': `fs = require('fs'); fs.writeFileSync('page.html', '${page}'); fs.appendFileSync('runs', 'x')`,
    'good.yaml': scene('node make.cjs'),
    'bad.yaml': scene('node gone.cjs'),
  });
  const good = await pagereel(['run', 'good.yaml'], { cwd });
  assert.equal(good.code, 0, good.stderr);
  assert.match(good.stderr, /good.yaml:8:5: waitFor "Old invoice" is waiting.*did you mean "Odd invoice"\?/);
  assert.equal((await pagereel(['run', 'good.yaml', '--check'], { cwd })).code, 0);
  assert.equal(readFileSync(join(cwd, 'runs'), 'utf8'), 'x');
  const bad = await pagereel(['run', 'bad.yaml'], { cwd });
  assert.equal(bad.code, 1);
  assert.match(bad.stderr, /"node gone.cjs" exited with code 1[^]*MODULE_NOT_FOUND/);
});

test('the preview says what a step waits for', { timeout: 120_000 }, async (t) => {
  const scene = 'input: page.html\nsize: 64x64\ntimeout: 600\nsteps:\n  - click: New invoce';
  const cwd = folderWith(t, { 'page.html': '<button>New invoice</button>', 'a.yaml': scene });
  const running = pagereel(['preview', 'a.yaml'], { cwd });
  t.after(() => (running.child.kill('SIGINT'), running));
  let [printed, notes] = ['', []];
  running.child.stderr.on('data', (text) => (printed += text));
  await running.printed(/Ctrl-C/);
  for (; notes.length === 0; await sleep(100))
    ({ notes } = await (await fetch(`${/http:\S+/.exec(printed)[0]}state`)).json());
  assert.match(notes[0], /click "New invoce" is waiting.*did you mean "New invoice"/);
});
