import type { PolicyMark, CallHost } from '../../mocks/proxy-protocol.js';

const POLICY_MARK: PolicyMark = 'loads.pagereel.invalid';
export const CALL_HOST: CallHost = 'calls.pagereel.invalid';

/** A report-only policy. It blocks nothing, but its violations tell the mocks when a script, style or image loads. */
export const LOAD_REPORTS = [
  `script-src 'unsafe-inline' 'unsafe-eval' data: blob: ${POLICY_MARK}`,
  "style-src 'unsafe-inline' data: blob:",
  'img-src data: blob:',
  'worker-src * data: blob:',
].join('; ');

export interface Admission {
  /** The URL prefix of the proxy's own routes on this origin. */
  routes: string;
  nonce: string;
  /** The URLs that `--swap` replaces. A policy's hashes no longer match them, so they are allowed by URL. */
  swappedUrls: string[];
}

/** Changes a Content-Security-Policy just enough to let the mocks load. All else that it forbids stays forbidden. */
export function admitMocks(policies: string, admission: Admission): string {
  return policies
    .split(',')
    .map((policy) => admitInPolicy(policy, admission))
    .join(',');
}

function admitInPolicy(policy: string, { routes, nonce, swappedUrls }: Admission): string {
  const directives = new Map<string, string[]>();
  for (const [name = '', ...sources] of policy.split(';').map((directive) => directive.trim().split(/\s+/))) {
    if (name && !directives.has(name.toLowerCase())) directives.set(name.toLowerCase(), sources);
  }
  let isChanged = false;
  const allow = (names: string[], additions: (sources: string[]) => string[]): void => {
    const name = names.find((each) => directives.has(each));
    const sources = directives
      .get(name ?? 'default-src')
      ?.filter((source) => source.toLowerCase() !== "'none'");
    if (!sources) return;
    directives.set(name ?? names.at(-1)!, [...sources, ...additions(sources)]);
    isChanged = true;
  };
  // A nonce would disable 'unsafe-inline', so add one only under 'strict-dynamic', which ignores URLs.
  allow(['script-src-elem', 'script-src'], (sources) =>
    sources.some((source) => source.toLowerCase() === "'strict-dynamic'")
      ? [`'nonce-${nonce}'`]
      : [routes, ...swappedUrls],
  );
  allow(['connect-src'], () => [routes, CALL_HOST]);
  // The frames of animated images are shown through data URLs.
  allow(['img-src'], () => ['data:']);
  return isChanged
    ? [...directives].map(([name, sources]) => [name, ...sources].join(' ')).join('; ')
    : policy;
}
