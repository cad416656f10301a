/** The page that surrounds the site in `pagereel init`. It is static: its script inserts the user's data, as text. */
export const PANEL_HTML = `<title>pagereel init</title>
<style>
  body { grid-template: minmax(0, 1fr) / minmax(0, 1fr) 300px; font: 14px/1.4 system-ui, sans-serif }
  iframe { background: #fff; color-scheme: light }
  aside { display: flex; flex-direction: column; gap: 12px; padding: 16px; border-left: 1px solid var(--line); background: light-dark(#fff, #1b212c) }
  h1, p { margin: 0 } h1 { font-size: 16px } #hint { color: var(--soft) } #problem { color: light-dark(#b45309, #fbbf24) }
  ol { flex: 1; margin: 0; padding: 0; overflow: auto; list-style: none; font: 13px/1.5 ui-monospace, monospace }
  li { position: relative; padding: 0 24px 0 2ch; text-indent: -2ch; overflow-wrap: anywhere } li:hover { background: #8882 }
  li button { position: absolute; top: 0; right: 0; padding: 0 6px; border: 0; color: var(--soft) } li button::after { content: '×' }
  .busy main::after { content: ''; position: absolute; inset: 0; background: #8884 } .busy aside button { opacity: 0.5; pointer-events: none }
  #buttons { display: flex; gap: 8px }
  button { flex: 1; font: inherit; padding: 7px 10px; border: 1px solid var(--line); border-radius: 6px; background: none; color: inherit; cursor: pointer }
  #finish { background: #2563eb; border-color: #2563eb; color: #fff }
</style>
<main><iframe title="The page" allow="autoplay; clipboard-read; clipboard-write"></iframe></main>
<aside>
  <h1>Your scene</h1>
  <p id="hint" role="status">Click, type and scroll in the page. Each thing that you do becomes a step.</p>
  <p id="problem" role="alert" hidden></p>
  <ol id="steps"></ol>
  <div id="buttons"><button id="undo">Remove last step</button><button id="finish">Finish</button></div>
</aside>
<script src="panel.js"></script>`;
