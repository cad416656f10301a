// The script of the page around the site in `pagereel init`. It sends the user's actions to Node, and lists the steps.
import { outlineOf } from '../../mocks/inspection/outline.js';
import { fit } from '../../preview/scrubber/fit.js';
import { forgetVisit } from '../../preview/scrubber/fresh-visit.js';
import type { Action, Deed, Panel, PanelState, Redone, Report } from '../in-page/actions.js';
import { watcherIn } from '../in-page/watcher.js';
import { Redo } from './redo.js';

const byId = (id: string): HTMLElement => document.getElementById(id)!;
const frame = document.querySelector('iframe')!;
const KEPT_OVER_RELOAD = 'pagereel.unanswered';
/** Browsers refuse to keep a larger request alive. */
const KEPT_ALIVE_CHARACTERS = 15_000;
const ASK_VERDICT_MS = 500;
const NOT_WATCHED = 'The page did not load, or has left for another site, where nothing is written down.';
let sending: Promise<unknown> = Promise.resolve();
let lastNumber = Date.now();
const unanswered = new Set<Report>();
let outlineBefore: string[] | undefined;

const panel: Panel = {
  siteOrigin: '',
  isBusy: false,
  expectsHistoryMove: false,
  files: new Map(),
  report,
  beginAction: () => void (outlineBefore = outline()),
};

/** Sends one request at a time, so that actions arrive in order. */
function send(name: string, given: object = {}): Promise<PanelState> {
  const body = JSON.stringify(given);
  const answer = sending.then(async () => {
    const response = await fetch(name, {
      method: 'POST',
      body,
      keepalive: body.length < KEPT_ALIVE_CHARACTERS,
    });
    const state = (await response.json()) as PanelState;
    if (!panel.isBusy) list(state);
    return state;
  });
  sending = answer.catch(() => end('pagereel has stopped. You can close this tab.'));
  return answer;
}

function list({ lines }: PanelState): void {
  const items = lines.map(({ text, entry, isWait }) => {
    const item = Object.assign(document.createElement('li'), { textContent: text });
    const button = item.appendChild(document.createElement('button'));
    button.ariaLabel = button.title = 'Remove this step';
    button.onclick = () => void remove({ entry, isWait });
    return item;
  });
  byId('steps').replaceChildren(...items);
  items.at(-1)?.scrollIntoView();
}

function report(deed: Deed): void {
  if (panel.isBusy) return;
  const action: Action = { ...deed, at: Date.now() / 1000, before: outlineBefore };
  outlineBefore = undefined;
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
    // A browser may write this to disk, so what can hold a password is left out.
    const kept = JSON.stringify([...unanswered], (key, value: unknown) =>
      /^(value|before)$/.test(key) ? undefined : value,
    );
    if (unanswered.size > 0) sessionStorage.setItem(KEPT_OVER_RELOAD, kept);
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

function outline(): string[] | undefined {
  return watcherIn(frame.contentWindow) && outlineOf(frame.contentDocument!);
}

function showProblem(text: string | undefined): void {
  Object.assign(byId('problem'), { textContent: text ?? '', hidden: !text });
}

/** While the panel is busy, `hint` says why. Returns a function that ends that. */
function becomeBusy(hint: string): () => void {
  flush();
  const usual = byId('hint').textContent;
  const set = (isBusy: boolean, text: string): void => {
    panel.isBusy = document.body.classList.toggle('busy', isBusy);
    byId('hint').textContent = text;
  };
  set(true, hint);
  return () => set(false, usual);
}

function load(url: string): Promise<unknown> {
  const loaded = new Promise((resolve) => frame.addEventListener('load', resolve, { once: true }));
  frame.src = url;
  return loaded;
}

/** Removes a line, by default the last step. A fresh page then goes through the steps that are left. */
async function remove(line: { entry?: number; isWait?: boolean }): Promise<void> {
  if (panel.isBusy) return;
  const becomeFree = becomeBusy('Taking the page back…');
  let state = await send('remove', line);
  if (state.redo) {
    const { steps, field } = state.redo;
    await forgetVisit([frame], () => load('about:blank'));
    await load(state.url);
    frame.contentWindow?.focus();
    const redone: Redone = await new Redo(frame, panel.files).run(steps, field as never);
    state = await send('redone', redone);
    showProblem(state.note);
  }
  becomeFree();
  list(state);
}

/** The page stays open while the scene is checked, so that what is only passing in it can be told. */
async function finish(): Promise<void> {
  if (panel.isBusy) return;
  let left = outline();
  becomeBusy('Checking that the scene ends as this page does…');
  for (; frame.isConnected; left = outline()) {
    const { verdict } = await send('finish', { outline: left });
    if (verdict) return end(`${verdict} You can close this tab.`);
    await new Promise((resolve) => setTimeout(resolve, ASK_VERDICT_MS));
  }
}

async function start(): Promise<void> {
  keepReportsOverReload();
  const { url, siteOrigin, width, height } = await send('open');
  panel.siteOrigin = siteOrigin;
  Object.defineProperty(window, Symbol.for('pagereel.panel'), { value: panel });
  Object.assign(frame, { width, height, src: url });
  frame.onload = () => {
    if (panel.isBusy) return;
    const isWatched = flush();
    showProblem(isWatched ? undefined : NOT_WATCHED);
    if (isWatched) frame.focus();
    else report({ kind: 'missed', what: 'site' });
  };
  onresize = () => fit(frame);
  fit(frame);
  // The page keeps the focus, or the next keys would miss their field.
  document.querySelector('aside')!.onmousedown = (event) => !(event.target as Element).matches('button');
  byId('undo').onclick = () => void remove({});
  byId('finish').onclick = () => void finish();
}

void start();
