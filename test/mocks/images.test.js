import { inBrowsers } from '../support/capture.js';
import { answer } from '../support/site.js';
import { checkTracks, inSteps, PACE, puckClip, script, since, svgWith } from '../support/tracks.js';

const stepped = (html) => ({ html, at: inSteps(100) });
const styledSvg = (css) =>
  svgWith(`<style>@keyframes go { to { transform: translateX(540px) } } ${css}</style>`);

inBrowsers('animated images follow page time', (t, browser) => {
  const gif = puckClip(t, 'a.gif', 10);
  const dataUrl = `data:image/gif;base64,${gif.toString('base64')}`;
  const smil = svgWith('<animate attributeName="x" to="540" dur="1.5s"/>');
  const routes = {
    '/a.gif': gif,
    '/a.png': puckClip(t, 'a.png', 10, '-f', 'apng', '-pix_fmt', 'rgb24'),
    '/a.webp': puckClip(t, 'a.webp', 10, '-c:v', 'libwebp_anim', '-lossless', '1', '-pix_fmt', 'bgra'),
    '/once.gif': puckClip(t, 'once.gif', 10, '-t', '0.5', '-loop', '-1'),
    '/loop.gif': puckClip(t, 'loop.gif', 10, '-t', '0.5'),
    '/double.gif': puckClip(t, 'double.gif', 10, '-vf', 'scale=1200:32:flags=neighbor'),
    '/picture': answer(gif, { 'content-type': 'image/jpeg' }),
    '/moved': answer('', { location: '/a.gif?moved' }, 302),
    '/linked.css': `.linked { height: 16px; background: url(${dataUrl}) }`,
    '/smil.svg': smil,
    '/chain.svg':
      svgWith(`<animate id="a" attributeName="x" from="0" to="108" begin="0;b.end" dur=".3s" fill="freeze"/>
      <animate id="b" attributeName="x" from="108" to="180" begin="a.end" dur=".2s" fill="freeze"/>`),
    '/css.svg': styledSvg('rect { animation: go 1.5s linear .2s }'),
    '/variables.svg': styledSvg(
      ':root { --length: 1.5s; --wait: .2s } rect { animation: go var(--length) var(--wait) linear }',
    ),
  };
  const tracks = {
    GIF: stepped('<img src="/a.gif">'),
    APNG: stepped('<img src="/a.png">'),
    WebP: stepped('<img src="/a.webp">'),
    'a GIF that plays once': { html: '<img src="/once.gif">', at: (ms) => inSteps(100)(Math.min(ms, 400)) },
    'a GIF that loops': { html: '<img src="/loop.gif">', at: (ms) => inSteps(100)(Math.round(ms) % 500) },
    'a wrong type and no extension': stepped('<img src="/picture">'),
    'a redirect': stepped('<img src="/moved">'),
    'srcset keeps its density': stepped('<img srcset="/double.gif 2x">'),
    'a data URL': stepped(`<img src="${dataUrl}">`),
    'a blob URL that is revoked': stepped(
      script(
        `fetch('/a.gif').then((r) => r.blob()).then((blob) => { puck.onload = () => URL.revokeObjectURL(puck.src); puck.src = URL.createObjectURL(blob) })`,
        '<img>',
      ),
    ),
    'added late': {
      html: script(`setTimeout(() => track.innerHTML = '<img src="/a.gif?late">', 300)`),
      at: (ms) => inSteps(100)(Math.max(0, ms - 300)),
    },
    'a background': stepped(
      '<div style="height: 16px; background: url(/a.gif?back), linear-gradient(red, red); transition: all 1s"></div>',
    ),
    'a background on a pseudo-element': stepped(
      `<style>.after::after { content: ''; display: block; height: 16px; background: url(/a.webp) }</style><div class="after"></div>`,
    ),
    'a data URL in a linked sheet': stepped(
      '<link rel="stylesheet" href="/linked.css" style="display: none"><div class="linked"></div>',
    ),
    'the page sees no change': script(
      `const image = track.querySelector('img'), before = image.outerHTML;
      each((time) => image.outerHTML === before && image.width === 600 && image.getAnimations().length === 0 && show(time))`,
      '<b></b><img src="/a.gif" style="opacity: 0">',
    ),
    'SVG with SMIL': '<img src="/smil.svg">',
    'SVG with a chain of SMIL': { html: '<img src="/chain.svg">', at: (ms) => PACE * (Math.round(ms) % 500) },
    'SVG with CSS': { html: '<img src="/css.svg">', at: since(200) },
    'SVG with CSS variables': { html: '<img src="/variables.svg">', at: since(200) },
    'SVG as a background in a data URL': `<div style="height: 16px; background: url('data:image/svg+xml,${encodeURIComponent(smil)}')"></div>`,
  };
  return checkTracks(t, browser, tracks, { routes });
});
