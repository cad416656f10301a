import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { test } from 'node:test';
import { BROWSERS } from '../support/capture.js';
import { answer, folderWith, serve } from '../support/site.js';
import { initAsUser, stepsIn } from './user.js';

const SORTABLE = readFileSync(createRequire(import.meta.url).resolve('sortablejs'));
const FORM = `<!doctype html><body style="margin: 0 0 900px; font: 14px sans-serif"><output id="out"></output><br>
  <input id="title" aria-label="Title" value="three old words"> <input id="code" aria-label="Code" maxlength="3">
  <input id="digits" aria-label="Digits" oninput="value = value.replace(/\\D/g, '')">
  <input id="reset-password-email" aria-label="Address"><br>
  <textarea id="lines" aria-label="Lines" rows="3">first line\nsecond line\nthird line</textarea>
  <select id="tags" multiple size="3"><option>Red<option>Green<option>Blue</select>
  <table><tr><td>Acme<td><button onclick="out.append('A')">Pay</button><tr><td>Globex<td><button id="x1234" onclick="out.append('G')">Pay</button></table>
  <div id="box" style="height: 40px; width: 300px"><button id="late" hidden onclick="out.append('L')">Late</button></div>
  <div id="pane" style="height: 90px; width: 300px; overflow: auto" onclick="out.append(Math.round(event.offsetY / 30))"><canvas width="200" height="600"></canvas></div>
  <div id="wide" style="width: 300px; overflow: auto" onwheel="scrollLeft += event.deltaY; return false" onscroll="seen.hidden = scrollLeft < 100"><p style="width: 900px">Wide</div><b id="seen" hidden>Moved</b>
  <ul id="list"><li>Alpha<li>Beta<li>Gamma</ul><script src="sortable.js"></script><script>
    Sortable.create(list);
    var arrive = () => (setTimeout(() => (late.hidden = false), 100), setTimeout(() => (location.hash = 'paid'), 900));
    // The replay has nobody to call it.
    if (top === window) x1234.addEventListener('click', arrive);
  </script>`;

// Each of these takes two browsers, so they run in one kind. BROWSERS=firefox picks the other.
const [browser] = BROWSERS;

async function finished(hand, cwd, code = 0) {
  const { code: actual, stderr } = await hand.finish();
  const text = readFileSync(join(cwd, 'scene.yaml'), 'utf8');
  assert.equal(actual, code, stderr + text);
  if (code === 0) assert.match(stderr, /Checked: the replay ends as you left/);
  return { stderr, text, steps: stepsIn(text) };
}

test('what is easily written wrongly replays to the same end', async (t) => {
  const cwd = folderWith(t, { 'page.html': FORM, 'sortable.js': SORTABLE });
  const hand = await initAsUser(t, cwd, ['page.html', '--size', '700x600'], browser);
  await hand.tripleClick('#title');
  await hand.type('New');
  for (const [field, text] of [
    ['#code', 'abcde'],
    ['#digits', '12x'],
  ]) {
    await hand.click(field);
    await hand.type(text);
    await hand.press('Backspace');
  }
  await hand.click('#reset-password-email');
  await hand.type('me');
  await hand.tripleClick('#lines', 0.1, 0.15);
  await hand.type('x');
  await hand.click('option');
  await hand.press('Shift', 'ArrowDown');
  await hand.click('#x1234');
  // The page shows a button and changes its hash by itself, while the pointer passes.
  await hand.hover('#box', 0.9);
  await hand.until('page.querySelector("#box:hover") !== null', true);
  await hand.user.ask('void frames[0].arrive()');
  await hand.until('page.location.hash', '#paid');
  await hand.click('#late');
  await hand.wheel('#pane', 130);
  await hand.untilListed(/pane/);
  await hand.click('#pane', 0.2, 0.3);
  await hand.wheel('#wide', 120);
  await hand.untilListed(/wide/);
  // Firefox's WebDriver cannot drop.
  if (browser === 'chrome') await hand.dragToEnd('li', 'li:last-child');
  const { steps, text } = await finished(hand, cwd);
  assert.doesNotMatch(text, /hover|PASSWORD|Back or/);
  for (const step of [
    { type: { into: 'Title', text: 'New', replace: true } },
    { type: { into: 'Code', text: 'ab' } },
    { select: { from: '#tags', option: ['Red', 'Green'] } },
    { click: { role: 'button', name: 'Pay', within: { role: 'row', name: 'Globex' } } },
  ])
    assert.ok(
      steps.some((each) => JSON.stringify(each) === JSON.stringify(step)),
      JSON.stringify(step) + text,
    );
});

const LOGIN = `<!doctype html><form method="post" action="/in"><input name="mail" aria-label="E-mail">
  <input type="password" name="pass" aria-label="Password"><button>Sign in</button></form><p id="rest">Welcome`;
const NOTES = `<!doctype html><style>li button { display: none } li:hover button { display: inline }</style>
  <input aria-label="Note" onkeydown="event.key === 'Enter' && save([...notes, value], value = '')"><ul></ul>
  <button id="pay" onclick="fetch('/pay', { method: 'POST' }).then(() => this.append('d'))">Pay</button>
  <script>
    let notes;
    function save(list) {
      localStorage.notes = JSON.stringify((notes = list));
      document.querySelector('ul').innerHTML = notes.map((note, at) => \`<li>\${note} <button onclick="save(notes.toSpliced(\${at}, 1))">Drop</button>\`).join('');
    }
    save(JSON.parse(localStorage.notes ?? '["Tea", "Jam"]'));
  </script>`;

test('a removed step is undone in the page, and the site sees nothing twice', async (t) => {
  const signIn = async (request, response) => {
    const isRight = String(Buffer.concat(await request.toArray())).endsWith('pass=zq9');
    const reply = isRight
      ? answer('', { location: '/app', 'set-cookie': 'user=1; HttpOnly' }, 303)
      : answer(`${LOGIN} back`);
    reply(request, response);
  };
  const app = (request, response) =>
    answer(request.headers.cookie === 'user=1' ? NOTES : 'Who?')(request, response);
  const { origin, requests } = await serve(t, { '/': LOGIN, '/in': signIn, '/app': app, '/pay': '' });
  const cwd = folderWith(t);
  const hand = await initAsUser(t, cwd, [origin, '--size', '600x400'], browser);
  await hand.click('#rest');
  await hand.type('zq');
  await hand.click('[name=mail]');
  await hand.type('me');
  await hand.click('[name=pass]');
  await hand.type('zz');
  await hand.remove();
  await hand.until('[...page.forms[0]].map(({ value }) => value)', ['me', '', '']);
  // The field has the focus again.
  await hand.type('zq8');
  await hand.press('Enter');
  await hand.until('page.getElementById("rest")?.textContent', 'Welcome back');
  await hand.click('[name=pass]');
  await hand.type('zq9');
  await hand.click('button');
  await hand.hover('li');
  await hand.click('li button');
  for (const note of ['Milk', 'Eggs']) {
    await hand.click('input');
    await hand.type(note);
    await hand.press('Enter');
  }
  await hand.click('#pay');
  await hand.until('page.getElementById("pay").textContent', 'Payd');
  await hand.remove(/Milk/);
  await hand.until('page.defaultView.localStorage.notes', '["Jam","Eggs"]');
  await hand.remove();
  await hand.until('page.getElementById("pay").textContent', 'Pay');
  assert.match(await hand.user.ask('problem.textContent'), /already had POST .*\/pay/);

  const { steps, text, stderr } = await finished(hand, cwd);
  const typed = steps.filter(({ type }) => type?.into === 'Password').map(({ type }) => type.text);
  assert.deepEqual(typed, ['${EARLIER_PASSWORD}', '${PASSWORD}']);
  assert.doesNotMatch(text + stderr, /zq|zz|press: [zq]/);
  const asked = requests
    .map(({ method, url }) => `${method} ${url}`)
    .filter((each) => !each.includes('favicon'));
  assert.deepEqual(asked, ['GET /', 'POST /in', 'POST /in', 'GET /app', 'POST /pay']);
});

test('a scene that ends in another state names the first step that differs', async (t) => {
  const page = `<!doctype html><p id="lot"></p><b>Total</b> <p id="sum">0</p><script>lot.append(Math.random())</script>
    <button id="one" onclick="sum.innerText++">One</button>
    <button id="edge" style="width: 200px" onclick="sum.innerText -= event.offsetX < 50 ? -10 : 0">Edge</button>
    <a id="hash" href="#a">Link</a>`;
  const cwd = folderWith(t, { 'page.html': page });
  const hand = await initAsUser(t, cwd, ['page.html', '--size', '600x400'], browser);
  await hand.click('#one');
  await hand.click('#edge', 0.1);
  await hand.click('#one');
  await hand.click('#hash');
  await hand.until('page.location.hash', '#a');
  await hand.user.ask('history.back()');
  await hand.untilListed(/Back or Forward/);
  const { stderr, text } = await finished(hand, cwd, 3);
  assert.match(
    stderr,
    /first step that differs is "click: Edge". Your page showed "11", and the replay shows "1"\./,
  );
  assert.match(text, /# When this scene was checked.*\n(.*wait.*\n)? *- click: Edge/);
});
