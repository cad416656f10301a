// The script of the page around the site in `pagereel init`. It sends the user's actions to Node, and lists the steps.
import { fit } from '../../preview/scrubber/fit.js';
import type { Action, Deed, Panel, PanelState, Report } from '../in-page/actions.js';
import { watcherIn } from '../in-page/watcher.js';

const byId = (id: string): HTMLElement => document.getElementById(id)!;
const frame = document.querySelector('iframe')!;
const KEPT_OVER_RELOAD = 'pagereel.unanswered';
let sending: Promise<unknown> = Promise.resolve();
let lastNumber = Date.now();
const unanswered = new Set<Report>();

/** Sends one request at a time, so that actions arrive in order. */
function send(name: string, body?: object): Promise<PanelState> {
  const answer = sending.then(async () => {
    const response = await fetch(name, { method: 'POST', body: JSON.stringify(body ?? {}), keepalive: true });
    const state = (await response.json()) as PanelState;
    byId('steps').replaceChildren(
      ...state.steps.map((step) => Object.assign(document.createElement('li'), { textContent: step })),
    );
    byId('steps').lastElementChild?.scrollIntoView();
    return state;
  });
  sending = answer.catch(() => end('pagereel has stopped. You can close this tab.'));
  return answer;
}

function report(deed: Deed): void {
  const action: Action = { ...deed, at: Date.now() / 1000 };
  deliver({ number: ++lastNumber, action });
}

function deliver(each: Report): void {
  unanswered.add(each);
  send('act', each).then(
    () => unanswered.delete(each),
    () => {},
  );
}

/** A reload of the panel would lose the actions that wait their turn, so the next panel sends them first. */
function keepReportsOverReload(): void {
  for (const each of JSON.parse(sessionStorage.getItem(KEPT_OVER_RELOAD) ?? '[]') as Report[]) deliver(each);
  sessionStorage.removeItem(KEPT_OVER_RELOAD);
  onpagehide = () => {
    flush();
    if (unanswered.size > 0) sessionStorage.setItem(KEPT_OVER_RELOAD, JSON.stringify([...unanswered]));
  };
}

function end(message: string): void {
  if (!frame.isConnected) return;
  frame.remove();
  byId('buttons').remove();
  byId('hint').textContent = message;
}

/** Reports any scroll that is still in progress. Returns false if the iframe's page is not being watched. */
function flush(): boolean {
  const watcher = watcherIn(frame.contentWindow);
  watcher?.flush();
  return watcher !== undefined;
}

async function start(): Promise<void> {
  keepReportsOverReload();
  const { url, siteOrigin, width, height, file } = await send('open');
  const panel: Panel = { siteOrigin, report };
  Object.defineProperty(window, Symbol.for('pagereel.panel'), { value: panel });
  Object.assign(frame, { width, height, src: url });
  frame.onload = () => {
    const isWatched = flush();
    byId('problem').hidden = isWatched;
    if (isWatched) frame.focus();
    else report({ kind: 'missed', what: 'site' });
  };
  onresize = () => fit(frame);
  fit(frame);
  byId('undo').onclick = () => (flush(), void send('undo').then(() => frame.focus()));
  byId('finish').onclick = () => (
    flush(),
    void send('finish').then(() =>
      end(`Done. The terminal says how to record ${file}. You can close this tab.`),
    )
  );
}

void start();
