import { replyWith, type Exchange, type Reply } from './exchange.js';
import { readAll } from './rewrite/body.js';

/** One page's clipboard, which all its documents share. It holds the JSON that the mocks gave it. */
export class Clipboard {
  private copied = '{}';

  async reply(name: string, { request }: Exchange): Promise<Reply | undefined> {
    if (name !== 'clipboard') return undefined;
    const given = (await readAll(request)).toString();
    if (given.startsWith('{')) this.copied = given;
    return replyWith(200, 'application/json', this.copied);
  }
}
