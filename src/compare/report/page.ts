import { createHash } from 'node:crypto';
import type { ViewerData } from '../viewer/data.js';
import { bundle } from '../../system/bundles.js';
import type { ComparisonLoop } from '../comparison-loop.js';
import type { ComparedSide, DifferenceRange, Report } from '../types.js';
import { PICTURES, SIGNATURE, VIDEO } from './files.js';
import { STYLE } from './style.js';
import { headlineOf, whatOf, whenOf, whoOf } from './wording.js';

/** The page lists only this many ranges. report.json has them all. */
const MOST_LISTED = 200;

/**
 * The report's index.html. Its Content-Security-Policy allows only its own script, and no network requests.
 * `listedAs` is its name in the index of the folder above, if there is one.
 */
export function reportPage(report: Report, { pairs }: ComparisonLoop, listedAs: string | undefined): string {
  const { passed, sides, ranges, warnings, advice } = report;
  const script = bundle('report');
  const hash = createHash('sha256').update(script).digest('base64');
  const allowed = `img-src 'self' file: data:; media-src 'self' file:; style-src 'unsafe-inline'; script-src 'sha256-${hash}'`;
  const subjects = new Set(sides.slice(report.baseline ? -1 : 0).map(({ scene, input }) => scene ?? input));
  const subject = listedAs ?? [...subjects].join(' and ');
  const rangeRows = ranges.slice(0, MOST_LISTED).map((range) => rangeRow(range, report));
  const warningRows = warnings.map((warning) => `<p>${escape(warning)}</p>`);
  const isNew = pairs.length === 0;
  return `<!doctype html>
${pageHead(`${subject}: ${headlineOf(report)}`, allowed)}
<header>
  <span class="badge ${passed ? 'passed' : 'failed'}">${passed ? 'Match' : isNew ? 'New' : 'Different'}</span>
  <h1><small>${escape(subject)}</small> ${escape(headlineOf(report))}</h1>
  <nav>${listedAs === undefined ? '' : '<a href="../index.html">All inputs</a>'}<a href="${VIDEO}">Video</a><a href="report.json">JSON</a></nav>
</header>
<main>
  ${isNew ? `<video class="card" src="${VIDEO}" controls autoplay muted loop></video>` : viewerCard(report, pairs)}
  ${listCard('Differences', rangeRows, ranges.length)}
  ${adviceCard(advice)}
  ${listCard('Warnings', warningRows, warningRows.length)}
  <div class="facts">${sides.map(sideCard).join('')}${judgingCard(report)}</div>
</main>
${isNew ? '' : `<script>${script}</script>`}
</html>
`;
}

/** A command at the end of the advice is set as code. */
export function adviceCard(advice: string | null): string {
  if (advice === null) return '';
  const text = escape(advice).replace(/pagereel accept .*/s, '<code>$&</code>');
  return `<section class="card list"><h2>What next</h2><p>${text}</p></section>`;
}

function viewerCard(report: Report, pairs: ComparisonLoop['pairs']): string {
  const { passed, sides, frames, fps, firstDifference, worstFrame } = report;
  const data: ViewerData = {
    ...{ fps, firstDifference, worstFrame, pictures: PICTURES },
    pairs: pairs.map(({ places, differences, regions, ignored, stores }) => ({
      ...{ key: places.join('-'), differences, regions, ignored },
      stores: stores.map(({ size, patches, frames: slices }) => ({ size, patches, frames: slices })),
    })),
  };
  const pairButtons = pairs.map(({ places }) => {
    const names = places.map((place) => `<span>${escape(sides[place]!.name)}</span>`);
    return `<button data-pair="${places.join('-')}">${names.join(' and ')}</button>`;
  });
  const [a, b] = sides.map(({ name }) => escape(name));
  const jumpable = passed ? ' disabled' : '';
  return `<section class="card" aria-label="Frames">
    <div class="bar">
      <div class="group" role="group" aria-label="View">
        <button data-view="side" title="Key 1">Side by side</button><button data-view="wipe" title="Key 2">Wipe</button><button data-view="difference" title="Key 3">Difference</button>
      </div>
      <div class="group" id="pairs" role="group" aria-label="Pair"${pairs.length > 1 ? '' : ' style="display: none"'}>${pairButtons.join('')}</div>
      <label><input type="checkbox" id="outlines" checked> Outlines</label>
      <label><input type="checkbox" id="actual"> Actual size</label>
      <span class="space"></span>
      <button id="whole" title="Key 0" disabled>Whole frame</button>
      <button id="first" title="Key F"${jumpable}>First difference</button>
      <button id="worst" title="Key W"${jumpable}>Worst frame</button>
    </div>
    <div id="display">
      <div id="names"><span>${a}</span><span>${b}</span></div>
      <div id="scroller"><div id="panes">
        <canvas id="a" role="img" aria-label="${a}"></canvas><canvas id="b" role="img" aria-label="${b}"></canvas>
        <canvas id="marks" role="img" aria-label="Pixels that differ"></canvas>
        <input type="range" id="wipe" min="0" max="100" step="0.5" value="50" aria-label="Wipe position">
      </div></div>
      <p id="missing" role="alert" hidden>Some pictures are missing. Keep the ${PICTURES} folder beside this page.</p>
    </div>
    <div id="timeline">
      <svg id="chart" viewBox="0 0 ${frames.length} 100" preserveAspectRatio="none" role="img" aria-label="Difference over time"><path d="${chartOf(report)}"/><rect id="cursor" width="1" height="100"/></svg>
      <input type="range" id="scrubber" min="0" max="${frames.length - 1}" value="0" aria-label="Frame">
    </div>
    <div class="bar">
      <div class="group"><button id="previous" aria-label="Previous frame">&lsaquo;</button><button id="play">Play</button><button id="next" aria-label="Next frame">&rsaquo;</button></div>
      <output id="position"></output>
      <span class="space"></span>
      <span class="keys"><kbd>&larr;</kbd> <kbd>&rarr;</kbd> step &nbsp; <kbd>Shift</kbd> by ten &nbsp; <kbd>Space</kbd> play</span>
    </div>
  </section>
  <script type="application/json" id="data">${JSON.stringify(data)}</script>`;
}

/** What follows the doctype. The page may load only what `allowed`, a Content-Security-Policy, names. */
export function pageHead(title: string, allowed: string): string {
  return `<html lang="en">
<meta charset="utf-8">
${SIGNATURE}
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; ${allowed}">
<link rel="icon" href="data:,">
<title>${escape(title)}</title>
<style>${STYLE}</style>`;
}

/** The SVG path of a chart with a bar for each frame that differs. Bars have a minimum height, to stay visible. */
function chartOf({ frames, worstFrame }: Report): string {
  const worst = frames[worstFrame ?? 0]!.difference;
  return frames
    .filter(({ difference }) => difference > 0)
    .map(
      ({ index, difference }) =>
        `M${index} 100V${(86 - 80 * Math.sqrt(difference / worst)).toFixed(1)}h1V100z`,
    )
    .join('');
}

function listCard(title: string, rows: string[], total: number): string {
  if (total === 0) return '';
  const rest = total > rows.length ? `<p>The other ${total - rows.length} are in report.json.</p>` : '';
  return `<section class="card list"><h2>${title} <small>${total}</small></h2>${rows.join('\n')}${rest}</section>`;
}

function rangeRow(range: DifferenceRange, report: Report): string {
  const { x, y, width, height } = range.region;
  return `<button data-region="${[x, y, width, height].join()}" data-sides="${range.sides.join('-')}" data-from="${range.firstFrame}" data-to="${range.lastFrame}"><span>${whenOf(range)}</span><code>${escape(whoOf(range))}</code><span>${escape(whatOf(range, report))}</span></button>`;
}

function sideCard(side: ComparedSide): string {
  return factsCard(side.name, {
    Scene: side.scene ?? '',
    Input: side.input,
    Title: side.title,
    Browser: `${side.browser} ${side.browserVersion ?? ''}`,
    Frames: `${side.frames} of ${side.width}x${side.height}`,
  });
}

function judgingCard({ judging, threshold, ignore, date, seed, fps }: Report): string {
  return factsCard('Judging', {
    Mode: judging === 'strict' ? 'Strict: every pixel counts' : 'Lenient with anti-aliasing and text',
    Threshold: String(threshold),
    Ignored: ignore.join(', '),
    Clock: `${date}, ${Number(fps.toFixed(3))} fps, seed ${seed}`,
  });
}

function factsCard(title: string, facts: Record<string, string>): string {
  const rows = Object.entries(facts).map(
    ([name, value]) => value && `<dt>${name}</dt><dd>${escape(value)}</dd>`,
  );
  return `<section class="card"><h2>${escape(title)}</h2><dl>${rows.join('')}</dl></section>`;
}

export function escape(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}
