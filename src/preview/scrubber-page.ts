/** The scrubber's markup. It holds nothing of the user's: its script fills that in, as text. */
export const SCRUBBER_HTML = `<title>pagereel preview</title>
<style>
  :root { --accent: #3b82f6 }
  * { box-sizing: border-box }
  body { grid-template: minmax(0, 1fr) auto / minmax(0, 1fr); font: 14px system-ui, sans-serif }
  main img { position: absolute; inset: 0; margin: auto; max-width: 100%; max-height: 100%; box-shadow: 0 2px 16px #0003 }
  footer { display: grid; gap: 10px; padding: 12px 16px; border-top: 1px solid var(--line); background: light-dark(#fff, #1b212c) }
  .row { display: flex; flex-wrap: wrap; gap: 8px; align-items: center }
  button, input[type=number] { font: inherit; padding: 5px 10px; border: 1px solid var(--line); border-radius: 6px; background: none; color: inherit }
  button { cursor: pointer } button:hover { border-color: var(--accent) }
  #play { min-width: 5em; background: var(--accent); border-color: var(--accent); color: #fff }
  #length { width: 5.5em }
  #seek { width: 100%; margin: 0; accent-color: var(--accent) }
  #rail { position: relative; height: 4px; margin: -6px 8px 0 } #range { position: absolute; height: 100%; border-radius: 2px; background: #f59e0b }
  #steps { position: relative; height: 12px; margin: 0 8px -8px } #steps:empty { display: none }
  #steps button { position: absolute; width: 10px; height: 12px; padding: 0; translate: -50%; border: 0; border-radius: 0; background: var(--soft); clip-path: polygon(0 0, 100% 0, 100% 50%, 50% 100%, 0 50%) }
  #steps button:is(:hover, :focus-visible) { background: var(--accent) }
  #time, #flags { font: 13px ui-monospace, monospace } #time { margin: 0 auto 0 8px }
  #flags { padding: 6px 10px; border-radius: 6px; background: light-dark(#f1f3f7, #11151c); user-select: all }
  #label, #progress, label { color: var(--soft) } #label { margin-left: auto; overflow-wrap: anywhere }
  #notes { margin: 0; max-height: 6em; overflow: auto; white-space: pre-wrap; color: light-dark(#b45309, #fbbf24) } #notes:empty { display: none }
</style>
<main></main>
<footer>
  <div id="steps"></div>
  <input id="seek" type="range" min="0" value="0" aria-label="Frame">
  <div id="rail"><div id="range"></div></div>
  <div class="row">
    <button id="play" title="Space">Play</button>
    <button id="back" title="Left arrow">Step back</button>
    <button id="forward" title="Right arrow">Step</button>
    <output id="time"></output>
    <button id="in" title="I">Start here</button>
    <button id="out" title="O">End here</button>
    <label>Timeline <input id="length" type="number" min="1" max="3600"> s</label>
  </div>
  <div class="row"><code id="flags"></code><span id="step"></span><span id="progress"></span><span id="label"></span></div>
  <p id="notes" role="status"></p>
</footer>
<script src="scrubber.js"></script>`;
