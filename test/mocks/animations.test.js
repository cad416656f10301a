import { inBrowsers } from '../support/capture.js';
import { slowly } from '../support/site.js';
import { checkTracks, CSS, fixed, inSteps, PACE, script, since, svgWith } from '../support/tracks.js';

const RUN = `puck.style.animation = 'slide 1.5s linear'`;
const SHADOW = `<style>${CSS}</style><b style="animation: slide 1.5s linear"></b>`;
const UNSTYLED = `<div style="position: absolute; inset: 0; width: 12px; height: 16px; background: black; animation: late 1.5s linear"></div>`;
const KEYFRAMES = '<style>@keyframes late { to { translate: 540px } }</style>';
const MOVE = 'attributeName="x" from="0" to="540" dur="1.5s"';
const pausedBetween = (from, to) => (ms) => PACE * (ms - Math.min(Math.max(0, ms - from), to - from));
const smil = (inner, code) =>
  script(`const svg = puck, animator = svg.querySelector('animate'); ${code}`, svgWith(inner));

inBrowsers('CSS and Web Animations follow page time', (t, browser) =>
  checkTracks(t, browser, {
    'a CSS animation': '<b style="animation: slide 1.5s linear"></b>',
    steps: { html: '<b style="animation: slide 1.5s steps(15)"></b>', at: inSteps(100) },
    'a delay': { html: '<b style="animation: slide 1.5s .3s linear"></b>', at: since(300) },
    'a pseudo-element': `<style>.pseudo::after { content: ''; display: block; width: 12px; height: 16px; background: black; animation: slide 1.5s linear }</style><p class="pseudo" style="margin: 0"></p>`,
    'keyframes in the first style sheet, after their element was styled': script(
      `puck.contentDocument.write(${JSON.stringify(UNSTYLED)}); puck.contentDocument.body.offsetWidth;
      puck.contentDocument.write(${JSON.stringify(KEYFRAMES)}); puck.contentDocument.close()`,
      '<iframe width="600" height="16" scrolling="no"></iframe>',
    ),
    'the same in a shadow root': script(
      `const root = puck.attachShadow({ mode: 'closed' }); root.innerHTML = ${JSON.stringify(UNSTYLED)};
      root.firstChild.offsetWidth; root.firstChild.insertAdjacentHTML('afterend', ${JSON.stringify(KEYFRAMES)})`,
      '<div></div>',
    ),
    'one that starts between two ticks': {
      html: script(`setTimeout(() => { ${RUN} }, 205)`),
      at: since(205),
    },
    'animation-play-state': {
      html: script(
        `${RUN}; setTimeout(() => puck.style.animationPlayState = 'paused', 210); setTimeout(() => puck.style.animationPlayState = '', 620)`,
      ),
      at: pausedBetween(210, 620),
    },
    'a transition': {
      html: script(`show(0); puck.style.transition = '1.5s linear'; setTimeout(() => show(1500), 300)`),
      at: since(300),
    },
    'a transition that is reversed': {
      html: script(
        `show(0); puck.style.transition = '1.5s linear'; setTimeout(() => show(1500), 100); setTimeout(() => show(0), 600)`,
      ),
      at: (ms) => PACE * Math.max(0, 500 - Math.abs(ms - 600)),
    },
    'a transition that is given a new end': {
      html: script(
        `show(0); puck.style.transition = '1.5s linear'; setTimeout(() => show(1500), 100); setTimeout(() => show(2000), 600)`,
      ),
      at: since(100),
    },
    transitionend: {
      html: script(
        `puck.style.transition = 'opacity .2s'; puck.ontransitionend = () => slide(); setTimeout(() => puck.style.opacity = .99, 100)`,
      ),
      at: since(300),
    },
    animationiteration: {
      html: script(`let count = 0; puck.style.animation = 'none'; track.style.animation = 'slide .1s steps(1) infinite';
        track.onanimationiteration = () => show(100 * ++count)`),
      at: inSteps(100),
    },
    'finished and onfinish': {
      html: script(
        'puck.animate({}, 100).finished.then(() => { puck.animate({}, 200).onfinish = () => slide() })',
      ),
      at: since(300),
    },
    ready: script('const a = slide(); a.pause(); a.ready.then(() => a.play())'),
    'pause and play': {
      html: script('const a = slide(); setTimeout(() => a.pause(), 205); setTimeout(() => a.play(), 500)'),
      at: pausedBetween(205, 500),
    },
    playbackRate: script(
      'const a = slide(3000); a.updatePlaybackRate(2); a.ready.then(() => a.playbackRate === 2 || a.cancel())',
    ),
    reverse: {
      html: script('const a = slide(); setTimeout(() => a.reverse(), 500)'),
      at: (ms) => PACE * Math.max(0, 500 - Math.abs(ms - 500)),
    },
    'a seek': {
      html: script('const a = slide(); setTimeout(() => a.currentTime = 0, 400)'),
      at: (ms) => PACE * (ms < 400 ? ms : ms - 400),
    },
    startTime: {
      html: script('setTimeout(() => slide().startTime = document.timeline.currentTime - 200, 300)'),
      at: (ms) => (ms < 300 ? 0 : PACE * (ms - 100)),
    },
    'playing again after the end': {
      html: script('const a = slide({ duration: 1500, iterations: 1 / 3 }); a.onfinish = () => a.play()'),
      at: (ms) => PACE * (Math.round(ms) % 500),
    },
    'an animation that the page holds still': {
      html: script('const a = slide(); a.playbackRate = 0; a.currentTime = 500'),
      at: fixed(180),
    },
    'a transition that is given a new end at once, after long work':
      script(`show(0); puck.style.transition = '1.5s linear'; puck.offsetWidth; show(900); puck.offsetWidth;
        for (let n = 0; n < 1e8; n++) window.sum = n; show(1500)`),
    'a covered animation is removed': {
      html: script(`const fade = () => puck.animate({ opacity: [1, 1] }, { duration: 300, fill: 'forwards' });
        fade().onremove = () => slide(); fade()`),
      at: since(300),
    },
    'updateTiming revives a finished animation': {
      html: script(`const a = slide({ duration: 1500, iterations: 0.2, fill: 'forwards' });
        setTimeout(() => a.effect.updateTiming({ iterations: 1 }), 600)`),
      at: (ms) => PACE * (ms > 300 && ms < 600 ? 300 : ms),
    },
    'one that loses its effect finishes': {
      html: script(
        'const a = puck.animate({}, 9000); a.finished.then(() => slide()); setTimeout(() => a.effect = null, 300)',
      ),
      at: since(300),
    },
    oncancel: {
      html: script(
        'const a = puck.animate({}, 9000); a.oncancel = () => slide(); setTimeout(() => a.cancel(), 300)',
      ),
      at: since(300),
    },
    transitioncancel: {
      html: script(`puck.style.transition = 'opacity 9s'; puck.ontransitioncancel = () => slide();
        setTimeout(() => puck.style.opacity = .99, 100); setTimeout(() => puck.style.transition = 'none', 300)`),
      at: since(300),
    },
    "a finished animation's startTime": {
      html: script(
        'setTimeout(() => { const a = puck.animate({}, 100); a.onfinish = () => each(() => show(a.startTime)) }, 200)',
      ),
      at: (ms) => (ms < 300 ? 0 : PACE * 200),
    },
    'a closed shadow root': script(
      `puck.attachShadow({ mode: 'closed' }).innerHTML = ${JSON.stringify(SHADOW)}`,
      '<div></div>',
    ),
    'a closed declarative shadow root': `<div><template shadowrootmode="closed">${SHADOW}</template></div>`,
    'a closed root from setHTMLUnsafe': script(
      `puck.setHTMLUnsafe('<div><template shadowrootmode="closed">${SHADOW.replaceAll('\n', '')}</template></div>')`,
      '<div></div>',
    ),
    'an event inside a shadow root': {
      html: script(
        `const root = track.lastElementChild.previousElementSibling.attachShadow({ mode: 'open' });
        root.innerHTML = '<style>@keyframes k {}</style><i style="animation: k .3s"></i>'; root.addEventListener('animationend', () => slide())`,
        '<b></b><div></div>',
      ),
      at: since(300),
    },
  }),
);

// Slow scripts let the browser draw real frames just before and after the change.
inBrowsers('a transition that gets a new end while the page loads has not moved yet', (t, browser) =>
  checkTracks(
    t,
    browser,
    {
      'beside another transition': `${script(
        `show(0); puck.style.transition = track.style.transition = '1.5s linear'; puck.offsetWidth;
        track.style.color = 'red'; puck.offsetWidth; show(900); puck.offsetWidth;
        for (let n = 0; n < 3e7; n++) window.sum = n; show(1500)`,
        '<b></b><script src="/slow.js"></script>',
      )}<script src="/slower.js"></script>`,
    },
    {
      routes: {
        '/slow.js': slowly(300, '', 'text/javascript'),
        '/slower.js': slowly(1000, '', 'text/javascript'),
      },
    },
  ),
);

inBrowsers('SMIL follows page time', (t, browser) =>
  checkTracks(t, browser, {
    animate: svgWith(`<animate ${MOVE}/>`),
    'in a nested svg': `<svg width="600" height="16"><svg>${svgWith(`<animate ${MOVE}/>`)}</svg></svg>`,
    'in a symbol': `<svg width="600" height="16"><symbol id="mover">${svgWith(`<animate ${MOVE}/>`)}</symbol><use href="#mover"/></svg>`,
    animateTransform: svgWith(
      '<animateTransform attributeName="transform" type="translate" from="0" to="540" dur="1.5s"/>',
    ),
    animateMotion: svgWith('<animateMotion path="M0 0H540" dur="1.5s"/>'),
    'set on a frame that a float cannot hold': {
      html: svgWith('<set attributeName="x" to="90" begin=".7s"/>'),
      at: (ms) => (ms < 699 ? 0 : 90),
    },
    'a chained begin': {
      html: svgWith(
        `<set id="first" attributeName="y" to="0" dur=".2s"/><animate ${MOVE} begin="first.end+.1s"/>`,
      ),
      at: since(300),
    },
    'a begin on a repeat': {
      html: svgWith(
        `<animate id="loop" attributeName="y" to="0" dur=".1s" repeatCount="9"/><animate ${MOVE} begin="loop.repeat(3)"/>`,
      ),
      at: since(300),
    },
    beginElement: {
      html: smil(`<animate ${MOVE} begin="indefinite"/>`, 'setTimeout(() => animator.beginElement(), 205)'),
      at: since(205),
    },
    'beginElement sends one event, also for a begin in the past': {
      html: smil(
        '<animate attributeName="y" to="0" begin="indefinite" dur="9s"/>'.repeat(2),
        `const log = []; for (const type of ['beginEvent', 'endEvent']) svg.addEventListener(type, () => log.push(type), true);
        setTimeout(() => animator.beginElement(), 100); setTimeout(() => animator.nextSibling.beginElementAt(-0.1), 200);
        setTimeout(() => log.join() === 'beginEvent,beginEvent' && slide(), 300)`,
      ),
      at: since(300),
    },
    endEvent: {
      html: smil(
        '<animate attributeName="y" to="0" dur=".3s"/>',
        `animator.addEventListener('endEvent', () => slide())`,
      ),
      at: since(300),
    },
    beginEvent: {
      html: smil(
        '<animate attributeName="y" to="0" begin=".3s" dur="1s"/>',
        `animator.addEventListener('beginEvent', () => slide())`,
      ),
      at: since(300),
    },
    repeatEvent: {
      html: smil(
        '<animate attributeName="y" to="0" dur=".1s" repeatCount="99"/>',
        `let count = 0; animator.addEventListener('repeatEvent', () => show(100 * ++count))`,
      ),
      at: inSteps(100),
    },
    pauseAnimations: {
      html: smil(
        `<animate ${MOVE}/>`,
        'setTimeout(() => svg.pauseAnimations(), 200); setTimeout(() => svg.unpauseAnimations(), 500)',
      ),
      at: pausedBetween(200, 500),
    },
    'an element that is removed and added again': {
      html: smil(
        `<animate ${MOVE}/>`,
        'const shape = animator.parentNode; setTimeout(() => animator.remove(), 200); setTimeout(() => shape.append(animator), 500)',
      ),
      at: (ms) => (ms >= 200 && ms < 500 ? 0 : PACE * ms),
    },
    'an SVG that comes later': {
      html: script(
        `setTimeout(() => track.innerHTML = ${JSON.stringify(svgWith(`<animate ${MOVE}/>`))}, 300)`,
      ),
      at: since(300),
    },
  }),
);
