export const STYLE = `
:root {
  color-scheme: light dark;
  --page: #f4f5f7; --card: #fff; --well: #e9ebef; --line: #d9dce3; --text: #1a1d24; --faint: #5b6272;
  --accent: #2757d6; --tint: #eaf0fe; --on-colour: #fff; --failed: #d10f5b; --passed: #16794a;
}
@media (prefers-color-scheme: dark) {
  :root {
    --page: #101217; --card: #1a1d24; --well: #0b0d11; --line: #30353f; --text: #e8eaef; --faint: #9ba2b2;
    --accent: #86a8ff; --tint: #232c44; --on-colour: #101217; --failed: #ff6b9f; --passed: #57d397;
  }
}
* { box-sizing: border-box; }
body {
  max-width: 1600px; margin: 0 auto; padding: 20px 24px 40px;
  background: var(--page); color: var(--text); font: 14px/1.5 system-ui, sans-serif;
}
header { display: flex; align-items: center; gap: 12px; margin-bottom: 16px; }
h1 { flex: 1; margin: 0; font-size: 20px; line-height: 1.3; overflow-wrap: anywhere; }
h1 small { display: block; color: var(--faint); font-size: 14px; }
h2 { margin: 0; padding: 12px 16px 8px; font-size: 14px; overflow-wrap: anywhere; }
h2 small { margin-left: 4px; color: var(--faint); font: inherit; font-weight: 400; }
nav { display: flex; gap: 16px; white-space: nowrap; }
a { color: var(--accent); }
main { display: grid; grid-template-columns: minmax(0, 1fr); gap: 16px; }
.badge { padding: 3px 12px; border-radius: 99px; color: var(--on-colour); font-weight: 700; }
.passed { background: var(--passed); }
.failed { background: var(--failed); }
.card { overflow: hidden; border: 1px solid var(--line); border-radius: 10px; background: var(--card); }
video { max-width: 100%; margin: 0 auto; }
.bar { display: flex; flex-wrap: wrap; align-items: center; gap: 8px 12px; padding: 10px 16px; }
.space { flex: 1; }
.keys, label, dt { color: var(--faint); }
label { display: flex; align-items: center; gap: 4px; }
input { accent-color: var(--accent); }
kbd { padding: 0 5px; border: 1px solid var(--line); border-radius: 4px; font: 12px/18px system-ui, sans-serif; }
button {
  padding: 5px 12px; border: 1px solid var(--line); border-radius: 6px;
  background: none; color: inherit; font: inherit; cursor: pointer;
}
button:enabled:hover, .list [aria-current='true'] { background: var(--tint); }
button:disabled { opacity: 0.45; cursor: default; }
button[aria-pressed='true']:enabled { border-color: var(--accent); background: var(--accent); color: var(--on-colour); }
:focus-visible, #timeline:has(:focus-visible), #panes:has(:focus-visible) { outline: 2px solid var(--accent); outline-offset: -2px; }
.group { display: flex; }
.group button:not(:first-child) { margin-left: -1px; border-start-start-radius: 0; border-end-start-radius: 0; }
.group button:not(:last-child) { border-start-end-radius: 0; border-end-end-radius: 0; }
#play { width: 70px; }
#position { font-variant-numeric: tabular-nums; }

#display { --columns: 1; padding: 8px 16px 16px; border-block: 1px solid var(--line); background: var(--well); }
#display[data-view='side'] { --columns: 2; }
#names, #panes {
  display: grid; gap: 12px; margin: 0 auto;
  width: min(100%, calc(var(--columns) * max(240px, 100vh - 340px) * var(--width) / var(--height)));
}
#names { grid-template-columns: 1fr 1fr; min-width: min(100%, 320px); margin-bottom: 6px; font-weight: 600; }
#names span { min-width: 0; overflow-wrap: anywhere; }
#display:not([data-view='side']) #names span + span { text-align: right; }
[data-view='difference'] #names { visibility: hidden; }
#scroller { overflow: auto; }
#panes { position: relative; grid-template-columns: repeat(var(--columns), minmax(0, 1fr)); }
.actual #scroller { max-height: max(240px, 100vh - 340px); }
.actual #panes { width: calc(var(--columns) * (var(--width) * 1px + 12px) - 12px); }
canvas { grid-area: 1 / 1; width: 100%; }
.small canvas { image-rendering: pixelated; }
#a, #b { background: repeating-conic-gradient(#bbb 0 25%, #999 0 50%) 0 0 / 16px 16px; }
#marks, #wipe, [data-view='difference'] #b { display: none; }
[data-view='side'] #b { grid-area: 1 / 2; }
[data-view='difference'] #a { filter: grayscale(1) contrast(0.35) brightness(1.4); }
[data-view='difference'] #marks { display: block; position: relative; }
@media (prefers-color-scheme: dark) {
  [data-view='difference'] #a { filter: grayscale(1) contrast(0.5) brightness(0.4); }
}
[data-view='wipe'] #b { clip-path: inset(0 0 0 var(--wipe)); }
[data-view='wipe'] #wipe { display: block; cursor: ew-resize; }
[data-view='wipe'] #panes::after {
  content: ''; position: absolute; inset: 0 auto 0 calc(var(--wipe) - 1px); width: 2px;
  background: #2757d6; box-shadow: 0 0 0 1px #fff; pointer-events: none;
}
#wipe, #scrubber { position: absolute; inset: 0; width: 100%; height: 100%; margin: 0; opacity: 0; appearance: none; }
#wipe::-webkit-slider-thumb { width: 0; appearance: none; }
#wipe::-moz-range-thumb { width: 0; border: 0; }
#scrubber::-webkit-slider-thumb { width: var(--frame-width); appearance: none; }
#scrubber::-moz-range-thumb { width: var(--frame-width); border: 0; }
#missing { margin: 8px 0 0; color: var(--failed); text-align: center; }

#timeline { position: relative; margin: 14px 16px 2px; container-type: inline-size; }
#scrubber { --frame-width: calc(100cqw / var(--frames)); cursor: pointer; }
#chart { display: block; width: 100%; height: 64px; border-bottom: 2px solid var(--passed); background: var(--well); }
#chart path { fill: var(--failed); }
#cursor { fill: var(--accent); fill-opacity: 0.35; stroke: var(--accent); stroke-width: 2; vector-effect: non-scaling-stroke; }

.list button, .list p { width: 100%; margin: 0; padding: 8px 16px; border: 0; border-top: 1px solid var(--line); border-radius: 0; }
.list button { display: grid; grid-template-columns: 17em minmax(0, 2fr) minmax(0, 3fr); gap: 2px 16px; text-align: left; }
.list *, dd { overflow-wrap: anywhere; }
code { color: var(--accent); font: 13px/21px ui-monospace, monospace; }
.facts { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(100%, 300px), 1fr)); gap: 16px; }
dl { display: grid; grid-template-columns: auto minmax(0, 1fr); gap: 2px 16px; margin: 0; padding: 0 16px 14px; }
dd { margin: 0; }
@media (max-width: 720px) {
  body { padding: 12px; }
  header { flex-wrap: wrap; }
  h1 { flex-basis: 60%; }
  .keys { display: none; }
  .list button { grid-template-columns: minmax(0, 1fr); }
}
`;
