import { access, constants, stat } from 'node:fs/promises';
import type { SwapRule } from '../options/page.js';
import { UsageError } from '../system/errors.js';
import { bundlePath } from '../system/bundles.js';
import { corsHeadersFor, replyWith, type Exchange, type Reply } from './exchange.js';
import { fileReply } from './local/file-reply.js';
import { urlMatcher } from './url-glob.js';

const STAND_INS = ['popcorn'];

interface Swap {
  glob: string;
  matches: (url: URL) => boolean;
  file: string;
  wasUsed: boolean;
}

/** The `--swap` rules. The first that matches wins. */
export class Swaps {
  private constructor(private readonly swaps: Swap[]) {}

  static async load(rules: SwapRule[]): Promise<Swaps> {
    const swaps = rules.map(async ({ glob, replacement }) => {
      return { glob, matches: urlMatcher(glob), file: await fileFor(replacement), wasUsed: false };
    });
    return new Swaps(await Promise.all(swaps));
  }

  matches(url: URL): boolean {
    return this.swaps.some((swap) => swap.matches(url));
  }

  async reply({ url, request }: Exchange): Promise<Reply | undefined> {
    const swap = this.swaps.find(({ matches }) => matches(url));
    if (!swap) return undefined;
    swap.wasUsed = true;
    const reply =
      request.method === 'OPTIONS' ? replyWith(200, 'text/plain', '') : await fileReply(request, swap.file);
    return { ...reply, headers: { ...reply.headers, ...corsHeadersFor(request) } };
  }

  unusedGlobs(): string[] {
    return this.swaps.filter(({ wasUsed }) => !wasUsed).map(({ glob }) => glob);
  }
}

async function fileFor(replacement: string): Promise<string> {
  if (replacement.startsWith('mock:')) {
    const name = replacement.slice('mock:'.length).toLowerCase();
    if (STAND_INS.includes(name)) return bundlePath(name);
    throw new UsageError(
      `--swap knows no "${replacement}". Use ${STAND_INS.map((each) => `mock:${each}`).join(', ')} or a file.`,
    );
  }
  const isReadable = await access(replacement, constants.R_OK).then(
    async () => (await stat(replacement)).isFile(),
    () => false,
  );
  if (!isReadable) throw new UsageError(`--swap cannot read the file "${replacement}". Check the path.`);
  return replacement;
}
