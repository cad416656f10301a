import assert from 'node:assert/strict';
import { test } from 'node:test';
import { BROWSERS, inBrowsers } from '../support/capture.js';
import { answer, serve, slowly } from '../support/site.js';
import { checkTracks, fixed, inSteps, PACE, puckClip, script, since, svgWith } from '../support/tracks.js';

const FRAME = 1000 / 30;
const VP9 = '-c:v libvpx-vp9 -pix_fmt yuv420p -crf 12 -b:v 0'.split(' ');
const CANVAS = '<canvas width="600" height="16"></canvas>';
const video = (code, attributes = 'src="/clip.webm"') =>
  script(`const video = puck; ${code}`, `<video muted ${attributes}></video>`);
const detached = (code, html) =>
  script(
    `const video = document.createElement('video'); video.muted = true; video.src = '/clip.webm'; ${code}`,
    html,
  );

inBrowsers('video and audio follow page time', async (t, browser) => {
  const webm = puckClip(t, 'clip.webm', 30, ...VP9);
  const routes = {
    '/clip.webm': webm,
    '/clip.mp4': puckClip(t, 'clip.mp4', 30, '-c:v', 'libx264', '-pix_fmt', 'yuv420p', '-crf', '12'),
    '/ten.webm': puckClip(t, 'ten.webm', 10, ...VP9),
    '/short.webm': puckClip(t, 'short.webm', 30, '-t', '0.5', ...VP9),
    '/tone.wav': puckClip(t, 'tone.wav', 30, '-f', 'lavfi', '-i', 'sine=duration=2'),
    '/slow.webm': slowly(200, webm, 'video/webm'),
    '/poster.svg': svgWith('', 'x="100"'),
    '/watch': answer(webm, { 'content-type': 'application/octet-stream' }),
  };
  const { origin: elsewhere } = await serve(t, routes, { host: 'localhost' });
  const tracks = {
    'autoplay, from a server with no byte ranges': '<video muted autoplay src="/clip.webm"></video>',
    'H.264 in a source element, after one that is missing':
      '<video muted autoplay><source src="/missing.webm"><source src="/clip.mp4"></video>',
    'a URL with no extension': '<video muted autoplay src="/watch"></video>',
    'a blob URL': video(
      `fetch('/clip.webm').then((r) => r.blob()).then((blob) => { video.src = URL.createObjectURL(blob); video.play() })`,
      '',
    ),
    'a lower frame rate': { html: '<video muted autoplay src="/ten.webm"></video>', at: inSteps(100) },
    'not playing': { html: '<video src="/clip.webm"></video>', at: fixed(0) },
    'not playing, and revealed late': {
      html: video(`video.style.display = 'none'; setTimeout(() => video.style.display = '', 300)`),
      at: (ms) => (ms < 300 ? undefined : 0),
    },
    'not playing, from another site, and added late': {
      html: script(
        `setTimeout(() => track.innerHTML = '<video src="${elsewhere}/clip.webm?still"></video>', 300)`,
        '',
      ),
      at: (ms) => (ms < 300 ? undefined : 0),
    },
    'from another site, drawn to a canvas': detached(
      `video.src = '${elsewhere}/clip.webm'; video.play(); each(() => puck.getContext('2d').drawImage(video, 0, 0))`,
      CANVAS,
    ),
    'with a poster, drawn to a canvas': {
      html: detached(
        `video.poster = '/poster.svg'; each(() => puck.getContext('2d').drawImage(video, 0, 0))`,
        CANVAS,
      ),
      at: fixed(0),
    },
    'a poster stays until it plays': {
      html: video('setTimeout(() => video.play(), 300)', 'src="/clip.webm" poster="/poster.svg"'),
      at: (ms) => (ms < 300 ? 100 : since(300)(ms)),
    },
    ...Object.fromEntries(
      Object.entries({
        'an attribute': `video.setAttribute('src', '/slow.webm?attribute')`,
        'a source element': `video.innerHTML = '<source src="/slow.webm?source">'`,
      }).map(([way, code]) => [
        `not playing, given ${way} outside the document, and drawn`,
        {
          html: script(
            `const video = document.createElement('video'); setTimeout(() => { ${code} }, 300);
            each(() => puck.getContext('2d').drawImage(video, 0, 0))`,
            CANVAS,
          ),
          at: (ms) => (ms < 300 ? undefined : 0),
        },
      ]),
    ),
    'keeps its attributes': script(
      `const video = document.createElement('video'); video.src = '/slow.webm'; let most = 0;
      video.onloadstart = video.onloadedmetadata = () => (most = Math.max(most, video.attributes.length));
      video.onloadeddata = () => most === 1 && slide()`,
    ),
    'play and pause': {
      html: video('setTimeout(() => video.play(), 200); setTimeout(() => video.pause(), 800)'),
      at: (ms) => since(200)(Math.min(ms, 800)),
    },
    playbackRate: {
      html: video('video.playbackRate = .5; video.play()'),
      at: (ms) => inSteps(FRAME)(ms / 2),
    },
    loop: {
      html: '<video muted autoplay loop src="/short.webm"></video>',
      at: (ms) => PACE * (Math.round(ms) % 500),
    },
    'the last picture stays': {
      html: '<video muted autoplay src="/short.webm"></video>',
      at: (ms) => PACE * Math.min(ms, 500 - FRAME),
    },
    'a seek on every frame': video('each((time) => video.currentTime = time / 1000)'),
    'shown, and drawn to a canvas too': video(
      `const pen = document.createElement('canvas').getContext('2d'); video.play(); each(() => pen.drawImage(video, 0, 0))`,
    ),
    'added late': {
      html: script(
        `setTimeout(() => track.innerHTML = '<video muted autoplay src="/clip.webm?late"></video>', 300)`,
      ),
      at: since(300),
    },
    'drawn to a canvas': detached(
      `video.play(); each(() => puck.getContext('2d').drawImage(video, 0, 0))`,
      CANVAS,
    ),
    'drawn as soon as it has loaded': {
      html: detached(`video.onloadeddata = () => puck.getContext('2d').drawImage(video, 0, 0)`, CANVAS),
      at: fixed(0),
    },
    'drawn as soon as a seek has ended': detached(
      `video.onloadeddata = video.onseeked = () => puck.getContext('2d').drawImage(video, 0, 0);
      each((time) => video.currentTime = time / 1000)`,
      CANVAS,
    ),
    'drawn while a seek is under way, with the picture from before': {
      html: detached(
        `each((time) => { video.currentTime = time / 500; for (let n = 0; n < 2e6; n++) track.n = n; puck.getContext('2d').drawImage(video, 0, 0) })`,
        CANVAS,
      ),
      at: (ms) => (ms < 700 ? PACE * Math.max(0, 2 * ms - FRAME) : undefined),
    },
    'drawn as soon as it plays from another place': {
      html: detached(
        `setTimeout(() => { video.currentTime = 1; video.play().then(() => puck.getContext('2d').drawImage(video, 0, 0)) }, 300)`,
        CANVAS,
      ),
      at: (ms) => (ms < 300 ? undefined : PACE * 1000),
    },
    'a timer of 1 ms comes before the start of a load, as video.js needs': {
      html: script(`setTimeout(() => {
        const video = document.createElement('video'); video.src = '/clip.webm';
        setTimeout(() => video.onloadstart = () => video.oncanplay = () => slide(), 1);
      }, 299)`),
      at: since(300),
    },
    ended: {
      html: detached(
        `video.src = '/short.webm'; video.onended = () => video.ended && video.paused && slide(); video.play()`,
      ),
      at: since(500),
    },
    timeupdate: {
      html: detached('video.ontimeupdate = () => show(video.currentTime * 1000); video.play()'),
      at: inSteps(250),
    },
    'no events of seeking': detached(
      `video.onseeking = video.onseeked = video.onratechange = () => puck.remove(); video.play(); each(show)`,
    ),
    requestVideoFrameCallback: detached(`video.play();
      video.requestVideoFrameCallback(function next(now, { mediaTime }) { show(mediaTime * 1000); video.requestVideoFrameCallback(next) })`),
    audio: script(
      `const audio = new Audio('/tone.wav'); audio.play(); each(() => show(audio.currentTime * 1000))`,
    ),
  };
  if (browser === 'chrome') {
    tracks['drawn with WebGL'] = detached(
      `video.play(); const gl = document.createElement('canvas').getContext('webgl'), texture = gl.createTexture(), row = new Uint8Array(2400);
      gl.bindTexture(gl.TEXTURE_2D, texture); gl.bindFramebuffer(gl.FRAMEBUFFER, gl.createFramebuffer());
      each(() => {
        gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA, gl.RGBA, gl.UNSIGNED_BYTE, video);
        gl.framebufferTexture2D(gl.FRAMEBUFFER, gl.COLOR_ATTACHMENT0, gl.TEXTURE_2D, texture, 0);
        gl.readPixels(0, 8, 600, 1, gl.RGBA, gl.UNSIGNED_BYTE, row);
        show((row.findIndex((value) => value < 128) >> 2) / ${PACE});
      })`,
    );
  }
  return checkTracks(t, browser, tracks, { routes, expectedWarnings: /missing\.webm/ });
});

// Handing over a huge picture keeps Chrome's thread for all videos busy, as a loaded machine does.
inBrowsers('a video has its picture when its seek ends, behind the picture of another', (t, browser) => {
  const huge = '-t 0.1 -vf scale=3840:2160 -c:v libx264 -preset ultrafast -pix_fmt yuv420p'.split(' ');
  const routes = {
    '/clip.webm': puckClip(t, 'clip.webm', 30, ...VP9),
    '/huge.mp4': puckClip(t, 'huge.mp4', 10, ...huge),
  };
  const html = detached(
    `const huge = puck.nextElementSibling; let frame = 0;
    video.onloadeddata = video.onseeked = () => puck.getContext('2d').drawImage(video, 0, 0);
    huge.onseeked = () => video.currentTime = frame / 30;
    const timer = setInterval(() => { if (++frame === 8) clearInterval(timer); huge.currentTime = frame / 1000 }, 100)`,
    `${CANVAS}<video src="/huge.mp4" style="position: absolute; top: 0; right: 0; width: 16px"></video>`,
  );
  const at = (ms) => PACE * FRAME * Math.min(8, Math.floor(ms / 100 + 1e-9));
  return checkTracks(t, browser, { 'drawn to a canvas': { html, at } }, { routes });
});

inBrowsers('a video that a script feeds follows page time, with a warning', async (t, browser) => {
  const html = script(`const video = document.createElement('video'), source = new MediaSource();
    video.muted = true; video.src = URL.createObjectURL(source); puck.replaceWith(video);
    source.onsourceopen = () => setTimeout(async () => {
      const buffer = source.addSourceBuffer('video/webm; codecs=vp9');
      buffer.appendBuffer(await (await fetch('/clip.webm')).arrayBuffer());
      buffer.onupdateend = () => source.endOfStream();
      video.play();
    }, 300)`);
  const warnings = await checkTracks(
    t,
    browser,
    { 'from a timer': { html, at: (ms) => (ms < 300 ? undefined : since(300)(ms)) } },
    { routes: { '/clip.webm': puckClip(t, 'clip.webm', 30, ...VP9) }, expectedWarnings: /Media Source/ },
  );
  assert.equal(warnings.length, 1);
});

const inChrome = { skip: !BROWSERS.includes('chrome') && 'Chrome is left out' };

test("Chrome's own HLS player is exact, or its repeated frames are named", inChrome, async (t) => {
  const routes = {};
  for (const [name, count] of Object.entries({ plain: 0, reordered: 3 })) {
    const stream = `-c:v libx264 -pix_fmt yuv420p -crf 12 -bf ${count} -x264-params b-adapt=0`.split(' ');
    routes[`/${name}.ts`] = puckClip(t, 'clip.ts', 30, ...stream);
    routes[`/${name}.m3u8`] =
      `#EXTM3U\n#EXT-X-VERSION:3\n#EXT-X-TARGETDURATION:2\n#EXTINF:1.5,\n${name}.ts\n#EXT-X-ENDLIST\n`;
  }
  const tracks = {
    'frames in order': '<video muted autoplay src="/plain.m3u8"></video>',
    'B-frames': { html: '<video muted autoplay src="/reordered.m3u8"></video>', slack: 13 },
  };
  const warnings = await checkTracks(t, 'chrome', tracks, {
    routes,
    expectedWarnings: /reordered.* repeats some frames/,
  });
  assert.equal(warnings.length, 1);
});
