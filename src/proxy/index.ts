import type { Settings } from '../options/schema.js';
import type { Job } from '../system/job.js';
import type { Input } from './input.js';
import { listen, type Listener } from './network/listener.js';
import { loadParts, type SiteOptions, type SiteParts } from './parts.js';
import { Site } from './site.js';

export { epochOf, loadParts, type SiteOptions, type SiteParts } from './parts.js';
export { Site };
export { Asker } from './answers/asker.js';
export { AnswerNotes, type Answered, type Findings } from './answers/notes.js';
export { Visitor } from './answers/visitor.js';
export { labelOf, resolveInput, type Input } from './input.js';
export { endpointAt } from './exchange.js';
export { isMocked, type Entry as HarEntry } from './har/format.js';
export { HarMocks } from './har/mocks.js';
export { networkOfTrace, type HarSource } from './har/source.js';
export { isTrace, traceLinesOf } from './har/trace.js';
export { HarPages } from './har/pages.js';
export { HarFile } from './har/reader.js';
export { HarWriter } from './har/writer.js';
export { noteOfCompanyProxy } from './network/explain.js';
export { closeWith, PROBE_PATH } from './network/listener.js';
export { KeptAnswers, type Keeper, type Repeat } from './kept-answers.js';
export { Replay } from './replay.js';
export type { ServerTiming } from './timing/server-timing.js';
export { LOCAL_ORIGIN } from './local/files.js';

export interface Proxy extends SiteParts, Listener {
  site: Site;
}

/** Starts the proxy for one browser. A browser on another machine reaches this machine at `host`. */
export async function startProxy(
  input: Input,
  settings: Settings,
  job: Job,
  options: SiteOptions = {},
  host?: string,
): Promise<Proxy> {
  const parts = await loadParts(input, settings, job, options);
  const site = new Site(parts, job);
  return { ...parts, site, ...(await listen(job.stack, site, host)) };
}
