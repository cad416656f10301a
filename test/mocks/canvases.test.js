import assert from 'node:assert/strict';
import { findBrowser } from '../../dist/driver/index.js';
import { Job } from '../../dist/system/job.js';
import { capture, inBrowsers } from '../support/capture.js';
import { folderWith } from '../support/site.js';
import { assertTrack, checkTracks, inSteps, PACE, pageOf, script } from '../support/tracks.js';

const CANVAS = '<canvas width="600" height="16"></canvas>';
const X = `Math.round(time * ${PACE})`;
/** It leaves the clearing to the browser. */
const WEBGL = `const gl = canvas.getContext('webgl'); gl?.enable(gl.SCISSOR_TEST); gl?.clearColor(0, 0, 0, 1);
  requestAnimationFrame(function draw(time) { gl?.scissor(${X}, 0, 12, 16); gl?.clear(gl.COLOR_BUFFER_BIT); requestAnimationFrame(draw) })`;
const inWorker = (code) =>
  `const canvas = puck.transferControlToOffscreen(), source = ${JSON.stringify(`onmessage = ({ data: canvas }) => { ${code} }`)};
  new Worker(URL.createObjectURL(new Blob([source]))).postMessage(canvas, [canvas])`;

// Each has a page to itself, because a real frame that one track asks for serves all.
for (const [place, code] of Object.entries({
  document: `const canvas = puck; ${WEBGL}`,
  worker: inWorker(WEBGL),
})) {
  inBrowsers(`WebGL in a ${place} shows each frame alone, or its absence is named`, async (t, browser) => {
    const input = folderWith(t, { 'index.html': pageOf(script(code, CANVAS)) });
    const { pictures, warnings } = await capture({ input, browser, size: '600x32', duration: 0.7 });
    if (browser === 'firefox' && !(await findBrowser({ browser }, new Job())).xvfbPath && warnings.length > 0)
      return assert.match(warnings.join(), /asked for WebGL/);
    assertTrack(pictures, 0, { frames: 21 });
    assert.deepEqual(warnings, []);
  });
}

inBrowsers('a canvas that is drawn offscreen or turned into an image is in step', (t, browser) => {
  const draw = `pen.clearRect(0, 0, 600, 16); pen.fillRect(${X}, 0, 12, 16)`;
  return checkTracks(t, browser, {
    offscreen: script(
      `const pen = puck.transferControlToOffscreen().getContext('2d'); each((time) => { ${draw} })`,
      CANVAS,
    ),
    toBlob: script(
      `const canvas = track.children[1], pen = canvas.getContext('2d');
      each((time) => { ${draw}; canvas.toBlob((blob) => (puck.src = URL.createObjectURL(blob))) })`,
      `<img width="600" height="16">${CANVAS}`,
    ),
  });
});

inBrowsers('frame 0 has the picture of a loop that waits for time to pass', (t, browser) => {
  const loop = (isDue) =>
    script(
      `const pen = puck.getContext('2d'); let last = performance.now();
      requestAnimationFrame(function draw(now) {
        if (${isDue}) { last = now; pen.clearRect(0, 0, 600, 16); pen.beginPath(); pen.rect(Math.round(performance.now() * ${PACE}), 0, 12, 16); pen.fill() }
        requestAnimationFrame(draw) })`,
      CANVAS,
    );
  return checkTracks(t, browser, {
    'any time at all': loop('now > last'),
    'most of a refresh': loop('now - last >= 11'),
  });
});

inBrowsers('WebCodecs take no page time', (t, browser) => {
  const code = `const pen = puck.getContext('2d'), source = new OffscreenCanvas(600, 16), paint = source.getContext('2d'), chunks = [];
    const encoder = new VideoEncoder({ output: (chunk) => chunks.push(chunk), error: reportError });
    encoder.configure({ codec: 'vp8', width: 600, height: 16, bitrate: 2e6 });
    for (let n = 0; n < 15; n++) {
      paint.fillStyle = 'white'; paint.fillRect(0, 0, 600, 16); paint.fillStyle = 'black'; paint.fillRect(n * 36, 0, 12, 16);
      const frame = new VideoFrame(source, { timestamp: n * 1e5 }); encoder.encode(frame, { keyFrame: true }); frame.close();
    }
    const decoder = new VideoDecoder({ output(frame) { pen.drawImage(frame, 0, 0); frame.close() }, error: reportError });
    decoder.configure({ codec: 'vp8', optimizeForLatency: true });
    const next = () => decoder.decode(chunks.shift());
    encoder.flush().then(() => { next(); setInterval(next, 100) })`;
  return checkTracks(t, browser, {
    'encoding and decoding': { html: script(code, CANVAS), at: inSteps(100) },
  });
});
