import assert from 'node:assert/strict';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { parse } from 'yaml';
import { BROWSERS, inBrowsers, pagereel } from '../support/capture.js';
import { answer, folderWith, serve } from '../support/site.js';
import { initAsUser, stepsIn } from './user.js';

const LOGIN = `<!doctype html><meta charset="utf-8"><form method="post" action="/in">
  <label>E-mail <input name="mail"></label> <input type="password" name="pass" placeholder="Password">
  <button><span style="pointer-events: none">Sign in</span></button></form>`;
const APP = `<!doctype html><meta charset="utf-8"><style>li button { display: none } li:hover button { display: inline }</style>
  <button data-testid="add" style="width: 30px; height: 30px"></button> <button id="radix-:r1:" class="css-1x2y3z wide">Cart (3)</button>
  <select id="size"><option>Small<option>Large</select> <b>\${HOME}</b>
  <ul><li>Milk <button>Delete</button><li>Eggs <button>Delete</button></ul>
  <canvas width="200" height="60"></canvas><p style="height: 900px"></p><button>Far down</button>
  <script>
    const seen = [];
    for (const type of ['click', 'dblclick', 'change'])
      addEventListener(type, ({ target }) => seen.push(type + ' ' + [...document.body.querySelectorAll('*')].indexOf(target) + ' ' + (target.value ?? '')));
    addEventListener('keydown', (event) => event.ctrlKey && event.key === 'k' && (event.preventDefault(), seen.push('chord')));
    document.querySelector('canvas').onpointerup = ({ offsetX }) => seen.push('up ' + Math.round(offsetX / 10));
    document.querySelector('body > button:last-of-type').onclick = () => fetch('/seen?' + new URLSearchParams({ seen }));
  </script>`;

inBrowsers('init writes down what a user does, and its scene does the same again', async (t, browser) => {
  const logins = [];
  const signIn = async (request, response) => {
    logins.push(String(Buffer.concat(await request.toArray())));
    answer('', { location: '/app', 'set-cookie': 'user=1' }, 303)(request, response);
  };
  const app = (request, response) =>
    answer(request.headers.cookie === 'user=1' ? APP : 'Who?')(request, response);
  const { origin, requests } = await serve(t, { '/': LOGIN, '/in': signIn, '/app': app, '/seen': '' });
  const cwd = folderWith(t);
  const hand = await initAsUser(t, cwd, [origin, 'demo.yaml', '--size', '600x400'], browser);
  await hand.click('[name=mail]');
  await hand.type('é: x');
  await hand.press('Backspace');
  await hand.type('${A}');
  await hand.click('[name=pass]');
  await hand.type('hunterr');
  await hand.press('Backspace');
  await hand.click('button');
  await hand.click('[data-testid]');
  await hand.click('.wide');
  await hand.press('Tab');
  await hand.press('ArrowDown');
  await hand.doubleClick('b');
  await hand.press('Control', 'k');
  await hand.hover('li + li');
  await hand.click('li + li button');
  await hand.drag(['canvas', 0.1], ['canvas', 0.8]);
  await hand.wheel('canvas', 2000);
  await hand.until('page.defaultView.scrollY + 401 >= page.documentElement.scrollHeight', true);
  await hand.click('body > button:last-of-type');
  await hand.until(
    "page.defaultView.performance.getEntries().some(({ name }) => name.includes('seen'))",
    true,
  );
  const { code, stderr } = await hand.finish();
  assert.equal(code, 0, stderr);
  assert.match(stderr, /Set PASSWORD in the environment/);

  const text = readFileSync(join(cwd, 'demo.yaml'), 'utf8');
  assert.doesNotMatch(text, /hunter/);
  const steps = stepsIn(text);
  const [drag] = steps.splice(-3, 1);
  assert.equal(drag.drag.to.x - drag.drag.from.x, 140);
  assert.deepEqual(steps, [
    { type: { into: 'E-mail', text: 'é: $${A}' } },
    { type: { into: 'Password', text: '${PASSWORD}' } },
    { click: 'Sign in' },
    { click: { testId: 'add' } },
    { click: 'Cart (3)' },
    { press: 'Tab' },
    { select: { from: '#size', option: 'Large' } },
    { doubleClick: '$${HOME}' },
    { press: 'Control+k' },
    { hover: 'Eggs' },
    { click: 'Delete' },
    { scroll: 'bottom' },
    { click: 'Far down' },
  ]);

  const replay = await pagereel(['run', 'demo.yaml', '-b', browser, '--fps', 10, '--strict'], {
    cwd,
    env: { PASSWORD: 'hunter' },
  });
  assert.equal(replay.code, 0, replay.stderr);
  const reports = requests.map(({ url }) => decodeURIComponent(url)).filter((url) => url.startsWith('/seen'));
  assert.deepEqual([logins[1], reports[1]], [logins[0], reports[0]]);
  assert.match(reports[0], /Large.*dblclick.*chord.*up\+16/);
});

inBrowsers(
  'init keeps revealed and filled-in passwords out, and follows the caret and a reload',
  async (t, browser) => {
    const page = `<!doctype html><form><input id="user"><input id="key" type="password"></form>
    <button id="eye" onclick="key.type = 'text'">Show</button> <div id="host"></div> <input id="note" value="some words">
    <script>host.attachShadow({ mode: 'closed' }).innerHTML = '<input type="password" placeholder="PIN" style="width: 100%">'</script>`;
    const cwd = folderWith(t, { 'page.html': page });
    const hand = await initAsUser(t, cwd, ['page.html', '--size', '600x400'], browser);
    await hand.hover('#user');
    // As a password manager does.
    await hand.user.ask(
      "Object.assign(frames[0].user, { value: 'me' }).dispatchEvent(new Event('input', { bubbles: true }))",
    );
    await hand.click('#eye');
    await hand.click('#key');
    await hand.type('qq');
    await hand.click('#host');
    await hand.type('qq');
    // As on a busy machine: the next action arrives but its answer does not, so later ones wait in the panel.
    await hand.user.ask(
      'void (window.fetch = ((real) => (...asked) => real(...asked).then(() => new Promise(() => {})))(fetch))',
    );
    await hand.click('#note', 0.1);
    await hand.type('x');
    await hand.user.ask('location.reload()');
    await hand.user.until('steps.lastChild?.textContent', '- goto: /page.html');
    await hand.finish();
    const steps = stepsIn(readFileSync(join(cwd, 'scene.yaml'), 'utf8'));
    const [{ click }] = steps.splice(-3, 1);
    assert.deepEqual(Object.keys(click), ['x', 'y']);
    assert.deepEqual(steps, [
      { type: { into: '#user', text: 'me' } },
      { click: 'Show' },
      { type: { into: '#key', text: '${PASSWORD}' } },
      { type: { into: 'PIN', text: '${PASSWORD_2}' } },
      { type: 'x' },
      { goto: '/page.html' },
    ]);
  },
);

inBrowsers('init writes down the wheel where nothing scrolls, and marks it elsewhere', async (t, browser) => {
  const cwd = folderWith(t, {
    'slides.html': `<!doctype html><p>0</p><a href="map.html">Map</a>
      <script>onwheel = ({ deltaY }) => (document.querySelector('p').textContent -= -deltaY)</script>`,
    'map.html': `<!doctype html><canvas></canvas><p style="height: 900px"></p>
      <script>document.querySelector('canvas').onwheel = (event) => ((document.title = 'zoomed'), event.preventDefault())</script>`,
  });
  const hand = await initAsUser(t, cwd, ['slides.html', '--size', '600x400'], browser);
  await hand.wheel('p', 120);
  await hand.user.until('steps.lastChild?.textContent', '- scroll: 120');
  await hand.click('a');
  await hand.wheel('canvas', 120);
  await hand.until('page.title', 'zoomed');
  const { stderr } = await hand.finish();
  const text = readFileSync(join(cwd, 'scene.yaml'), 'utf8');
  assert.deepEqual(stepsIn(text), [{ scroll: 120 }, { click: 'Map' }]);
  for (const said of [text, stderr]) assert.match(said, /The wheel moved something that does not scroll/);
});

test('Ctrl-C keeps what was done, on a phone as taps', async (t) => {
  const cwd = folderWith(t, { 'my app/index.html': '<button>One</button> <button>Two</button>' });
  const hand = await initAsUser(t, cwd, ['my app', 'scenes/a.yaml', '--device', 'iphone-se'], BROWSERS[0]);
  await hand.click('button');
  await hand.click('button + button');
  await hand.user.until('steps.lastChild?.textContent', '- tap: Two');
  await hand.user.click('#undo');
  await hand.user.until('steps.lastChild?.textContent', '- tap: One');
  hand.running.child.kill('SIGINT');
  assert.equal((await hand.running).code, 0);
  const text = readFileSync(join(cwd, 'scenes/a.yaml'), 'utf8');
  const { input, device } = parse(text);
  assert.deepEqual([input, device, stepsIn(text)], ['../my app', 'iphone-se', [{ tap: 'One' }]]);
});

test('without a terminal it writes a starter scene that runs, and replaces no file unasked', async (t) => {
  const cwd = folderWith(t, { 'page.html': '<p>Text', 'old.yaml': 'mine' });
  const init = (...args) => pagereel(['init', 'page.html', ...args], { cwd });
  const refused = await init('old.yaml');
  assert.match(refused.stderr, /exists.*--force/);
  assert.deepEqual([refused.code, readFileSync(join(cwd, 'old.yaml'), 'utf8')], [2, 'mine']);
  assert.equal((await init('page.html', '--force')).code, 2);
  assert.equal((await init('old.yaml', '--force')).code, 0);
  assert.equal(parse(readFileSync(join(cwd, 'old.yaml'), 'utf8')).input, './page.html');

  assert.equal((await init()).code, 0);
  const run = await pagereel(['run', 'scene.yaml', '-b', BROWSERS[0], '--fps', 2, '--strict'], { cwd });
  assert.deepEqual([run.code, existsSync(join(cwd, 'scene.mp4'))], [0, true]);
});
