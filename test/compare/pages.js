import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';

export const SHORT = ['--size', '480x240', '--fps', 10, '--duration', 2];

/** The first frame of each fault at 10 fps, by the element that has it. */
export const FAULTS = { '#icon': 3, '#swatch': 5, '#late': 8, '#word': 11, '#blink': 14, '#dot': 16 };

/** A page that has the faults if `isFaulty`, an expression, is true in it. */
export function faultsPage(isFaulty) {
  return `<!doctype html><meta charset="utf-8"><title>Faults</title>
  <style>
    body { margin: 0; font: 16px/24px Arial, "DejaVu Sans", sans-serif; color: #222; }
    body > * { position: absolute; }
    #icon { left: 20px; top: 20px; width: 8px; height: 8px; background: #333; }
    #swatch { left: 80px; top: 10px; width: 30px; height: 30px; background: #2563eb; }
    #word { left: 160px; top: 10px; }
    #blink { left: 300px; top: 10px; width: 20px; height: 20px; background: #080; }
    #dot { left: 400px; top: 20px; width: 4px; height: 4px; }
    #late, #steady { width: 30px; height: 30px; background: #c33; }
    #late { left: 20px; top: 80px; animation: slide 0.6s 0.7s linear both; }
    #steady { left: 20px; top: 170px; animation: slide 2s linear; }
    @keyframes slide { to { translate: 240px; } }
  </style>
  <div id="icon"></div><div id="swatch"></div><div id="word">The cat sat</div><div id="blink"></div>
  <div id="dot"></div><div id="late"></div><div id="steady"></div>
  <script>
    const at = (frame, id, style) => setTimeout(() => (document.getElementById(id).style = style), frame * 100 - 50);
    if (${isFaulty}) {
      late.style.animationDelay = '0.9s';
      at(3, 'icon', 'display: none');
      at(5, 'swatch', 'background: #2563f5');
      at(11, 'word', 'color: #229');
      at(14, 'blink', 'opacity: 0');
      at(15, 'blink', '');
      at(16, 'dot', 'background: #c00');
    }
  </script>`;
}

/** The first frame of each element's first range. */
export function firstFrames({ ranges }) {
  return Object.fromEntries(
    ranges
      .toSorted((one, other) => other.firstFrame - one.firstFrame)
      .map(({ element, firstFrame }) => [element?.replace(/^div/, ''), firstFrame]),
  );
}

/** Every file under a folder, with its bytes. */
export function contentsOf(folder) {
  const files = readdirSync(folder, { recursive: true }).filter((name) =>
    statSync(join(folder, name)).isFile(),
  );
  return Object.fromEntries(files.map((name) => [name, readFileSync(join(folder, name), 'base64')]));
}
