import { access, constants, stat } from 'node:fs/promises';
import type { Settings } from '../options/schema.js';
import { UsageError } from '../system/errors.js';
import { bundlePath } from '../system/bundles.js';
import { replyWith, withCors, type Exchange, type Reply } from './exchange.js';
import { fileReply } from './local/file-reply.js';
import { urlMatcher } from './url-glob.js';

interface Swap {
  glob: string;
  matches: (url: URL) => boolean;
  file: string;
  wasUsed: boolean;
}

/** The `--swap` and `--block` rules. The first swap that matches wins. */
export class UrlRules {
  private constructor(
    private readonly swaps: Swap[],
    private readonly blockers: Array<(url: URL) => boolean>,
    private readonly routes: string,
  ) {}

  static async load({ swap, block }: Settings, routes: string): Promise<UrlRules> {
    const swaps = swap.map(async ({ glob, replacement }) => {
      return { glob, matches: urlMatcher(glob), file: await fileFor(replacement), wasUsed: false };
    });
    return new UrlRules(await Promise.all(swaps), block.map(urlMatcher), routes);
  }

  get hasAny(): boolean {
    return this.swaps.length + this.blockers.length > 0;
  }

  isSwapped(url: URL): boolean {
    return this.swaps.some(({ matches }) => matches(url));
  }

  isBlocked(url: URL): boolean {
    return !url.pathname.startsWith(this.routes) && this.blockers.some((matches) => matches(url));
  }

  async swappedReply({ url, request }: Exchange): Promise<Reply | undefined> {
    const swap = this.swaps.find(({ matches }) => matches(url));
    if (!swap) return undefined;
    swap.wasUsed = true;
    const reply =
      request.method === 'OPTIONS' ? replyWith(200, 'text/plain', '') : await fileReply(request, swap.file);
    return withCors(reply, request);
  }

  unusedSwaps(): string[] {
    return this.swaps.filter(({ wasUsed }) => !wasUsed).map(({ glob }) => glob);
  }
}

async function fileFor(replacement: string): Promise<string> {
  if (replacement.startsWith('mock:')) {
    if (replacement.toLowerCase() === 'mock:popcorn') return bundlePath('popcorn');
    throw new UsageError(`--swap knows no "${replacement}". Use mock:popcorn or a file.`);
  }
  const isReadable = await access(replacement, constants.R_OK).then(
    async () => (await stat(replacement)).isFile(),
    () => false,
  );
  if (!isReadable) throw new UsageError(`--swap cannot read the file "${replacement}". Check the path.`);
  return replacement;
}
