import assert from 'node:assert/strict';
import { inBrowsers } from '../support/capture.js';
import { checkTracks, fixed, inSteps, script, since } from '../support/tracks.js';

const after = (start, x) => (ms) => (ms < start ? 0 : x);
const logs = (code, expected) => ({
  html: script(
    `const log = []; ${code}; setTimeout(() => log.join() === '${expected}' ? show(500) : reportError(log.join()), 800)`,
  ),
  at: after(800, 180),
});

const TRACKS = {
  requestAnimationFrame: script('each(show)'),
  '60 refreshes a second': script('let count = 0; each(() => show(count++ * 1000 / 60))'),
  'its prefixed name': script(`const request = window.webkitRequestAnimationFrame ?? requestAnimationFrame;
    request(function draw(time) { show(time); request(draw) })`),
  cancelAnimationFrame: logs(
    'const id = requestAnimationFrame(() => log.push(1)); cancelAnimationFrame(id)',
    '',
  ),
  'performance.now': script('each(() => show(performance.now()))'),
  'performance marks': script(
    `performance.mark('a'); each(() => show(performance.measure('since', 'a').duration))`,
  ),
  'a loop that starts at the first time stamp that is not 0': script(
    'let start; each((time) => { if (!start) start = time; show(time - start) })',
  ),
  'the entry of a request': {
    html: script(`new PerformanceObserver((list) => list.getEntries().forEach(({ name, responseEnd }) => name.endsWith('?timed') && show(responseEnd)))
      .observe({ type: 'resource' }); setTimeout(() => fetch('/?timed').then((r) => r.text()), 300)`),
    at: (ms) => (ms < 300 ? 0 : ms > 400 ? 108 : undefined),
  },
  Date: script('const began = +new Date(); each(() => show(Date.now() - began))'),
  'a subclass of Date': script(
    'class Mine extends Date {}; each(() => show(new Mine() - performance.timeOrigin))',
  ),
  'performance.timing': script('each(() => show(Date.now() - performance.timing.navigationStart))'),
  'Intl.DateTimeFormat': script(`
    const format = new Intl.DateTimeFormat('en', { second: 'numeric', fractionalSecondDigits: 3 });
    each(() => show(format.format() * 1000))`),
  'Temporal.Now': script(
    'each(() => show(Temporal.Now.instant().epochMilliseconds - performance.timeOrigin))',
  ),
  'document.timeline': script('each(() => show(document.timeline.currentTime))'),
  'event time stamps': script(`
    const early = new Event('x'); puck.addEventListener('x', (event) => show(event.timeStamp - early.timeStamp));
    each((time) => time > 0 && puck.dispatchEvent(new Event('x')))`),
  'AudioContext.currentTime': script(
    'const audio = new AudioContext(); each(() => show(audio.currentTime * 1000))',
  ),
  'an AudioContext that is suspended and resumed': {
    html: script(`const audio = new AudioContext(); audio.suspend(); setTimeout(() => audio.resume()
      .then(() => audio.state === 'running' && each(() => show(audio.currentTime * 1000))), 300)`),
    at: since(300),
  },
  "a new File's date": script(`each(() => show(new File([], 'a').lastModified - performance.timeOrigin))`),
  'setInterval with arguments': {
    html: script('let ms = 0; setInterval((by) => show(ms += by), 100, 100)'),
    at: inSteps(100),
  },
  'a string callback and a delay with a unit': {
    html: script(`window.showString = show; setTimeout('showString(250)', '100ms')`),
    at: fixed(90),
  },
  'each timer sees its own time': {
    html: script('setInterval(() => show(performance.now()), 70)'),
    at: inSteps(70),
  },
  'an endless chain of zero timeouts': {
    html: script(
      '(async () => { for (;;) { await new Promise((go) => setTimeout(go)); show(performance.now()) } })()',
    ),
    slack: 2,
  },
  'zero timeouts chained through messages': {
    html: script(`const { port1, port2 } = new MessageChannel();
      port1.onmessage = () => setTimeout(() => { show(performance.now()); port2.postMessage(0) }); port2.postMessage(0)`),
    slack: 2,
  },
  requestIdleCallback: script(`requestIdleCallback(function idle(deadline) {
    while (deadline.timeRemaining() > 0); show(performance.now()); requestIdleCallback(idle) })`),
  'AbortSignal.timeout': { html: script('AbortSignal.timeout(300).onabort = () => slide()'), at: since(300) },
  'a delay that is no number': {
    html: script(
      'try { AbortSignal.timeout(undefined) } catch { setTimeout(() => setTimeout(slide, 300), NaN) }',
    ),
    at: since(300),
  },
  'scheduler.postTask': {
    html: script('scheduler.postTask(() => { slide() }, { delay: 300 })'),
    at: since(300),
  },
  'a callback that throws': script(`setTimeout(() => { throw new Error('planted') }, 50); each(show)`),
  'timers, then animation events, then frame callbacks': logs(
    `puck.style.animation = 'slide 505ms steps(1)'; puck.onanimationend = () => log.push('event');
    setTimeout(() => { log.push('timer'); Promise.resolve().then(() => log.push('promise')); requestAnimationFrame(() => log.push('frame')) }, 510);
    setTimeout(() => log.push('next'), 510)`,
    'timer,promise,next,event,frame',
  ),
  'dialogs are answered': script(`alert('a'); if (confirm('b') && prompt('c', 'd') === 'd') each(show)`),
};

inBrowsers('clocks and timers follow page time', async (t, browser) => {
  const options = { date: '2031-05-06T07:08:00Z', expectedWarnings: /planted/ };
  const warnings = await checkTracks(t, browser, TRACKS, options);
  if (warnings) assert.match(warnings.join(), /Page error: .*planted/);
});
