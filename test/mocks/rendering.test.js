import assert from 'node:assert/strict';
import { capture, inBrowsers } from '../support/capture.js';
import { serve } from '../support/site.js';
import { assertTrack, checkTracks, pageOf, puckIn, script, since } from '../support/tracks.js';

/** The puck is at 400, less the scroll position. */
const scroller = (style = '') =>
  `<div style="position: relative; height: 16px; overflow: auto hidden; ${style}"><b style="left: 400px"></b><p style="margin: 0; width: 1000px; height: 16px"></p></div>`;
/** 400 px take a third of a second, eased at both ends. */
const glide = (ms) => {
  const progress = Math.min(1, Math.max(0, (ms - 200) * 0.003));
  return 400 - 400 * progress ** 2 * (3 - 2 * progress);
};
const glides = (code, style) => ({
  html: script(`setTimeout(() => { ${code} }, 200)`, scroller(style)),
  at: glide,
});

inBrowsers('scrolling and observers follow page time', (t, browser) =>
  checkTracks(t, browser, {
    scrollTo: glides(`puck.scrollTo({ left: 400, behavior: 'smooth' })`),
    'scroll-behavior': glides('puck.scrollLeft = 400', 'scroll-behavior: smooth'),
    scrollIntoView: glides(
      `puck.firstChild.scrollIntoView({ inline: 'start', block: 'nearest', behavior: 'smooth' })`,
    ),
    'a link to a fragment': glides(
      `puck.firstChild.id = 'there'; puck.firstChild.style.width = '600px'; location.hash = 'there'`,
      'scroll-behavior: smooth',
    ),
    'an instant scroll': {
      html: script('setTimeout(() => puck.scrollTo(400, 0), 200)', scroller()),
      at: (ms) => (ms < 200 ? 400 : 0),
    },
    'an instant scroll that stops a smooth one where it is': {
      html: script(
        `setTimeout(() => (puck.scrollTo({ left: 400, behavior: 'smooth' }), puck.scrollTo(0, 0)), 200)`,
        scroller(),
      ),
      at: () => 400,
    },
    'scroll events': script(
      `const box = track.children[1]; box.onscroll = () => puck.style.left = box.scrollLeft + 'px'; each((time) => box.scrollLeft = time * .36)`,
      '<b></b><div style="height: 16px; overflow: auto hidden"><p style="width: 2000px; height: 9px"></p></div>',
    ),
    'a scroll-driven animation': script(
      `const box = track.children[1]; each((time) => box.scrollLeft = time * .36);
      if (window.ScrollTimeline) slide({ timeline: new ScrollTimeline({ source: box, axis: 'x' }) }); else each(show)`,
      '<b></b><div style="height: 16px; overflow: auto hidden"><p style="width: 1140px; height: 9px"></p></div>',
    ),
    IntersectionObserver: {
      html: script(
        `const spy = track.children[1]; setTimeout(() => spy.style.left = 0, 300);
        new IntersectionObserver(([entry]) => entry.isIntersecting && slide()).observe(spy)`,
        '<b></b><i style="position: absolute; left: 900px; width: 9px; height: 9px"></i>',
      ),
      at: since(300),
    },
    'content-visibility': script(
      'each((time) => puck.scrollTop = Math.round(time * .03) * 4000)',
      `<div style="height: 16px; overflow: hidden">${Array.from(
        { length: 37 },
        (_, n) =>
          `<div style="height: 4000px; content-visibility: auto"><b style="left: ${n * 12}px"></b></div>`,
      ).join('')}</div>`,
    ),
    ResizeObserver: script(
      `const spy = track.children[1]; each((time) => spy.style.width = time + 'px');
      new ResizeObserver(([entry]) => show(entry.contentRect.width)).observe(spy)`,
      '<b></b><i style="height: 9px; width: 0"></i>',
    ),
  }),
);

inBrowsers('a view transition follows page time', async (t, browser) => {
  const style =
    '<style>b { view-transition-name: puck } ::view-transition-group(*) { animation-duration: 1.5s; animation-timing-function: linear }</style>';
  const page =
    pageOf(script(`setTimeout(() => document.startViewTransition(() => show(1500)), 200)`)) + style;
  const { origin } = await serve(t, { '/': page });
  const { pictures, warnings } = await capture({ input: origin, browser, size: '600x32', duration: 0.7 });
  assertTrack(pictures, 0, { at: since(200), frames: 21 });
  assert.deepEqual(warnings, []);
});

inBrowsers('the text caret blinks in page time', async (t, browser) => {
  const field = '<input style="all: unset; font: 16px/16px monospace; margin-left: 9px">';
  const { origin } = await serve(t, { '/': pageOf(script('puck.focus()', field)) });
  const { pictures } = await capture({ input: origin, browser, size: '100x32', duration: 2, fps: 4 });
  assert.deepEqual(
    pictures.map((picture) => puckIn(picture) >= 0),
    [true, true, false, false, true, true, false, false],
  );
});

inBrowsers('what a transparent capture cannot draw is named, also in a frame', async (t, browser) => {
  const { origin } = await serve(t, {
    '/': `<input id="field"><iframe sandbox="allow-scripts" src="/frosted"></iframe>
      <script>field.focus(); setTimeout(() => document.startViewTransition(() => {}), 100)</script>`,
    '/frosted': '<p style="backdrop-filter: blur(2px)">a</p>',
  });
  const { warnings } = await capture({ input: origin, browser, size: '600x200', duration: 0.2, alpha: true });
  assert.deepEqual(
    warnings.map((warning) => /page's (.*) is missing/.exec(warning)?.[1] ?? warning).sort(),
    browser === 'chrome' ? [] : ['backdrop-filter', 'text caret', 'view transition'],
  );
});
