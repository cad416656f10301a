import type { Outcome, PageRequest } from '../driver/index.js';
import { labelOf, noteOfCompanyProxy, type Proxy } from '../proxy/index.js';
import { RecordingError } from '../system/errors.js';
import type { Job } from '../system/job.js';

/** A page that cannot be loaded fails the run, so that no error page is recorded. Any other failed request is a warning. */
export function reportRequestProblem(
  { url, isNavigation }: PageRequest,
  outcome: Outcome,
  { site, scripts, rules }: Proxy,
  job: Job,
): void {
  // Over plain HTTP, a company proxy's own error pages look like the site's.
  const via = outcome.status && url.startsWith('http:') ? noteOfCompanyProxy(new URL(url)) : '';
  const isBlocked = rules.isBlocked(Object.assign(new URL(url), { hash: '' }));
  const reason = isBlocked ? 'it matches --block' : (site.failureOf(url) ?? describe(outcome) + via);
  if (isNavigation)
    return job.fail(new RecordingError(`Could not load ${labelOf(url)}: ${reason}.${hintFor(outcome)}`));
  const isUnasked = new URL(url).pathname === '/favicon.ico' || url.includes(scripts.routes);
  const isPrefetch = outcome.status === undefined && site.takeRefusedPrefetch(url);
  if (!isUnasked && !isBlocked && !isPrefetch) site.warnOfFailure(url, reason);
}

function describe({ status, statusText, error = '' }: Outcome): string {
  if (status !== undefined) return `the answer was ${status}${statusText ? ` (${statusText})` : ''}`;
  if (/REDIRECT/.test(error))
    return 'it redirects in a loop. If the site wants a login, pass --cookie or --header';
  if (/UNSAFE_PORT|PORT_ACCESS/.test(error)) return 'browsers refuse that port. Serve the site on another';
  return error;
}

function hintFor({ status }: Outcome): string {
  if (status === undefined) return '';
  const usual = status < 500 ? 'Check the address' : 'Check the server, or try again later';
  const fix =
    status === 401 || status === 403
      ? 'If it needs a login, pass --cookie, --header or --storage-state'
      : usual;
  return ` ${fix}. To record the page as it is, pass --any-status.`;
}
