// The preview's controls. This runs in the user's own browser, around the page and outside its clock.
import type { PreviewState } from './state.js';
import { fit } from './fit.js';
import { PageFrame } from './page-frame.js';
import { SceneFrames } from './scene-frames.js';

const POLL_MS = 300;
const USUAL_SECONDS = { range: 5, timeline: 10 };

const byId = <Kind extends HTMLElement>(id: string): Kind => document.getElementById(id) as Kind;
const [seek, length] = [byId<HTMLInputElement>('seek'), byId<HTMLInputElement>('length')];
const warnings = new Set<string>();
const page = new PageFrame(document.querySelector('main')!, (message) => warnings.add(message));
const played = new SceneFrames(document.querySelector('main')!, byId('steps'), pausedAt);

let state: PreviewState;
let loaded = '';
let wanted = 0;
/** In frames; the end is excluded. */
let range: { first: number; end: number } | undefined;
/** Until the user sets a range, it covers the whole scene. */
let isRangeChosen = false;
let playing: { since: number; from: number } | undefined;
let isBusy = false;
let failure: string | undefined;

function goTo(frame: number): void {
  wanted = Math.max(0, Math.min(frame, Number(seek.max)));
  void catchUp();
}

async function catchUp(): Promise<void> {
  if (isBusy) return render();
  isBusy = true;
  await (state.scene ? showScene() : showPage());
  isBusy = false;
  render();
}

async function showScene(): Promise<void> {
  [loaded, failure] = ['', undefined];
  warnings.clear();
  for (let scene; (scene = state.scene); render()) {
    seek.max = String(Math.max(0, scene.total - 1, scene.isDone ? 0 : Number(seek.max)));
    wanted = Math.min(wanted, Number(seek.max));
    const first = scene.starts.findIndex((start) => start > state.start - 1e-6);
    if (!isRangeChosen) range = { first: Math.max(0, first), end: scene.total };
    if (!(await played.show(state, scene, wanted))) return;
  }
}

async function showPage(): Promise<void> {
  try {
    for (let key; (key = `${state.version} ${state.url}`) !== loaded || page.frame !== wanted; render()) {
      if (key === loaded && wanted > page.frame) {
        await page.advance(state, page.frame + 1 === wanted);
        continue;
      }
      [loaded, failure] = [key, undefined];
      warnings.clear();
      await page.load(state);
      if (!range?.end) range = firstRange();
    }
  } catch (error) {
    failure = error instanceof Error ? error.message : String(error);
    playing = undefined;
    wanted = page.frame;
  }
  page.reveal();
}

function firstRange(): { first: number; end: number } {
  const { start, fps } = state;
  const seconds =
    state.duration ?? (page.ownLength?.kind === 'known' ? page.ownLength.ms / 1000 : USUAL_SECONDS.range);
  length.value = String(Math.max(state.isSvg ? 1 : USUAL_SECONDS.timeline, Math.ceil(start + seconds)));
  seek.max = String(Math.ceil(Number(length.value) * fps));
  const first = Math.round(start * fps);
  return { first, end: first + Math.ceil(seconds * fps - 1e-6) };
}

function render(): void {
  const { first = 0, end = 0 } = range ?? {};
  // Rounded down, so that the duration never gains a frame.
  const seconds = (frames: number): number => Math.floor((frames / state.fps) * 1e4 + 1e-6) / 1e4;
  const percent = (frames: number): string => `${Math.min(100, (100 * frames) / Number(seek.max))}%`;
  seek.value = String(wanted);
  byId('play').textContent = playing ? 'Pause' : 'Play';
  const { scene } = state;
  const frame = Math.max(0, (scene ? played : page).frame);
  const step = played.mark(scene?.steps ?? [], Number(seek.max));
  byId('time').textContent = `${seconds(frame).toFixed(3)} s, frame ${frame}`;
  byId('step').textContent = step;
  byId('progress').textContent =
    scene && !scene.isDone ? `Playing the steps: ${scene.starts.length} frames are ready` : '';
  length.parentElement!.hidden = scene !== undefined;
  byId('label').textContent = `${state.label}, ${state.width}x${state.height}`;
  byId('notes').textContent = [...state.notes, failure, ...warnings].filter(Boolean).join('\n');
  Object.assign(byId('range').style, { left: percent(first), right: `calc(100% - ${percent(end)})` });
  const start = scene?.starts[first];
  const flags = `--start ${seconds(start === undefined ? first : start * state.fps)} --duration ${seconds(end - first)}`;
  // Setting the same text would drop the user's selection.
  if (byId('flags').textContent !== flags) byId('flags').textContent = flags;
}

function play(): void {
  if (!playing || !range) return;
  const due = playing.from + Math.floor(((performance.now() - playing.since) / 1000) * state.fps);
  // A page that is too slow for real time plays slower, so that it does not fall behind the scrubber.
  const isAhead = state.scene !== undefined && !state.scene.isDone && due >= state.scene.starts.length;
  if (isBusy || isAhead || due > wanted + state.fps / 4)
    playing = { since: performance.now() - 1000 / state.fps, from: wanted };
  else if (due > wanted) goTo(due >= range.end ? range.first : due);
  if (wanted < playing.from) playing = { since: performance.now(), from: wanted };
}

function pausedAt(frame: number): void {
  playing = undefined;
  goTo(frame);
}

function chooseRange(first: number, end: number): void {
  isRangeChosen = true;
  range = { first, end };
  render();
}

const ACTIONS: Record<string, () => void> = {
  play() {
    playing = playing ? undefined : { since: performance.now(), from: wanted };
    render();
  },
  back: () => pausedAt(wanted - 1),
  forward: () => pausedAt(wanted + 1),
  in: () => chooseRange(wanted, Math.max(range?.end ?? 0, wanted + 1)),
  out: () => chooseRange(Math.min(range?.first ?? 0, Math.max(0, wanted - 1)), Math.max(1, wanted)),
};
const KEYS: Record<string, string> = {
  ' ': 'play',
  ArrowLeft: 'back',
  ArrowRight: 'forward',
  i: 'in',
  o: 'out',
};

for (const [id, action] of Object.entries(ACTIONS)) byId(id).onclick = action;
seek.oninput = () => pausedAt(Number(seek.value));
length.onchange = () => (
  (seek.max = String(Math.ceil(Math.max(1, Number(length.value)) * state.fps))),
  goTo(wanted)
);
onresize = () => document.querySelectorAll('iframe').forEach(fit);
onkeydown = (event) => {
  const action = ACTIONS[KEYS[event.key] ?? ''];
  if (!action || event.target === length || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  action();
};

async function pollState(): Promise<void> {
  try {
    state = (await (await fetch('state')).json()) as PreviewState;
    if (!failure || !loaded.startsWith(`${state.version} ${state.url}`)) void catchUp();
  } catch {
    byId('notes').textContent = 'The preview has stopped.';
  }
  setTimeout(() => void pollState(), POLL_MS);
}

setInterval(play, 4);
void pollState();
