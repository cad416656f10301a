import { request, type IncomingHttpHeaders, type IncomingMessage } from 'node:http';
import type { Settings } from '../../options/schema.js';
import type { Job } from '../../system/job.js';
import { asksByScript, type Exchange, type Reply } from '../exchange.js';
import type { Input } from '../input.js';
import { hostOf, portOf, Resolver } from '../network/addresses.js';
import { Connector } from '../network/connector.js';
import { Pool } from '../network/http1.js';
import { LARGEST_HEADERS } from '../network/listener.js';
import { tidyNextAnswer } from '../network/tidy-answer.js';
import { digestOfAnswer, FAILED } from './digest.js';
import type { Question, Visitor } from './visitor.js';

const MOST_CONNECTIONS = 6;

export interface Answer {
  /** Undefined if the answer did not end in time. */
  digest: string | undefined;
  headers: IncomingHttpHeaders;
}

/** Asks sites without a browser, under the page's own rules for addresses and certificates. It only ever reads. */
export class Asker {
  private readonly connector: Connector;
  private readonly pool = new Pool({ keepAlive: true, maxSockets: MOST_CONNECTIONS });

  constructor(
    input: Input,
    private readonly settings: Settings,
    private readonly visitor: Visitor,
    private readonly job: Job,
  ) {
    const mayReachAll = input.local ?? settings.allowLocalNetwork;
    const resolver = new Resolver(mayReachAll ? undefined : input.url);
    this.connector = new Connector(job.stack, resolver, settings.insecure);
  }

  /** The answers, in the order of `questions`. One that needs a cookie waits for the answer that sets it, and is undefined if none does. */
  async askAll(questions: Question[]): Promise<Array<Answer | undefined>> {
    const answers = new Map<Question, Answer>();
    for (let isGoing = true; isGoing;) {
      const ready = questions.flatMap((question) => {
        const asked = answers.has(question) ? undefined : this.visitor.requestFor(question);
        return asked ? [{ question, ...asked }] : [];
      });
      const asking = ready.map(async ({ question, url, headers }) => {
        const answer = await this.ask(question.method, url, headers);
        this.visitor.receive(url, answer.headers);
        answers.set(question, answer);
      });
      await this.job.guard(Promise.all(asking));
      isGoing = ready.length > 0;
    }
    return questions.map((question) => answers.get(question));
  }

  async ask(
    method: string,
    url: URL,
    headers: IncomingHttpHeaders,
    seconds = this.settings.timeout,
  ): Promise<Answer> {
    if (!/^(GET|HEAD|OPTIONS)$/.test(method)) throw new Error(`${method} is never sent again.`);
    const late = new AbortController();
    const timer = setTimeout(() => late.abort(), seconds * 1000);
    try {
      const reply = await this.send(method, url, headers, late.signal);
      const isForScript = asksByScript({ url, request: { method, headers } } as Exchange);
      const digest = digestOfAnswer(reply, isForScript);
      reply.body.resume();
      return { digest: await digest, headers: reply.headers };
    } catch {
      return { digest: late.signal.aborted ? undefined : FAILED, headers: {} };
    } finally {
      clearTimeout(timer);
    }
  }

  private send(method: string, url: URL, headers: IncomingHttpHeaders, signal: AbortSignal): Promise<Reply> {
    const options = {
      ...{ method, signal, agent: this.pool, maxHeaderSize: LARGEST_HEADERS },
      ...{ host: hostOf(url), port: portOf(url), path: `${url.pathname}${url.search}` },
      headers: { host: url.host, ...headers },
      open: () => this.connector.toSite(url, ['http/1.1']),
    };
    return new Promise((resolve, reject) => {
      const respond = (body: IncomingMessage): void =>
        resolve({ status: body.statusCode!, headers: body.headers, body });
      // A request that still waits for its connection would report an abort only once it has one.
      signal.addEventListener('abort', () => reject(new Error('it took too long')));
      request(options, respond).once('socket', tidyNextAnswer).on('error', reject).end();
    });
  }
}
