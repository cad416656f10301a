import assert from 'node:assert/strict';
import { mkdirSync, readdirSync, readFileSync, truncateSync, writeFileSync } from 'node:fs';
import { delimiter, resolve } from 'node:path';
import { test } from 'node:test';
import which from 'which';
import { speak } from '../../dist/play/speech/speak.js';
import { Speaker } from '../../dist/play/speech/speaker.js';
import { findVoice } from '../../dist/play/speech/voices.js';
import { checkRequest } from '../../dist/record/record.js';
import { loadScene } from '../../dist/scene/file/load.js';
import { readRequest } from '../../dist/scene/request.js';
import { inJob, POSIX } from '../encode/support.js';
import { enterWithVoice, spoken, VOICE } from '../support/voice.js';

const requestFor = (texts, voice) =>
  readRequest({ input: 'page.html', voice, steps: texts.map((say) => ({ say })) });

async function lengthsOf(texts, voice) {
  const request = await requestFor(texts, voice);
  const { steps } = await inJob((job) => new Speaker(request, job).withLines());
  return steps.map(({ line }) => line.seconds);
}

function withPath(t, path) {
  const before = process.env.PATH;
  t.after(() => (process.env.PATH = before));
  process.env.PATH = path;
}

test('a text reaches the voice as it is, and never as an option or through a shell', async (t) => {
  enterWithVoice(t);
  const texts = ['--help', `$(touch a) "b" 'c' é請 {output} $&`];
  assert.deepEqual(
    await lengthsOf(texts, VOICE),
    texts.map(({ length }) => length / 10),
  );
  await lengthsOf(texts, [...VOICE, '{text}']);
  assert.deepEqual(spoken(), [...texts, ' --help', texts[1]]);
});

test('a line is spoken again only if its text, its voice or its cached file has changed', async (t) => {
  enterWithVoice(t);
  await lengthsOf(['one', 'one'], VOICE);
  await lengthsOf(['one', 'two'], VOICE);
  assert.deepEqual(spoken(), ['one', 'two']);
  const cached = () => readdirSync('cache/pagereel/speech').map((name) => `cache/pagereel/speech/${name}`);
  const changes = [
    () => writeFileSync('pitch.model', '4000'),
    () => writeFileSync('pitch.model.json', '{}'),
    () => cached().forEach((file) => truncateSync(file, 2000)),
  ];
  for (const [index, change] of changes.entries()) {
    change();
    assert.deepEqual(await lengthsOf(['one'], VOICE), [0.3]);
    assert.equal(spoken().length, 3 + index);
  }
  process.env.XDG_CACHE_HOME = resolve('page.html');
  assert.deepEqual(await lengthsOf(['one'], VOICE), [0.3]);
});

test('a voice that fails or is missing is named, with what to do', async (t) => {
  enterWithVoice(t, { 'amy.onnx': '', 'amy.onnx.json': '' });
  await assert.rejects(lengthsOf(['fail'], VOICE), /exited with code 1. It printed:\nsore throat/);
  await assert.rejects(lengthsOf(['a'], [process.execPath, '-e', '0', '{output}']), /wrote no file/);
  await assert.rejects(lengthsOf(['a'], 'bob.onnx'), /bob\.onnx", which was not found/);
  withPath(t, resolve('.'));
  await assert.rejects(lengthsOf(['a']), /Install espeak-ng.*pip install piper-tts/);
  await assert.rejects(
    lengthsOf(['a'], 'amy.onnx'),
    /"piper" was not found. Install it with "pip install piper-tts"/,
  );
});

test("the system's voices get the text on standard input, and a name as data", POSIX, async (t) => {
  enterWithVoice(t);
  mkdirSync('bin');
  const script = '#!/bin/sh\n{ printf "%s\\n" "$*" "$PAGEREEL_VOICE"; cat; } > "$PAGEREEL_SOUND"\n';
  for (const name of ['say', 'powershell.exe']) writeFileSync(`bin/${name}`, script, { mode: 0o755 });
  withPath(t, resolve('bin') + delimiter + process.env.PATH);
  for (const platform of ['darwin', 'win32']) {
    const voice = await findVoice({ name: "O'Hara" }, platform);
    await inJob((job) => speak(voice, '-x [[rate 9]]', 'heard', 60_000, job));
    const [args, name, text] = readFileSync('heard', 'utf8').split('\n');
    assert.deepEqual([name, text], ["O'Hara", '-x [ [rate 9]]']);
    assert.equal(args.includes('Hara'), platform === 'darwin');
  }
});

const hasEspeak = process.platform === 'linux' && which.sync('espeak-ng', { nothrow: true });
test('espeak-ng speaks by default', { skip: !hasEspeak && 'needs espeak-ng on Linux' }, async (t) => {
  enterWithVoice(t);
  const [short, long] = await lengthsOf(['--version', 'Bill a customer in seconds, and get paid at once.']);
  assert.ok(short > 0.3 && long > 2 * short, `${short} s and ${long} s`);
  await assert.rejects(lengthsOf(['a'], 'nobody'), /Check that it knows the name "nobody"/);
});

test("--check finds mistakes in lines, music and subtitles, and runs no command of the scene's", async (t) => {
  enterWithVoice(t, { 'dir.vtt/a': '' });
  const check = async (scene) => {
    writeFileSync('scene.yaml', JSON.stringify({ input: 'page.html', ...scene }));
    await checkRequest(await loadScene('scene.yaml', {}, {}), {});
  };
  const steps = [{ say: 'Hello' }];
  for (const [scene, message] of [
    [{ setup: steps }, /scene.yaml:1:\d+: say would be lost in setup/],
    [{ steps: [{ say: { wait: false } }] }, /say needs a text or a file/],
    [{ steps: [{ chapter: ' ' }] }, /chapter must be some text/],
    [
      { steps: [{ say: { file: 'gone.wav' } }, { say: { file: 'page.html' } }] },
      /"gone.wav" was not found.*\n.*"page.html" cannot be read/,
    ],
    [{ steps, voice: 'piper -m amy.onnx' }, /voice must have \{output\}/],
    [{ steps, voice: 'sh -c "speak {text}" {output}' }, /\{text\} as an argument of its own/],
    [{ steps, voice: 'speak > {output}' }, /no shell runs it/],
    [{ steps, voice: './gone {output}' }, /program ".\/gone" was not found/],
    [{ audio: { file: 'a.mp3', fadeout: 1 } }, /Did you mean "?fadeOut/],
    [{ audio: { volume: 0.5 } }, /it has no file/],
    [{ audio: { file: 'a.mp3', volume: 40 } }, /volume must be between 0 and 1/],
    [{ output: 'dir.vtt' }, /is a folder/],
  ])
    await assert.rejects(check(scene), message);
  await check({ steps, voice: VOICE });
  await check({ before: 'make', steps: [{ say: { file: 'later.wav' } }] });
  assert.deepEqual(spoken(), []);
});
