import { readStorageState } from '../clocked-page/index.js';
import type { Request } from '../play/request.js';
import {
  Asker,
  resolveInput,
  Visitor,
  type Answered,
  type AnswerNotes,
  type Findings,
} from '../proxy/index.js';
import type { Job } from '../system/job.js';

export interface StoredAnswers {
  /** The sets of headers that requests had. */
  headers: Array<Record<string, string>>;
  /** The digest of each answer, by "method place-in-headers url". */
  answers: Record<string, string>;
}

/** Gives the digest of a text that may hold a clip's secrets. */
export type Digester = (text: string) => string;

/** What sites answer to one clip, as it is stored and checked. */
export class Sites {
  static async of(
    { input: typed, settings, secrets }: Request,
    digester: Digester,
    job: Job,
  ): Promise<Sites> {
    const input = await resolveInput(typed, settings.root);
    const saved =
      settings.storageState === undefined ? [] : (await readStorageState(settings.storageState)).cookies;
    const visitor = new Visitor(input.url, settings, saved, secrets);
    return new Sites(visitor, new Asker(input, settings, visitor, job), digester);
  }

  private constructor(
    private readonly visitor: Visitor,
    private readonly asker: Asker,
    private readonly digester: Digester,
  ) {}

  findingsOf(notes: AnswerNotes): Promise<Findings> {
    return notes.findings(this.visitor, this.asker);
  }

  /** Most requests have the same headers, which are stored once. */
  toStore(answered: Answered[]): StoredAnswers {
    const sets = [...new Set(answered.map(({ headers }) => JSON.stringify(headers)))];
    const answers = answered.map(({ method, url, headers, digest }): [string, string] => [
      `${method} ${sets.indexOf(JSON.stringify(headers))} ${url}`.trim(),
      this.digester(digest),
    ]);
    const headers = sets.map((each) => JSON.parse(each) as Record<string, string>);
    return { headers, answers: Object.fromEntries(answers) };
  }

  /** Asks again. Says in words what has changed, if anything has. */
  async firstChange({ headers, answers }: StoredAnswers): Promise<string | undefined> {
    const stored = Object.entries(answers).map(([key, digest]) => {
      const [method = '', place, url = ''] = key.split(' ');
      return { method, url, headers: headers[Number(place)]!, digest };
    });
    const now = await this.asker.askAll(stored);
    const isChanged = (digest: string | undefined, index: number): boolean =>
      digest === undefined || this.digester(digest) !== stored[index]!.digest;
    // One that was not asked lacks a cookie, which some other answer no longer sets.
    const index = [true, false]
      .map((wasAsked) =>
        now.findIndex((each, at) => wasAsked === (each !== undefined) && isChanged(each?.digest, at)),
      )
      .find((each) => each >= 0);
    if (index === undefined) return undefined;
    return `the answer for ${stored[index]!.url.replace(/\?.*/s, '') || 'its page'} has changed`;
  }
}
