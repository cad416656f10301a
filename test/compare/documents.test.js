import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { SaxesParser } from 'saxes';
import { looksAlike } from '../../dist/compare/document/values.js';
import { compare } from '../support/api.js';
import { BROWSERS, pagereel } from '../support/capture.js';
import { folderWith, serve } from '../support/site.js';

const needsBoth = { skip: new Set(BROWSERS).size < 2 && 'it needs two browsers' };
const SMALL = ['--size', '200x100', '--duration', 0.1, '--fps', 10];
const page = (html) => `<!doctype html><meta charset="utf-8">${html}`;

test('computed values look alike within rounding, and in either form', () => {
  const alike = [
    ['color', 'rgb(1, 2, 3)', 'rgba(2, 2, 3, 1)'],
    ['transform', 'none', 'matrix(1, 0, 0, 1, 0.5, 0)'],
    ['font-family', '"Open Sans", serif', 'Open Sans, serif'],
    ['font-size', '13.3333px', '13.33px'],
    ['translate', 'none', '0px'],
    ['translate', '4px', '4px 0%'],
    ['rotate', '360deg', 'none'],
    ['scale', '1', 'none'],
    ['filter', 'blur(0px) brightness(1)', 'none'],
    ['box-shadow', 'rgba(9, 9, 9, 0) 0px 1px 2px 0px', 'none'],
    ['background-color', 'rgba(255, 0, 0, 0)', 'rgba(0, 0, 0, 0)'],
    ['letter-spacing', 'normal', '0px'],
  ];
  const unlike = [
    ['color', 'rgb(1, 2, 3)', 'rgb(1, 2, 30)'],
    ['color', 'rgb(1, 2, 3)', 'rgba(1, 2, 3, 0.5)'],
    ['transform', 'matrix(1, 0, 0, 1, 0, 0)', 'matrix(1.1, 0, 0, 1, 0, 0)'],
    ['font-size', '13px', '14px'],
    ['translate', 'none', '0px 4px'],
    ['scale', '1 2', 'none'],
    ['filter', 'blur(2px)', 'none'],
    ['font-style', 'normal', 'italic'],
  ];
  assert.deepEqual(
    [...alike, ...unlike].filter((values) => looksAlike(...values, 0)),
    alike,
  );
});

test(
  'between browsers, noise passes and each real difference is named, the largest first',
  needsBoth,
  async (t) => {
    const html =
      page(`<style>body > * { position: absolute; margin: 0 } @keyframes a { 50% { transform: scale(1.25, .75) rotate(3deg) } }</style>
    <p style="font-family: sans-serif">Sans <code>and code</code> <span style="font-family: system-ui">and the system's</span></p>
    <div style="top: 40px; left: 30.5px; width: 162.5px; height: 60px; border-radius: 9px; background: #44e; animation: a 1s"></div>
    <input type="checkbox" id="tick" style="top: 120px"><input type="range" style="top: 120px; left: 60px; width: 120px">
    <p id="count" style="top: 160px">10 users</p><p id="tint" style="top: 160px; left: 150px">Tinted</p>
    <div id="wide" style="top: 10px; left: 320px; width: 60px; height: 150px; background: red"></div><b id="gone" style="top: 190px">Gone</b>
    <script>if (/Firefox/.test(navigator.userAgent)) setTimeout(() => {
      count.textContent = '70 users'; tint.style.color = '#300'; wide.style.width = '120px'; gone.remove(); tick.checked = true }, 700)</script>`);
    const folder = folderWith(t, { 'index.html': html });
    const result = await compare({
      input: folder,
      out: join(folder, 'out'),
      size: '480x240',
      fps: 8,
      duration: 1,
    });
    assert.deepEqual(
      [result.firstDifference, result.warnings, result.ranges[0].element],
      [6, [], 'div#wide'],
    );
    assert.deepEqual(Object.fromEntries(result.ranges.map(({ element, cause }) => [element, cause])), {
      'div#wide': { kind: 'box', values: ['60x150 at 320,10', '120x150 at 320,10'] },
      'p#count': { kind: 'text', values: ['10 users', '70 users'] },
      'p#tint': { kind: 'style', property: 'color', values: ['rgb(0, 0, 0)', 'rgb(51, 0, 0)'] },
      'b#gone': { kind: 'element', values: ['shown', 'missing'] },
      'input#tick': { kind: 'text', values: ['not checked', 'checked'] },
    });
  },
);

test('sides that were set up differently do not get the same answers', async (t) => {
  const shown = (what) => (request, response) =>
    response
      .writeHead(200, { 'content-type': 'text/html', vary: 'User-Agent' })
      .end(`<body bgcolor="${/b/.test(what(request)) ? 'blue' : 'red'}">`);
  const { origin } = await serve(t, {
    '/cookie': shown(({ headers }) => headers.cookie),
    '/header': shown(({ headers }) => headers['x-kind']),
    '/browser': shown(({ headers }) => (/Firefox/.test(headers['user-agent']) ? 'b' : 'a')),
    '/login': `<iframe></iframe><script>document.cookie = 'user=' + location.search[1]; frames[0].location = '/cookie'</script>`,
    '/date': '<script>document.write(new Date().getFullYear())</script>',
  });
  const pairs = [
    ['a', 'b'].map((side) => ({ input: `${origin}/cookie`, cookie: `x=${side}` })),
    ['a', 'b'].map((side) => ({ input: `${origin}/header`, header: `X-Kind: ${side}` })),
    ['a', 'b'].map((side) => ({ input: `${origin}/login?${side}` })),
    ['2001-06-01', '2002-06-01'].map((date) => ({ input: `${origin}/date`, date })),
  ];
  for (const [a, b] of pairs) {
    const cwd = folderWith(t, { 'a.yaml': JSON.stringify(a), 'b.yaml': JSON.stringify(b) });
    const { code, stderr } = await pagereel(['compare', 'a.yaml', 'b.yaml', '-b', BROWSERS[0], ...SMALL], {
      cwd,
    });
    assert.equal(code, 3, `${a.input}: ${stderr}`);
  }
  if (!needsBoth.skip)
    assert.equal(
      (await pagereel(['compare', `${origin}/browser`, ...SMALL], { cwd: folderWith(t) })).code,
      3,
    );
});

test('--each writes one index, JUnit XML and Markdown, in which text stays text', async (t) => {
  const title = '</a><script>&"|`@all ]]>';
  const cwd = folderWith(t, { 'a.html': 'Same', 'sub/a.html': 'Before', 'c.html': 'Soon broken' });
  const run = (...flags) =>
    pagereel(
      [
        'compare',
        '--each',
        'a.html',
        'sub/a.html',
        'c.html',
        '--baseline',
        'kept',
        '-o',
        'out',
        '-b',
        BROWSERS[0],
        ...SMALL,
        ...flags,
      ],
      { cwd },
    );
  assert.equal((await run('--update-baseline')).code, 0);
  writeFileSync(
    join(cwd, 'sub/a.html'),
    `After<script>reportError(${JSON.stringify(`${title}\u0001`).replaceAll('<', '\\x3c')})</script>`,
  );
  writeFileSync(join(cwd, 'c.html'), '<script>location = "gone.html"</script>');
  const { code, stderr, stdout } = await run('--json');
  assert.equal(code, 1, stderr);
  assert.deepEqual(
    JSON.parse(stdout).inputs.map(({ name, result }) => [name, result?.passed]),
    [
      ['a', true],
      ['sub-a', false],
      ['c', undefined],
    ],
  );

  const read = (name) => readFileSync(join(cwd, 'out', name), 'utf8');
  const [parser, tags, texts] = [new SaxesParser(), [], []];
  parser.on('opentag', ({ name }) => tags.push(name));
  parser.on('text', (text) => texts.push(text));
  parser.write(read('junit.xml')).close();
  assert.deepEqual(tags, ['testsuites', 'testsuite', 'testcase', 'testcase', 'failure', 'testcase', 'error']);
  assert.ok(texts.join().includes(title));
  assert.match(read('index.html'), /1 of 3 match, 1 different, 1 failed[^]*href="sub-a\/index.html"/);
  assert.doesNotMatch(read('index.html'), /<script/);
  assert.match(
    read('summary.md')
      .split('\n')
      .find((line) => line.includes('@all')),
    /^- `` [^`]*`@all[^`]* ``$/,
  );

  writeFileSync(join(cwd, 'out/summary.md'), 'Mine');
  assert.match((await run()).stderr, /summary.md" is in the way/);
});
