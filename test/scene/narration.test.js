import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { test } from 'node:test';
import { loadScene } from '../../dist/scene/file/load.js';
import { assertNear, chaptersOf, ffmpeg, listen, probe } from '../encode/support.js';
import { compare, open, record, recordShared } from '../support/api.js';
import { BROWSERS, capture, decodeVideo } from '../support/capture.js';
import { enterWithVoice, spoken, VOICE } from '../support/voice.js';

// The browser has no part in any of this, so one is enough.
const SCENE = {
  input: 'page.html',
  size: '120x60',
  fps: 10,
  refresh: 10,
  browser: BROWSERS[0],
  voice: VOICE,
};
const spans = ({ timeline }, kind) =>
  timeline.filter((entry) => entry.kind === kind).map(({ text, start, end }) => `${start}-${end} ${text}`);
const peaksOf = (file, times) => {
  const { between } = listen(file);
  return times.map(([from, to]) => between(from, to).peak);
};

test('lines follow each other, steps go on during one, and the film ends after the last', async (t) => {
  enterWithVoice(t);
  const steps = [
    { chapter: 'One' },
    { wait: 0.2 },
    { say: { text: 'Press Go', wait: false } },
    { click: 'Go' },
    { chapter: 'Two' },
    { say: 'Then' },
    { caption: 'a < b' },
    { say: { file: 'line.wav', wait: false } },
    { wait: { duration: 1, speed: 10 } },
  ];
  ffmpeg('-f', 'lavfi', '-i', 'aevalsrc=0.25*sin(2*PI*200*t):d=0.45', 'line.wav');
  const result = await record({ ...SCENE, steps, output: ['a.mkv', 'a.gif', 'a.vtt', 'a.srt'] });
  assert.deepEqual(result.warnings, []);
  assert.deepEqual(spans(result, 'say'), ['0.2-1 Press Go', '1.3-1.7 Then', '1.7-2.15 ']);
  assert.deepEqual(spans(result, 'step').slice(3, 6), [
    '0.2-0.9 click "Go"',
    '0.9-0.9 chapter "Two"',
    '0.9-1.7 say "Then"',
  ]);
  assert.equal(result.duration, 2.2);
  const times = [
    [0, 0.2],
    [0.2, 0.21],
    [0.99, 1],
    [1, 1.3],
    [1.3, 1.31],
    [2.1, 2.15],
    [2.155, 2.2],
  ];
  assertNear(peaksOf('a.mkv', times), [0, 0.5, 0.5, 0, 0.5, 0.25, 0], 0.02);
  assert.deepEqual(chaptersOf('a.mkv'), [
    { text: 'One', start: 0, end: 0.9 },
    { text: 'Two', start: 0.9, end: 2.2 },
  ]);
  assert.match(
    readFileSync('a.vtt', 'utf8'),
    /00:00:01.300 --> 00:00:01.700\nThen\n\n00:00:01.700 --> 00:00:02.200\na &lt; b\n$/,
  );
  assert.match(readFileSync('a.srt', 'utf8'), /^1\n00:00:00,200 --> 00:00:01,000\nPress Go\n\n2\n/);
});

test('a line keeps its pace under speed and start, with workers, and in a second run', async (t) => {
  enterWithVoice(t);
  const steps = [{ say: 'Hello' }, { wait: 1 }, { say: 'Bye' }];
  const result = await record({
    ...SCENE,
    steps,
    output: 'a.mkv',
    speed: 2,
    start: 0.4,
    workers: 2,
    verify: true,
  });
  assert.deepEqual([spans(result, 'say'), result.duration], [['0-0.3 Hello', '0.8-1.1 Bye'], 1.1]);
  assert.deepEqual([result.warnings, result.verification.passed, spoken()], [[], true, ['Hello', 'Bye']]);
  assertNear(
    peaksOf('a.mkv', [
      [0.29, 0.3],
      [0.3, 0.8],
      [1.09, 1.1],
    ]),
    [0.5, 0, 0.5],
    0.02,
  );
  assertNear([listen('a.mkv').between(0.8, 1.1).hertz], [400], 5);
});

test('a line that is cut off or cannot be heard, and an empty chapter, are warned of', async (t) => {
  enterWithVoice(t);
  for (const wait of [true, false]) {
    const steps = [{ chapter: 'Lost' }, { chapter: 'Kept' }, { say: { text: 'Hello', wait } }];
    const { warnings } = await record({ ...SCENE, steps, output: 'a.gif', duration: 0.3 });
    assert.match(
      warnings.join('\n'),
      /^say .* is cut off .* 0.20 s early.*\nchapter "Lost" is left out.*\n.*no output holds sound.*$/,
    );
  }
});

test('subtitles can be the only output, or stand beside a still', async (t) => {
  enterWithVoice(t);
  const steps = [{ caption: { text: 'Look', duration: 0.3 } }, { say: 'Hi' }];
  const alone = await record({ ...SCENE, steps, output: 'a.srt' });
  assert.deepEqual([alone.duration, alone.width, alone.warnings], [0.5, 120, []]);
  const beside = await record({ ...SCENE, steps, start: 0, output: ['b.png', 'b.srt'] });
  assert.deepEqual(beside.outputs.map(({ path }) => path).sort(), ['b.png', 'b.srt']);
  assert.match(readFileSync('a.srt', 'utf8'), /Look\n\n2\n00:00:00,300 --> 00:00:00,500\nHi/);
  assert.equal(readFileSync('b.srt', 'utf8'), readFileSync('a.srt', 'utf8'));
  const empty = await record({ ...SCENE, duration: 0.1, output: 'c.vtt' });
  assert.equal(empty.warningDetails[0].code, 'empty-subtitles');
});

test('open() gets a sound track only if it speaks, and goes on after a line that fails', async (t) => {
  enterWithVoice(t);
  const page = await open({ ...SCENE, output: 'a.mkv' });
  await assert.rejects(page.say('fail'), /exited with code 1/);
  await page.wait(0.1);
  await page.say({ text: 'Hi', wait: false });
  assert.deepEqual(spans(await page.finish(), 'say'), ['0.1-0.3 Hi']);
  assertNear(
    peaksOf('a.mkv', [
      [0, 0.1],
      [0.1, 0.3],
    ]),
    [0, 0.5],
    0.02,
  );
  const silent = await open({ ...SCENE, output: 'b.mkv' });
  await silent.finish();
  assert.equal(probe('b.mkv').audio, undefined);
});

test('frames() has the timing of the film, and compare needs no voice', async (t) => {
  enterWithVoice(t);
  assert.equal((await capture({ ...SCENE, steps: [{ say: 'Hello' }] })).pictures.length, 5);
  const scene = { ...SCENE, voice: 'gone.onnx', baseline: 'base', steps: [{ say: 'Six of' }] };
  assert.equal((await compare({ ...scene, updateBaseline: true })).frames.length, 4);
  await assert.rejects(compare({ ...scene, steps: [{ say: 'A much longer line' }] }), /made in another way/);
});

test("an included file's sound is beside it, and the timeline holds no secret", async (t) => {
  enterWithVoice(t, { 'parts/intro.yaml': 'steps:\n  - say: { file: line.wav, text: Intro }\n' });
  ffmpeg('-f', 'lavfi', '-i', 'sine=d=0.2', 'parts/line.wav');
  process.env.NARRATION_KEY = 'hunter2';
  t.after(() => delete process.env.NARRATION_KEY);
  const key = '${NARRATION_KEY}';
  const steps = [
    { type: { into: '#name', text: key, speed: 100 } },
    { eval: `window.key = '${key}'` },
    { caption: `It is ${key}` },
  ];
  const scene = {
    ...SCENE,
    include: 'intro.yaml',
    input: '../page.html',
    output: 'a.mkv',
    audio: { file: 'line.wav' },
    steps,
  };
  writeFileSync('parts/scene.yaml', JSON.stringify(scene));
  const result = await recordShared(await loadScene('parts/scene.yaml', {}, {}));
  assert.deepEqual(spans(result, 'say'), ['0-0.2 Intro']);
  assert.match(spans(result, 'caption')[0], /It is \$\{SECRET\}$/);
  assert.doesNotMatch(JSON.stringify(result), /hunter2/);
});

test('a line runs over a card, and a last card stays until the line is over', async (t) => {
  enterWithVoice(t);
  const over = (text) => [{ say: { text, wait: false } }, { card: { title: text, duration: 0.3 } }];
  const output = ['a.mkv', { file: 'b.mkv', canvas: '80x80' }];
  const result = await record({
    ...SCENE,
    output,
    steps: [...over('Hello'), { chapter: 'App' }, ...over('Goodbye')],
  });
  assert.deepEqual([spans(result, 'say'), result.duration], [['0-0.5 Hello', '0.8-1.5 Goodbye'], 1.5]);
  assertNear(
    peaksOf('b.mkv', [
      [0, 0.01],
      [0.5, 0.8],
      [1.49, 1.5],
    ]),
    [0.5, 0, 0.5],
    0.02,
  );
  assert.deepEqual(chaptersOf('b.mkv'), [{ text: 'App', start: 0.3, end: 1.5 }]);
  const frames = decodeVideo('a.mkv');
  assert.notDeepEqual(frames[14].at(110, 55), frames[6].at(110, 55));
});
