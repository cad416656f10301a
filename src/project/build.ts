import { resolve } from 'node:path';
import { BUILD } from '../options/build.js';
import { parseGroup, parseOption } from '../options/parse.js';
import { parseSettings } from '../options/schema.js';
import { didYouMean } from '../options/suggest.js';
import { many, text } from '../options/value.js';
import { InterruptedError, UsageError } from '../system/errors.js';
import { Job } from '../system/job.js';
import { readUserText } from '../system/user-files.js';
import { writeWhole } from '../system/write-whole.js';
import type { BuildState } from './clip-maker.js';
import { embedFiles, embedGroupsOf, type EmbedGroup } from './embeds/embeds.js';
import { makeAll } from './make-all.js';
import { refuseSharedFiles, withPoster } from './outputs.js';
import { writtenBy } from '../play/request.js';
import { readProject, type Clip, type Project } from './read.js';
import { ProjectFiles } from '../changes/files.js';
import { LockFile } from './state/lock-file.js';
import { ProgramVersions } from './state/programs.js';
import type { BuildListeners, BuildOptions, BuildResult } from './types.js';

/** Makes the clips of a project that are out of date, and their embeds. A clip that fails is a result. */
export async function buildProject(options: BuildOptions, listeners: BuildListeners): Promise<BuildResult> {
  const { project: _file, names: given, check: _check, force: _force, workers, ...rest } = options;
  const { signal: _signal, onProgress: _progress, onWarning: _warning, onLog: _log, ...overrides } = rest;
  const { project: file, check, force } = parseGroup(BUILD, options);
  const { workers: mostBrowsers } = parseSettings({ ...overrides, workers }, [
    'names',
    ...Object.keys(BUILD),
  ]);
  if (check && force) throw new UsageError('--check writes nothing, so it cannot go with --force.');
  const defined = Object.fromEntries(Object.entries(overrides).filter(([, value]) => value !== undefined));
  const project = withPosters(await readProject(file, defined, listeners));
  const groups = embedGroupsOf(project);
  refuseSharedFiles([
    ...project.clips.map(({ name, request }) => ({ name, paths: request ? writtenBy(request) : [] })),
    ...groups.map(({ name, paths }) => ({ name: `the embed of ${name}`, paths })),
  ]);
  const chosen = choose(
    project.clips,
    parseOption('names', { value: many(text), help: '' }, given) as string[],
  );

  const job = new Job({ signal: listeners.signal });
  try {
    const lock = await LockFile.read(project.file.replace(/(\.ya?ml|\.json)?$/i, '.lock'));
    const state = {
      lock,
      files: new ProjectFiles(project.folder),
      programs: new ProgramVersions(job),
      check,
      force,
    };
    const clips = await makeAll(chosen, state, listeners, mostBrowsers);
    if (!check) await lock.keepOnly(project.clips.map(({ name }) => name));
    const wanted = groups.filter(({ light, dark }) => chosen.some((clip) => clip === light || clip === dark));
    const embeds = await makeEmbeds(wanted, state);
    const passed = [...clips, ...embeds].every(({ status }) => status !== 'failed' && status !== 'stale');
    return { passed, clips, embeds };
  } catch (error) {
    if (error instanceof InterruptedError && !check)
      error.message = 'Interrupted. The clips that were finished are kept.';
    throw error;
  } finally {
    await job.end();
  }
}

function withPosters(project: Project): Project {
  const clips = project.clips.map((clip) =>
    clip.request ? { ...clip, request: withPoster(clip.request) } : clip,
  );
  return project.embeds ? { ...project, clips } : project;
}

/** A name stands for one clip, for all variants of a scene, or for those of a scene's file. */
function choose(clips: Clip[], names: string[]): Clip[] {
  const isMeant = (clip: Clip, name: string): boolean =>
    name === clip.name || name === clip.scene || resolve(name) === resolve(clip.file);
  const unknown = names.find((name) => !clips.some((clip) => isMeant(clip, name)));
  if (unknown === undefined)
    return clips.filter((clip) => names.length === 0 || names.some((name) => isMeant(clip, name)));
  const scenes = [...new Set(clips.map(({ scene }) => scene))];
  const advice = didYouMean(unknown, [...scenes, ...clips.map(({ name }) => name)]);
  throw new UsageError(
    `The project has no clip "${unknown}".${advice || ` Its scenes are ${scenes.slice(0, 20).join(', ')}.`}`,
  );
}

async function makeEmbeds(groups: EmbedGroup[], { lock, check }: BuildState): Promise<BuildResult['embeds']> {
  const embeds: BuildResult['embeds'] = [];
  for (const group of groups) {
    const entry = lock.entryOf(group.light.name);
    // No embed names a file that was never made.
    if (typeof entry === 'string' || (group.dark && typeof lock.entryOf(group.dark.name) === 'string'))
      continue;
    for (const { path, text } of embedFiles(group, entry)) {
      // Git may have changed the ends of its lines.
      const isSame = (await readUserText('an embed', path).catch(() => '')).replaceAll('\r\n', '\n') === text;
      if (!isSame && !check) await writeWhole(path, Buffer.from(text));
      embeds.push({ path, status: isSame ? 'kept' : check ? 'stale' : 'made' });
    }
  }
  return embeds;
}
