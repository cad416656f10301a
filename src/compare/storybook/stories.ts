import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import picomatch from 'picomatch';
import { resolveInput } from '../../clocked-page/index.js';
import { didYouMean } from '../../options/suggest.js';
import type { Caller } from '../../play/caller.js';
import { Playthrough } from '../../play/playthrough.js';
import type { Request } from '../../play/request.js';
import { inRun } from '../../play/run.js';
import type { ReadStep } from '../../play/steps/index.js';
import { readRequest } from '../../scene/request.js';
import { bundlePath } from '../../system/bundles.js';
import { UsageError } from '../../system/errors.js';
import { frameTime } from '../../system/rate.js';
import type { Entry, Sources } from '../many/entry.js';
import { plainNames } from '../many/names.js';

const PAGE = 'iframe.html';

interface Story {
  id: string;
  tags?: string[];
}

/** One entry for each story of a running or built Storybook, or for those that the `inputs` pick. */
export async function listStories(given: string, sources: Sources, caller: Caller): Promise<Entry[]> {
  const page = await pageOf(given);
  const read = await readRequest({ ...sources.options, input: page });
  const settings = { ...read.settings, inject: [bundlePath('storybook'), ...read.settings.inject] };
  const request = { ...read, settings };
  const stories = storiesIn(await readIndex(request, sources, caller));
  if (!stories)
    throw new UsageError(
      '--storybook found no list of stories in index.json. Give the address or the built folder of Storybook 7 or later.',
    );
  return pick(stories, sources.inputs).map(({ id }) => {
    const input = `${page}${page.includes('?') ? '&' : '?'}id=${encodeURIComponent(id)}&viewMode=story`;
    const steps = [...request.steps, callOf(`played(${lastMomentOf(settings) ?? ''})`, 'the story')];
    return { ...plainNames(id), request: { ...request, input, steps } };
  });
}

/** The address of the page that shows one story. Of an address from the browser's bar, `globals` and the like are kept. */
async function pageOf(given: string): Promise<string> {
  if (existsSync(given)) {
    const file = [join(given, PAGE), join(given, '..', PAGE)].find(
      (path, place) => existsSync(path) && (place === 0 || given.endsWith('.html')),
    );
    // A path is kept as it was typed, because baselines hold it.
    if (file) return /[?#]/.test(file) ? pathToFileURL(file).href : file;
    throw new UsageError(
      `"${given}" is not a built Storybook, because it has no ${PAGE}. Run "storybook build", and give the folder that it writes.`,
    );
  }
  const { url } = await resolveInput(given, undefined);
  url.pathname = url.pathname.replace(/\/((index|iframe)\.html)?$|$/, `/${PAGE}`);
  for (const name of ['path', 'id', 'viewMode', 'args']) url.searchParams.delete(name);
  url.hash = '';
  return url.href;
}

/** The page fetches the list, so that logins, headers and proxies work as they do for the stories. */
function readIndex(request: Request, { browsers }: Sources, caller: Caller): Promise<unknown> {
  const browser = browsers?.[0] ?? request.settings.browser;
  const settings = { ...request.settings, browser, strict: false, saveHar: undefined, selector: undefined };
  const own = { ...request, setup: [], settings };
  return inRun([own], { ...caller, onWarning: undefined }, async (run) => {
    const page = await (await run.openerFor(own)).open(run.job, {});
    const frames = new Playthrough(page, own).perform(
      callOf('index()', 'reading the index.json of --storybook'),
    );
    for (;;) {
      const { done, value } = await frames.next();
      if (done) return value;
    }
  });
}

/** With `--duration`, a page time in milliseconds that is safely before the last frame. */
function lastMomentOf({ duration, start = 0, speed, fps }: Request['settings']): number | undefined {
  return duration && Math.floor(1000 * (start + (duration - frameTime(1, fps)) * speed)) - 100;
}

/** A baseline holds a digest of the script, so its text must not change. */
function callOf(call: string, label: string): ReadStep {
  const script = `return window[Symbol.for('pagereel.storybook')].${call}`;
  return { name: 'eval', given: { script }, path: [], label, place: '' };
}

/** Undefined if the text is no index of stories. */
function storiesIn(text: unknown): Story[] | undefined {
  try {
    const { entries } = JSON.parse(String(text)) as { entries: Record<string, Story & { type: string }> };
    return Object.values(entries).filter(({ type, id }) => type === 'story' && typeof id === 'string');
  } catch {
    return undefined;
  }
}

/** Without patterns, all stories but those that Storybook's `!test` tag keeps out of tests. */
function pick(stories: Story[], patterns: string[]): Story[] {
  if (stories.length === 0) throw new UsageError('The Storybook has no stories.');
  const isTested = ({ tags }: Story): boolean => Array.isArray(tags) && tags.includes('test');
  // Before version 8.1 there was no such tag.
  const tested = stories.some(isTested) ? stories.filter(isTested) : stories;
  if (patterns.length === 0) return tested;
  const picked = patterns.flatMap((pattern) => {
    const matches = picomatch(pattern || '/');
    const found = stories.filter(
      (story) => story.id === pattern || (tested.includes(story) && matches(story.id)),
    );
    if (found.length > 0) return found;
    const ids = stories.map(({ id }) => id);
    const advice = didYouMean(pattern, ids) || ` Give an id, such as ${ids[0]}, or a pattern with *.`;
    throw new UsageError(`No story matches "${pattern}".${advice}`);
  });
  return stories.filter((story) => picked.includes(story));
}
