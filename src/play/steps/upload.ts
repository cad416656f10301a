import { stat } from 'node:fs/promises';
import { basename } from 'node:path';
import { lookup } from 'mime-types';
import type { OfferedFile } from '../../mocks/protocol.js';
import { many, path } from '../../options/value.js';
import { RecordingError } from '../../system/errors.js';
import { readUserBytes } from '../../system/user-files.js';
import { waitForTarget } from './finding.js';
import { kind } from './kind.js';
import { GLIDE_SECONDS } from './moving.js';
import { click } from './pointer.js';
import { target } from './target.js';

/** Limited because the files are sent to the page in one message. */
const LARGEST_UPLOAD_BYTES = 50 * 2 ** 20;
/** How long a page may take to open its file chooser after the click. */
const OPENING_SECONDS = 0.1;

export const UPLOAD_STEPS = {
  upload: kind({
    help: 'Gives files to a file input, to a button that opens one, or to a drop zone',
    fields: { to: target, files: many(path) },
    required: ['to', 'files'],
    points: true,
    seconds: () => GLIDE_SECONDS,
    async *perform(context, { to, files }) {
      const { effects } = context.page;
      const problem = await problemWithUpload(files);
      if (problem) throw new RecordingError(problem);
      const found = await context.ask('find', to);
      // Pages often hide the input itself.
      const isHidden = found.state === 'hidden' && found.isFileInput;
      if (!isHidden) yield* waitForTarget(context, to);
      await context.ask('offerFiles', to, await Promise.all(files.map(offerOf)));
      effects.delete('files');
      if (!isHidden) yield* click(context, to);
      const mostFrames = isHidden ? 0 : OPENING_SECONDS * context.timing.framesPerSecond;
      for (let frames = 0; frames < mostFrames && !effects.has('files'); frames++) yield 'normal';
      const refusal = effects.has('files') ? undefined : await context.ask('deliverFiles', to);
      if (refusal) throw new RecordingError(`The files went nowhere: ${refusal}.`);
      yield* context.endFrames();
    },
  }),
};

export async function problemWithUpload(files: string[]): Promise<string | undefined> {
  const found = await Promise.all(files.map((file) => stat(file).catch(() => undefined)));
  const missing = files.find((_, index) => !found[index]?.isFile());
  if (missing !== undefined || files.length === 0)
    return `There is no file ${missing === undefined ? '' : `"${missing}" `}to upload. Check the path.`;
  const bytes = found.reduce((sum, each) => sum + each!.size, 0);
  return bytes > LARGEST_UPLOAD_BYTES
    ? `The files are larger than the limit of ${LARGEST_UPLOAD_BYTES / 2 ** 20} MB for an upload.`
    : undefined;
}

async function offerOf(file: string): Promise<OfferedFile> {
  const bytes = await readUserBytes('an upload', file, LARGEST_UPLOAD_BYTES);
  return { name: basename(file), type: lookup(file) || '', base64: bytes.toString('base64') };
}
