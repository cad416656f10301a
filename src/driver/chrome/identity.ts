import type { Protocol } from 'devtools-protocol';
import type { Visitor } from '../types.js';

const SYSTEMS: Partial<Record<NodeJS.Platform, string>> = {
  darwin: 'Macintosh; Intel Mac OS X 10_15_7',
  win32: 'Windows NT 10.0; Win64; x64',
};

/** A pattern for the user agent, the platform's name in client hints, and its name in `navigator.platform`. */
const PLATFORMS: Array<[RegExp, string, string]> = [
  [/Android/, 'Android', 'Linux armv81'],
  [/iPhone/, 'iOS', 'iPhone'],
  [/iPad/, 'iOS', 'iPad'],
  [/Macintosh/, 'macOS', 'MacIntel'],
  [/Windows/, 'Windows', 'Win32'],
];

/** What an ordinary Chrome of this version sends on this system. Some sites refuse a browser that calls itself headless. */
export function userAgentOf(version: string): string {
  const system = SYSTEMS[process.platform] ?? 'X11; Linux x86_64';
  return `Mozilla/5.0 (${system}) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/${parseInt(version)}.0.0.0 Safari/537.36`;
}

/** The user's chosen user agent, or else the running Chrome's without "Headless", with the client hints that match it. */
export function identityOf(
  version: Protocol.Browser.GetVersionResponse,
  { userAgent = version.userAgent.replace('HeadlessChrome', 'Chrome') }: Visitor,
): Protocol.Emulation.SetUserAgentOverrideRequest {
  const major = /Chrome\/(\d+)/.exec(userAgent)?.[1];
  const platform = PLATFORMS.find(([pattern]) => pattern.test(userAgent));
  // Only Chrome sends hints.
  if (!major) return { userAgent, platform: platform?.[2] };
  const own = version.product.replace(/.*\//, '');
  const brandsOf = (number: string, other: string): Protocol.Emulation.UserAgentBrandVersion[] => [
    { brand: 'Chromium', version: number },
    { brand: 'Not_A Brand', version: other },
  ];
  return {
    userAgent,
    platform: platform?.[2],
    userAgentMetadata: {
      brands: brandsOf(major, '24'),
      fullVersionList: brandsOf(own.startsWith(`${major}.`) ? own : `${major}.0.0.0`, '24.0.0.0'),
      platform: platform?.[1] ?? 'Linux',
      platformVersion: '',
      architecture: 'x86',
      bitness: '64',
      model: '',
      mobile: userAgent.includes('Mobile'),
    },
  };
}
