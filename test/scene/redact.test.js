import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import fc from 'fast-check';
import { matchesIn, throughEdit } from '../../dist/mocks/redaction/spans.js';
import { loadScene } from '../../dist/scene/file/load.js';
import { compare, record, recordShared } from '../support/api.js';
import { BROWSERS, capture, decodeVideo, inBrowsers } from '../support/capture.js';
import { forAll } from '../support/properties.js';
import { folderWith, serve } from '../support/site.js';
import { documentOf, foreign } from './hand.js';

// In a monospace font the two are equally wide, so a page that hides them well looks the same with either.
const ADDRESSES = ['jpg@ÅÉy.example', 'bob@two.invalid'];
const redact = [{ pattern: '\\S+@\\S+' }, { target: '.key', style: 'blur' }];
const BAR = '71,85,105,255';
const CELL = { width: 200, height: 50, columns: 4 };
const [browser] = BROWSERS;

const pageOf = (html) =>
  documentOf(`<style>body, input, textarea, select { font: 14px monospace }
    section { float: left; position: relative; box-sizing: border-box; width: 200px; height: 50px; padding: 12px }
    iframe { width: 170px; height: 30px; border: 0 }
    @keyframes go { to { translate: 21px 3px; rotate: 9deg; scale: 1.1 } }</style>${html}`);

/** Each shows an address in another way. */
const placesOf = (text, origin) => ({
  moving: `<div style="animation: go 0.4s linear forwards">${text}</div>`,
  'split nodes': `<b>${text.slice(0, 2)}</b>${text.slice(2, 6)}<!-- --><u>${text.slice(6)}</u>`,
  'split lines': `<div style="width: 90px; word-break: break-all">${text}</div>`,
  'flex items': `<div style="display: flex"><i>${text.slice(0, 3)}</i><i>@</i><i>${text.slice(4)}</i></div>`,
  shadowed: `<i style="text-shadow: 5px 4px 3px red; -webkit-text-stroke: 1px blue">${text}</i>`,
  filtered: `<div style="filter: drop-shadow(6px 6px 1px red)">${text}</div>`,
  input: `<input value="${text}">`,
  'padded input': `<input style="padding: 8px; line-height: 1; width: 150px" value="${text}">`,
  placeholder: `<input placeholder="${text}">`,
  textarea: `<textarea rows="1">${text}</textarea>`,
  select: `<select><option>${text}</select>`,
  'list box': `<select size="2" style="margin-top: -8px"><option>${text}<option>Other</select>`,
  'closed root': `<div id="host"></div><script>host.attachShadow({ mode: 'closed' }).innerHTML = '${text.slice(0, 3)}<slot>@</slot>${text.slice(4)}'</script>`,
  frame: `<iframe srcdoc="<body style='margin: 4px; font: 14px monospace'>${text}"></iframe>`,
  'foreign frame': `<iframe src="${foreign(origin)}/inner" style="animation: go 0.4s linear forwards"></iframe>`,
  // The box of SVG text follows its tallest letters, so both addresses stand beside those.
  svg: `<svg width="180" height="36" viewBox="0 0 360 72"><text y="36" font-size="28" stroke="red" transform="rotate(3)">ÅÉg ${text.slice(0, 3)}<tspan>${text.slice(3)}</tspan></text></svg>`,
  'in an svg': `<svg width="180" height="36" viewBox="0 0 240 48"><foreignObject width="240" height="48">To ${text}</foreignObject></svg>`,
  use: `<svg display="none"><symbol id="s"><text y="16">ÅÉg ${text}</text></symbol></svg><svg width="180" height="30"><use href="#s"/></svg>`,
  generated: `<style>#a::after { content: attr(title) }</style><span id="a" title="${text}"></span>`,
  tooltip: `<style>#b::before { content: '${text}'; position: absolute; left: 50%; top: 20px; translate: -50%; z-index: 3 }</style><span id="b"></span><div style="position: absolute; inset: 0; background: #eee"></div>`,
  scrolled: `<div id="pane" style="height: 20px; overflow: hidden">${text}<br><br><br></div><script>setInterval(() => (pane.scrollTop += 3), 100)</script>`,
  frosted: `${text}<div style="position: absolute; inset: 0; backdrop-filter: blur(3px); pointer-events: none"></div>`,
  'frosted by its own part': `<style>#c::after { content: ''; position: absolute; inset: 0; backdrop-filter: blur(3px) }</style><div id="c" style="position: relative; margin: -12px; padding: 12px">${text}</div>`,
  'half hidden': `${text}<div style="position: absolute; inset: 0 0 0 70px; background: #fff8"></div>`,
  'under a lower layer': `<span style="position: relative; z-index: 2">${text}</span><div style="position: absolute; isolation: isolate; inset: 0"><div style="position: absolute; z-index: 9; inset: 0; background: #eee"></div></div>`,
  target: `<div class="key" style="width: 30px; white-space: nowrap">${text.replace('@', '-')}</div>`,
  late: `<p id="late" style="margin: 0"></p><script>setTimeout(() => (late.textContent = '${text}'), 150)</script>`,
});

async function filmOf(t, text, htmlOf, options) {
  const routes = { '/inner': pageOf(`<p style="margin: 4px">${text}</p>`) };
  const { origin } = await serve(t, routes);
  const pages = htmlOf(text, origin);
  for (const [path, html] of Object.entries(typeof pages === 'string' ? { '/': pages } : pages))
    routes[path] = pageOf(html);
  return capture({
    input: origin,
    size: '320x200',
    fps: 10,
    refresh: 10,
    redact: redact[0],
    ...options(text),
  });
}

/** Records the page with each address, and fails unless the two films are the same. */
async function assertHidden(t, htmlOf, options) {
  const films = [];
  for (const text of ADDRESSES) films.push(await filmOf(t, text, htmlOf, options));
  const [one, other] = films;
  const leaks = one.pictures.flatMap(({ data, width }, frame) => {
    if (data.equals(other.pictures[frame].data)) return [];
    const at = data.findIndex((byte, index) => byte !== other.pictures[frame].data[index]) >> 2;
    return [`frame ${frame} at ${at % width}, ${Math.floor(at / width)}`];
  });
  assert.deepEqual([leaks, one.warnings], [[], []]);
  return one.pictures;
}

function barShare({ data }) {
  const bar = Buffer.from(BAR.split(',')).readUInt32BE();
  let count = 0;
  for (let at = 0; at < data.length; at += 4) if (data.readUInt32BE(at) === bar) count++;
  return count / (data.length / 4);
}

inBrowsers('text is covered wherever and however it is drawn', async (t, browser) => {
  const htmlOf = (text, origin) =>
    Object.values(placesOf(text, origin))
      .map((html) => `<section>${html}</section>`)
      .join('');
  const options = { browser, size: '800x350', duration: 0.3 };
  const [, , last] = await assertHidden(t, htmlOf, () => ({ ...options, redact }));
  assert.ok(barShare(last) < 0.45, `${barShare(last)} of the page is covered`);
  const bare = (await filmOf(t, ADDRESSES[0], htmlOf, () => ({ ...options, redact: undefined }))).pictures[2];
  const untouched = Object.keys(placesOf('', '')).filter((_, index) => {
    const [x, y] = [(index % CELL.columns) * CELL.width + 50, Math.floor(index / CELL.columns) * CELL.height];
    return Array.from(
      { length: CELL.height },
      (_, row) => String(bare.at(x, y + row)) === String(last.at(x, y + row)),
    ).every(Boolean);
  });
  assert.deepEqual(untouched, []);
});

test('an address is covered from its first key to its last deletion', async (t) => {
  const html = `<input id="field" oninput="echo.textContent = 'To ' + value"><p id="echo"></p><div id="rich" contenteditable>Hi </div>`;
  const pictures = await assertHidden(
    t,
    () => html,
    (text) => ({
      browser,
      keys: 'all',
      cursor: false,
      typingSpeed: 30,
      setup: [{ click: '#field' }],
      steps: [
        { wait: 0.1 },
        { type: { text: text.slice(0, 2), speed: 10 } },
        { type: text.slice(2, 5) },
        ...Array(4).fill({ press: 'Backspace' }),
        { eval: 'rich.focus()' },
        { press: 'End' },
        { type: ` ${text}` },
      ],
    }),
  );
  assert.deepEqual(
    pictures.slice(0, 2).map((each) => barShare(each) > 0),
    [false, true],
  );
});

inBrowsers('a view transition is followed, in its old image too', async (t, browser) => {
  const htmlOf = (
    text,
  ) => `<style>::view-transition-group(*), ::view-transition-old(*), ::view-transition-new(*) { animation-duration: 0.5s }
      ::view-transition-old(root) { animation-name: go }</style>
    <p id="gone">${text}</p><p id="card" style="view-transition-name: card; width: 150px">${text}</p>`;
  const script = `document.startViewTransition(() => { gone.remove(); card.style.cssText += 'margin: 120px 90px; width: 220px' })`;
  const pictures = await assertHidden(t, htmlOf, () => ({
    browser,
    steps: [{ wait: 0.1 }, { eval: script }, { wait: 0.7 }],
  }));
  assert.ok(pictures.every((each) => barShare(each) < 0.35));
});

// A browser may skip such a transition, so two films need not be alike.
test('so is a view transition between documents', async (t) => {
  const style = '<style>@view-transition { navigation: auto }</style>';
  const htmlOf = (text) => ({ '/': `${style}<p style="color: red">${text}</p>`, '/next': `${style}<hr>` });
  const steps = [{ wait: 0.1 }, { eval: 'location.href = "/next"' }, { wait: 0.5 }];
  const { pictures, warnings } = await filmOf(t, ADDRESSES[0], htmlOf, () => ({ browser, steps }));
  const hasRed = ({ data }) => data.some((red, at) => at % 4 === 0 && red > data[at + 1]);
  assert.deepEqual([pictures.findIndex(hasRed), warnings, barShare(pictures.at(-1))], [-1, [], 0]);
  assert.ok(pictures.every((each) => barShare(each) < 0.1));
});

test("what pagereel draws itself is covered: a list, a bubble, a drag, a pop-up's address bar", async (t) => {
  const htmlOf = (text) => {
    const key = text.replace('@', '-');
    return {
      '/': `<select class="key"><option>${key}<option>${key}</select><form><input class="key" id="mail" value="${key}"></form>
        <p class="key" id="card" draggable="true" style="width: 140px">${key}</p><a href="/${text}" target="_blank">Open</a>
        <script>mail.setCustomValidity('No ${1000 + text.charCodeAt(0)}')</script>`,
      [encodeURI(`/${text}`)]: `<p>${text}</p>`,
    };
  };
  await assertHidden(t, htmlOf, () => ({
    browser,
    redact: ['.key', redact[0]],
    fps: 5,
    frame: { address: 'app.example/' },
    steps: [
      { click: 'select' },
      { press: 'Escape' },
      { eval: 'mail.reportValidity()' },
      { wait: 0.2 },
      { eval: 'mail.blur()' },
      { drag: { from: '#card', to: { x: 200, y: 170 } } },
      { click: 'Open' },
      { zoom: { to: 'p', duration: 0.4 } },
    ],
  }));
});

inBrowsers('no bar is drawn over an opaque dialog, or outside a scrolled pane', async (t, browser) => {
  const htmlOf = (text) => `<main inert><p style="margin: 10px">${text}</p><p style="margin: 10px">${text}</p>
    <div style="height: 20px; overflow: auto"><br><br><br>${text}</div></main>
    <div style="position: fixed; z-index: 5; inset: 0 0 auto 60px; height: 30px; background: lime"></div>
    <dialog id="box" style="margin: 32px 0 0 60px; width: 200px; height: 30px; padding: 0; border: 0; outline: 0; background: lime"></dialog>
    <style>::backdrop { background: none }</style><script>box.showModal()</script>`;
  const [picture] = await assertHidden(t, htmlOf, () => ({ browser, duration: 0.1 }));
  const seen = [
    [30, 18],
    [100, 18],
    [30, 45],
    [100, 45],
    [30, 122],
  ].map(([x, y]) => String(picture.at(x, y)));
  assert.deepEqual(seen, [BAR, '0,255,0,255', BAR, '0,255,0,255', '255,255,255,255']);
});

test('what cannot be sure, and a rule that matches nothing, are warned of', async (t) => {
  const htmlOf = (
    text,
  ) => `<iframe sandbox srcdoc="${text}"></iframe><p id="chat"></p><p style="filter: url(#none)">${text}</p>
    <script>let count = 0; setInterval(() => (chat.textContent = '${text}'.slice(0, (count += 3))), 100)</script>`;
  const { pictures, warnings } = await filmOf(t, ADDRESSES[1], htmlOf, () => ({
    browser,
    duration: 0.3,
    redact,
  }));
  for (const wanted of [
    /p#chat came to match only as it grew/,
    /SVG filter/,
    /Rule 2 of redact matched nothing/,
  ])
    assert.match(warnings.join('\n'), wanted);
  // Firefox lets pagereel's script into such a frame.
  if (browser === 'chrome') assert.match(String(warnings), /iframe cannot be read/);
  assert.equal(String(pictures[0].at(60, 16)), BAR);
});

test("a failure's picture and message, a whole page and a report hold nothing that is covered", async (t) => {
  const pageWith = (text) =>
    pageOf(`<title>${text}</title><p id="to" style="margin: 0">To ${text} <b class="key">sk-${text.slice(0, 3)}</b> ${text.length}</p>
    <p style="margin: 300px 0 0">${text}</p><script>throw Error('No ${text}')</script>`);
  const folder = folderWith(t, {
    'a.html': pageWith('ann@one.example'),
    'b.html': pageWith('robert@two.example'),
    'shared.yaml': JSON.stringify({ redact }),
    'scene.yaml': JSON.stringify({
      input: 'a.html',
      output: 'out.mkv',
      include: 'shared.yaml',
      fps: 1,
      refresh: 1,
      steps: [{ expect: { target: '#to', text: 'Sent' } }],
    }),
  });
  const [options, warnings] = [{ browser, size: '240x100' }, []];
  const request = await loadScene(join(folder, 'scene.yaml'), options, {});
  const error = await recordShared(request, { onWarning: (text) => warnings.push(text) }).catch(
    (thrown) => thrown,
  );
  assert.match(error.message, /but shows "To ••• ••• 15"/);
  assert.doesNotMatch(`${error.cause.stack} ${warnings}`, /ann/);
  assert.equal(String(decodeVideo(join(folder, 'scene.failed.png'))[0].at(60, 8)), BAR);

  const [a, b, output, out] = ['a.html', 'b.html', 'page.png', 'report'].map((name) => join(folder, name));
  await record({ ...options, input: a, output, fullPage: true, redact });
  assert.equal(String(decodeVideo(output)[0].at(60, 325)), BAR);

  const result = await compare({ ...options, input: a, other: b, out, duration: 0.1, fps: 10, redact });
  assert.ok(result.ranges.length > 0);
  for (const name of readdirSync(out).filter((each) => /\.(json|html|js)$/.test(each)))
    assert.doesNotMatch(readFileSync(join(out, name), 'utf8'), /ann@|robert|sk-(ann|rob)/, name);
});

test('mistakes in the rules are found without a browser', async (t) => {
  const rules = [
    { pattern: '(' },
    { pattern: '/\\d+/' },
    '.a[b',
    { patern: 'a' },
    { css: '.a', style: 'fog' },
    { style: 'blur' },
  ];
  const folder = folderWith(t, {
    'index.html': '',
    'scene.yaml': JSON.stringify({ input: '.', redact: rules }),
  });
  await assert.rejects(
    loadScene(join(folder, 'scene.yaml'), {}, {}),
    /valid regular expression.*\n.*without slashes.*\n.*valid CSS selector.*\n.*Did you mean "pattern".*\n.*bar or blur.*\n.*either a target or a pattern/,
  );
});

test('a match is found in its place, whatever spaces and unseen characters are around and in it', () => {
  const filler = fc.string({ unit: fc.constantFrom(' ', '\t', '\u00a0', '\u200b', '\n', 'x') });
  const inner = fc.string({ unit: fc.constantFrom(' ', '\u00a0', '\u00ad') });
  forAll(filler, inner, filler, (before, gap, after) => {
    const secret = `Ann ${gap}Smith`;
    const spans = matchesIn(before + secret + after, [undefined, /Ann Smith/g]);
    assert.deepEqual(spans, [{ start: before.length, end: before.length + secret.length, rule: 1 }]);
  });
});

test('what a deletion leaves of a match stays covered', () => {
  const before = { text: 'to ABC@DEF ok', spans: [{ start: 3, end: 10, rule: 0 }] };
  forAll(fc.nat(13), fc.nat(13), (from, length) => {
    const text = before.text.slice(0, from) + before.text.slice(from + length);
    const covered = throughEdit(before, text, []).kept.map(({ start, end }) => text.slice(start, end));
    assert.equal(covered.join(''), text.replace(/[a-z ]/g, ''));
  });
});
