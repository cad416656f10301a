import { readFileSync } from 'node:fs';
import { inBrowsers } from '../support/capture.js';
import { checkTracks, script, since } from '../support/tracks.js';

const FILES = {
  gsap: 'gsap/dist/gsap.min.js',
  anime: 'animejs/dist/bundles/anime.umd.min.js',
  motion: 'motion/dist/motion.js',
  lottie: 'lottie-web/build/player/lottie_svg.min.js',
  ...Object.fromEntries(
    ['color', 'dispatch', 'ease', 'interpolate', 'selection', 'timer', 'transition'].map((name) => [
      `d3-${name}`,
      `d3-${name}/dist/d3-${name}.min.js`,
    ]),
  ),
};
const routes = Object.fromEntries(
  Object.entries(FILES).map(([name, path]) => [
    `/${name}.js`,
    readFileSync(new URL(`../../node_modules/${path}`, import.meta.url)),
  ]),
);
const using = (prefix, code, html = '<b></b>') =>
  script(
    code,
    html +
      Object.keys(FILES)
        .filter((name) => name.startsWith(prefix))
        .map((name) => `<script src="/${name}.js"></script>`)
        .join(''),
  );

const still = (value) => ({ a: 0, k: value });
const linear = { i: { x: 1, y: 1 }, o: { x: 0, y: 0 } };
const position = {
  a: 1,
  k: [
    { t: 0, s: [0, 0, 0], ...linear },
    { t: 90, s: [540, 0, 0] },
  ],
};
const layer = {
  ty: 1,
  sc: '#000000',
  sw: 12,
  sh: 16,
  ip: 0,
  op: 90,
  st: 0,
  ks: { p: position, a: still([0, 0, 0]), s: still([100, 100, 100]), r: still(0), o: still(100) },
};
const LOTTIE = JSON.stringify({ v: '5.7.0', fr: 60, ip: 0, op: 90, w: 600, h: 16, layers: [layer] });

inBrowsers('unmodified animation libraries record exactly', (t, browser) =>
  checkTracks(
    t,
    browser,
    {
      GSAP: using('gsap', `gsap.to(puck, { x: 540, duration: 1.5, ease: 'none' })`),
      // anime.js starts each animation 12 ms in.
      'anime.js': {
        html: using('anime', `anime.animate(puck, { x: 540, duration: 1500, ease: 'linear' })`),
        at: (ms) => ms && since(-12)(ms),
      },
      'Motion, in script': using(
        'motion',
        `Motion.animate(puck, { x: [0, 540] }, { duration: 1.5, ease: 'linear' })`,
      ),
      'Motion, on Web Animations': {
        html: script(
          `setTimeout(() => Motion.animate(puck, { transform: ['translateX(0px)', 'translateX(540px)'] }, { duration: 1.5, ease: 'linear' }), 300)`,
        ),
        at: since(300),
      },
      Lottie: using(
        'lottie',
        `lottie.loadAnimation({ container: puck, animationData: ${LOTTIE} })`,
        '<div style="height: 16px"></div>',
      ),
      d3: using(
        'd3',
        `d3.select(puck).transition().duration(1500).ease(d3.easeLinear).style('left', '540px')`,
      ),
    },
    { routes },
  ),
);
