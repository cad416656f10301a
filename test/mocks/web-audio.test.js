import assert from 'node:assert/strict';
import { join } from 'node:path';
import { record } from '../support/api.js';
import { ffmpeg, inBrowsers } from '../support/capture.js';
import { folderWith, serve } from '../support/site.js';
import { checkTracks, PACE, script, since } from '../support/tracks.js';

const audio = (code, at) => ({
  html: script(`const context = new AudioContext();
    const source = (seconds) => {
      const node = new AudioBufferSourceNode(context, { buffer: context.createBuffer(1, seconds * context.sampleRate, context.sampleRate) });
      node.connect(context.destination);
      return Object.assign(node, { onended: () => slide() });
    };
    ${code}`),
  at,
});
/** Silent until 0.5 s. */
const lateTone = () =>
  ffmpeg(['-f', 'lavfi', '-i', 'aevalsrc=gte(t\\,0.5)*0.8*sin(2*PI*1000*t):d=2:s=48000', '-f', 'wav', '-']);

inBrowsers("Web Audio's events and values follow page time", (t, browser) =>
  checkTracks(
    t,
    browser,
    {
      'a buffer ends': audio('source(0.3).start()', since(300)),
      'after a late start, from an offset': audio('source(0.5).start(0.2, 0.3)', since(400)),
      'at twice the rate': audio(
        'const node = source(0.8); node.playbackRate.value = 2; node.start()',
        since(400),
      ),
      'a loop is stopped': audio(
        'const node = source(0.1); node.loop = true; node.start(); node.stop(0.45)',
        since(450),
      ),
      'an oscillator is stopped by a timer': audio(
        `const node = context.createOscillator(); node.onended = () => slide(); node.start(); setTimeout(() => node.stop(), 300)`,
        since(300),
      ),
      'a suspended context ends nothing': audio(
        'source(0.3).start(); setTimeout(() => context.suspend(), 100); setTimeout(() => context.resume(), 350)',
        since(550),
      ),
      statechange: audio(
        `context.onstatechange = () => context.state === 'closed' && slide(); setTimeout(() => context.close(), 200)`,
        since(200),
      ),
      'a ramp':
        audio(`const { gain } = context.createGain(); gain.setValueAtTime(0, 0).linearRampToValueAtTime(1500, 1.5);
      each(() => show(gain.value))`),
      'decoding takes no time': audio(
        `fetch('/tone.wav').then((r) => r.arrayBuffer()).then((bytes) => context.decodeAudioData(bytes)).then(() => slide())`,
      ),
    },
    { routes: { '/tone.wav': lateTone() } },
  ),
);

inBrowsers("a graph's signal follows page time, or is warned of", async (t, browser) => {
  const ramp = `const ramp = new ConstantSourceNode(context); ramp.offset.setValueAtTime(0, 0).linearRampToValueAtTime(1, 1.5); ramp.start();`;
  const analyser = `const analyser = new AnalyserNode(context, { fftSize: 256 }), samples = new Float32Array(256);
    const read = () => (analyser.getFloatTimeDomainData(samples), samples);`;
  const worklet = `registerProcessor('last', class extends AudioWorkletProcessor {
    process([[samples]]) { this.port.postMessage(samples?.at(-1) ?? 0); return true } })`;
  const isRendered = browser === 'chrome';
  // Sound is rendered in blocks of 3 ms.
  const signal = (code, at = since(0)) => ({ ...audio(code, isRendered ? at : () => 0), slack: 2 });
  const tracks = {
    'an analyser': signal(
      `${ramp} ${analyser} ramp.connect(analyser); each(() => show(1500 * read().at(-1)))`,
    ),
    'a worklet': signal(`${ramp} context.audioWorklet.addModule('/last.js').then(() => {
      const node = new AudioWorkletNode(context, 'last'); ramp.connect(node).connect(context.destination);
      node.port.onmessage = ({ data }) => show(1500 * data) })`),
    'a media element': signal(
      `${analyser} const element = new Audio('/tone.wav'); context.createMediaElementSource(element).connect(analyser); element.play();
        each(() => show(Math.max(...read()) > 0.5 ? 100 : 0))`,
      (ms) => (ms > 510 ? 100 * PACE : 0),
    ),
  };
  const warnings = await checkTracks(t, browser, tracks, {
    routes: { '/last.js': worklet, '/tone.wav': lateTone() },
    expectedWarnings: /gets only silence/,
  });
  assert.equal(warnings.length, isRendered ? 0 : 2);
});

inBrowsers('--page-audio holds synthesised sound, or warns', async (t, browser) => {
  const { origin } = await serve(t, {
    '/': `<script>const context = new AudioContext(), tone = context.createOscillator();
      tone.connect(context.destination); setTimeout(() => { tone.start(context.currentTime + 0.1); tone.stop(0.7) }, 300)</script>`,
  });
  const output = join(folderWith(t), 'tone.mkv');
  const options = { input: origin, output, browser, size: '64x64', fps: 10, duration: 1, pageAudio: true };
  const { warnings } = await record(options);
  if (browser === 'firefox') return assert.match(warnings.join(), /cannot record Web Audio's sound/);

  assert.deepEqual(warnings, []);
  const bytes = ffmpeg(['-i', output, '-ac', '1', '-ar', '48000', '-f', 's16le', '-']);
  const samples = new Int16Array(new Uint8Array(bytes).buffer);
  const isLoud = (sample) => Math.abs(sample) > 8000;
  const [from, to] = [samples.findIndex(isLoud), samples.findLastIndex(isLoud)].map((index) => index / 48);
  assert.ok(Math.abs(from - 400) < 5 && Math.abs(to - 700) < 5, `it sounds from ${from} to ${to} ms`);
});
