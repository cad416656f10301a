import { createReadStream } from 'node:fs';
import { stat, writeFile } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { packageManifest } from '../../system/bundles.js';
import type { DisposalStack } from '../../system/disposal.js';
import { temporaryFolder } from '../../system/temporary.js';
import { CREATOR, LARGEST_HAR_BYTES, type Log } from './format.js';
import type { HarWriter } from './writer.js';

interface SavedPage {
  head: NonNullable<Log['pages']>[number];
  /** Holds the page's entries, as they will stand in the HAR file. */
  file: string;
  bytes: number;
}

/** What a replay must know of a page beside its answers. */
export interface PageFacts {
  title: string;
  epoch: number;
  cryptoKey: string;
}

/** The pages that one command has saved so far, so that scenes with the same `--save-har` file all end up in it. */
export class HarPages {
  /** By HAR file, and then by scene or input. */
  private readonly files = new Map<string, Map<string, SavedPage>>();

  constructor(private readonly stack: DisposalStack) {}

  /** The whole file's text, with the page of a finished run in place of any earlier one of the same `owner`. */
  async *textWith(
    writer: HarWriter,
    owner: string,
    { title, epoch, cryptoKey }: PageFacts,
  ): AsyncGenerator<string> {
    const pages = this.files.get(resolve(writer.path)) ?? new Map<string, SavedPage>();
    this.files.set(resolve(writer.path), pages);
    const earlier = pages.get(owner);
    const id = earlier?.head.id ?? (pages.size === 0 ? 'page' : `page-${pages.size + 1}`);
    const file = earlier?.file ?? join(temporaryFolder(this.stack), 'entries');
    const taken = [...pages.values()].reduce(
      (sum, page) => sum + (page === earlier ? 0 : page.bytes),
      2 ** 20,
    );
    await writeFile(file, writer.entries(id, LARGEST_HAR_BYTES - taken));
    const head = {
      id,
      title,
      startedDateTime: new Date(epoch).toISOString(),
      pageTimings: {},
      _cryptoKey: writer.isTimed ? cryptoKey : undefined,
    };
    pages.set(owner, { head, file, bytes: (await stat(file)).size });
    yield* textOf([...pages.values()]);
  }
}

async function* textOf(pages: SavedPage[]): AsyncGenerator<string> {
  const creator = JSON.stringify({ name: CREATOR, version: packageManifest().version });
  yield `{"log":{"version":"1.2","creator":${creator},"pages":${JSON.stringify(pages.map(({ head }) => head))},"entries":[`;
  for (const [index, { file }] of pages.filter(({ bytes }) => bytes > 0).entries()) {
    if (index > 0) yield ',';
    yield* createReadStream(file, 'utf8');
  }
  yield '\n]}}\n';
}
