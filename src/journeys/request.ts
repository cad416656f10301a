import { writeFile } from 'node:fs/promises';
import { basename, dirname, join, parse, resolve } from 'node:path';
import { resolveInput } from '../clocked-page/index.js';
import type { Request } from '../play/request.js';
import type { FileListeners } from '../scene/file/scene-file.js';
import { labelOf } from '../scene/read-steps.js';
import { readRequest, type RecordOptions } from '../scene/request.js';
import { DisposalStack } from '../system/disposal.js';
import { temporaryFolder } from '../system/temporary.js';
import { Hiding } from './hiding.js';
import type { Journey } from './journey.js';
import { readJourney } from './read.js';

/** Reads another tool's file as `loadScene` reads a scene. `overrides` win over the file's options, and those over `defaults`. */
export async function loadJourney(
  path: string,
  overrides: object,
  listeners: FileListeners,
  defaults: object = {},
): Promise<Request> {
  listeners.onFile?.(path);
  const journey = await readJourney(path);
  for (const [value, name] of journey.secrets) listeners.onVariable?.({ name, value, isSecret: true });
  const hiding = new Hiding(journey);
  const parts = journey.parts.filter((part) => 'step' in part);
  const stem = stemOf(path);
  const request = await readRequest({
    output: join('recordings', `${stem}.mp4`),
    ...defaults,
    ...journey.head,
    ...(await temporaryFiles(journey)),
    ...('device' in overrides && {
      size: undefined,
      scale: undefined,
      touch: undefined,
      userAgent: undefined,
    }),
    ...overrides,
    steps: [...parts.map(({ step }) => hiding.inCaption(step)), { wait: 1 }],
  } as unknown as RecordOptions);
  await resolveInput(request.input, undefined);
  for (const [index, step] of request.steps.entries()) {
    const { origin = 'its end', step: given = { wait: 1 } } = parts[index] ?? {};
    const written = Object.values(hiding.written(hiding.inCaption(given)))[0] as unknown;
    step.place = `${path}, ${origin}`;
    step.label = labelOf(step.name, written);
    step.hasSecret = /(?<!\$)\$\{[A-Z]/.test(JSON.stringify(written));
  }
  return {
    ...request,
    secrets: [...journey.secrets.keys()],
    file: path,
    failurePicture: join(dirname(request.outputs[0] ?? path), `${stem}.failed.png`),
    leftOut: messagesOf(journey),
  };
}

/** What has no step, each with its place. */
export function messagesOf(journey: Journey): string[] {
  const hiding = new Hiding(journey);
  return journey.parts.flatMap((part) =>
    'leftOut' in part ? `${journey.path}, ${part.origin}: ${hiding.inMessage(part.leftOut)}` : [],
  );
}

/** Playwright calls every trace `trace.zip`, in a folder that is named for its test. */
export function stemOf(path: string): string {
  const { name, dir } = parse(path);
  return name === 'trace' && resolve(dir) !== resolve('.') ? basename(resolve(dir)) || name : name;
}

/** A request is plain data with no end of its own, so these go when the process does. */
async function temporaryFiles({ files }: Journey): Promise<Record<string, string>> {
  if (files.size === 0) return {};
  const folder = temporaryFolder(new DisposalStack());
  const paths: Record<string, string> = {};
  for (const [key, { suffix, content }] of files)
    await writeFile((paths[key] = join(folder, `journey.${suffix}`)), content);
  return paths;
}
