// The preview's controls. This runs in the user's own browser, around the page and outside its clock.
import type { PreviewState } from './state.js';
import { fit } from './fit.js';
import { Keys } from './keys.js';
import { PageFrame } from './page-frame.js';
import { flagsFor, Range, type Span } from './range.js';
import { SceneFrames } from './scene-frames.js';

const POLL_MS = 150;
const USUAL_SECONDS = { range: 5, timeline: 10 };

const byId = <Kind extends HTMLElement>(id: string): Kind => document.getElementById(id) as Kind;
const [seek, length] = [byId<HTMLInputElement>('seek'), byId<HTMLInputElement>('length')];
const warnings = new Set<string>();
const page = new PageFrame(document.querySelector('main')!, (message) => warnings.add(message));
const played = new SceneFrames(document.querySelector('main')!, byId('steps'), pausedAt);

let state: PreviewState;
let loaded = '';
let wanted = 0;
const range = new Range();
/** What the input would record by itself. Undefined until it has loaded. */
let usual: Span | undefined;
let isLengthChosen = false;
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
    usual = { first: Math.max(0, first), end: scene.total };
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
      fitTimeline();
    }
  } catch (error) {
    failure = error instanceof Error ? error.message : String(error);
    playing = undefined;
    wanted = Math.max(0, page.frame);
  }
}

/** A saved file may have changed the length or the frame rate. */
function fitTimeline(): void {
  const { start, fps } = state;
  const seconds =
    state.duration ?? (page.ownLength?.kind === 'known' ? page.ownLength.ms / 1000 : USUAL_SECONDS.range);
  if (!isLengthChosen)
    length.value = String(Math.max(state.isSvg ? 1 : USUAL_SECONDS.timeline, Math.ceil(start + seconds)));
  seek.max = String(Math.ceil(Math.max(1, Number(length.value)) * fps));
  wanted = Math.min(wanted, Number(seek.max));
  const first = Math.round(start * fps);
  usual = { first, end: first + Math.ceil(seconds * fps - 1e-6) };
}

function currentRange(): Span | undefined {
  return usual && range.within(usual, Number(seek.max) + 1, state.fps);
}

function render(): void {
  const { first = 0, end = 0 } = currentRange() ?? {};
  const percent = (frames: number): string => `${Math.min(100, (100 * frames) / Number(seek.max))}%`;
  seek.value = String(wanted);
  byId('play').textContent = playing ? 'Pause' : 'Play';
  const { scene } = state;
  const frame = Math.max(0, (scene ? played : page).frame);
  const step = played.mark(scene?.steps ?? [], Number(seek.max));
  byId('time').textContent = `${(frame / state.fps).toFixed(3)} s, frame ${frame}`;
  byId('step').textContent = step;
  byId('progress').textContent =
    scene && !scene.isDone ? `Playing the steps: ${scene.starts.length} frames are ready` : '';
  length.parentElement!.hidden = scene !== undefined;
  byId('label').textContent = `${state.label}, ${state.width}x${state.height}`;
  byId('notes').textContent = [...state.notes, failure, ...warnings].filter(Boolean).join('\n');
  Object.assign(byId('range').style, { left: percent(first), right: `calc(100% - ${percent(end)})` });
  const flags = flagsFor(scene?.starts[first] ?? first / state.fps, end - first, state.fps);
  // Setting the same text would drop the user's selection.
  if (byId('flags').textContent !== flags) byId('flags').textContent = flags;
  keys.listenIn();
}

function play(): void {
  const span = currentRange();
  if (!playing || !span) return;
  const due = playing.from + Math.floor(((performance.now() - playing.since) / 1000) * state.fps);
  // A page that is too slow for real time plays slower, so that it does not fall behind the scrubber.
  const isAhead = state.scene !== undefined && !state.scene.isDone && due >= state.scene.starts.length;
  if (isBusy || isAhead || due > wanted + state.fps / 4)
    playing = { since: performance.now() - 1000 / state.fps, from: wanted };
  else if (due > wanted) goTo(due >= span.end ? span.first : due);
  if (wanted < playing.from) playing = { since: performance.now(), from: wanted };
}

function pausedAt(frame: number): void {
  playing = undefined;
  goTo(frame);
}

function choose(side: keyof Span, frame: number): void {
  range.choose(side, frame, state.fps);
  render();
}

const ACTIONS: Record<string, () => void> = {
  play() {
    playing = playing ? undefined : { since: performance.now(), from: wanted };
    render();
  },
  back: () => pausedAt(wanted - 1),
  forward: () => pausedAt(wanted + 1),
  in: () => choose('first', wanted),
  out: () => choose('end', wanted + 1),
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
length.onchange = () => {
  isLengthChosen = true;
  fitTimeline();
  goTo(wanted);
};
onresize = () => document.querySelectorAll('iframe').forEach(fit);
const keys = new Keys(({ key, target, ctrlKey, metaKey, altKey }) =>
  target === length || ctrlKey || metaKey || altKey ? undefined : ACTIONS[KEYS[key] ?? ''],
);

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
