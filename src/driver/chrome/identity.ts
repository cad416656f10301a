import type { Protocol } from 'devtools-protocol';

const SYSTEMS: Partial<Record<NodeJS.Platform, string>> = {
  darwin: 'Macintosh; Intel Mac OS X 10_15_7',
  win32: 'Windows NT 10.0; Win64; x64',
};

/** What an ordinary Chrome of this version sends on this system. Sites refuse one that calls itself headless. */
export function userAgentOf(version: string): string {
  const system = SYSTEMS[process.platform] ?? 'X11; Linux x86_64';
  return `Mozilla/5.0 (${system}) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/${parseInt(version)}.0.0.0 Safari/537.36`;
}

/** The same for a running Chrome, with the client hints that go with it. */
export function identityOf({
  product,
  userAgent,
}: Protocol.Browser.GetVersionResponse): Protocol.Emulation.SetUserAgentOverrideRequest {
  const fullVersion = product.replace(/.*\//, '');
  const brandsOf = (version: string, other: string): Protocol.Emulation.UserAgentBrandVersion[] => [
    { brand: 'Chromium', version },
    { brand: 'Not_A Brand', version: other },
  ];
  return {
    userAgent: userAgent.replace('HeadlessChrome', 'Chrome'),
    userAgentMetadata: {
      brands: brandsOf(String(parseInt(fullVersion)), '24'),
      fullVersionList: brandsOf(fullVersion, '24.0.0.0'),
      platform: /Macintosh/.test(userAgent) ? 'macOS' : /Windows/.test(userAgent) ? 'Windows' : 'Linux',
      platformVersion: '',
      architecture: 'x86',
      bitness: '64',
      model: '',
      mobile: false,
    },
  };
}
