// The inputs of `--each`: those that were given, a project's scenes, or a Storybook's stories.
import type { Caller } from '../../play/caller.js';
import type { Request } from '../../play/request.js';
import { readInputOrScene } from '../../project/scene-files.js';
import { UsageError } from '../../system/errors.js';
import { expandPatterns } from '../../system/patterns.js';
import type { Secrets } from '../../system/secrets.js';
import type { Entry, Sources } from './entry.js';
import { namesOf, plainNames } from './names.js';

export async function listEntries(sources: Sources, caller: Caller): Promise<Entry[]> {
  const { inputs, storybook, project, secrets } = sources;
  if (storybook !== undefined && project !== undefined)
    throw new UsageError('--storybook and --project each say what to compare. Leave one out.');
  if (storybook !== undefined)
    return (await import('../storybook/stories.js')).listStories(storybook, sources, caller);
  if (project !== undefined || inputs.length === 0) return listClips(sources);
  const entries: Entry[] = [];
  for (const [typed, names] of namesOf([...new Set(await expandPatterns(inputs))])) {
    try {
      entries.push({ ...names, request: await readCompared(typed, sources.options, secrets) });
    } catch (error) {
      if (!(error instanceof UsageError)) throw error;
      entries.push({ ...names, error });
    }
  }
  return entries;
}

export function readCompared(typed: string, options: object, secrets: Secrets): Promise<Request> {
  return readInputOrScene(typed, overridesOf(options), secrets);
}

async function listClips({ inputs, project, options, secrets }: Sources): Promise<Entry[]> {
  const { readProject } = await import('../../project/read.js');
  const { file, clips } = await readProject(project, overridesOf(options), {
    onVariable: (variable) => secrets.add(variable),
  });
  const unknown = inputs.find((given) => !clips.some(({ name, scene }) => [name, scene].includes(given)));
  if (unknown !== undefined) throw new UsageError(`${file} has no scene or clip "${unknown}".`);
  return clips
    .filter(({ name, scene }) => inputs.length === 0 || inputs.includes(name) || inputs.includes(scene))
    .map(({ name, request, error }) => {
      if (error) secrets.keep(error.message);
      return { ...plainNames(name), ...(error ? { error } : { request }) };
    });
}

function overridesOf(options: object): object {
  // Either flag replaces both keys of a scene, as stored baselines have it.
  const noSetUp = ('click' in options || 'waitFor' in options) && { click: [], waitFor: [] };
  // A scene's own outputs are not written, so they must not shape the frames.
  return { ...noSetUp, ...options, splitAlpha: false };
}
