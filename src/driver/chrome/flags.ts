import type { Size } from '../../system/boxes.js';
import type { BrowserOptions } from '../types.js';
import { userAgentOf } from './identity.js';
import { SHELL_FLAGS } from './shell-defaults.js';

/** chromedriver sets these too. Nobody is there to answer a question, or to unlock a key ring. */
const UNATTENDED = [
  '--allow-pre-commit-input',
  '--disable-default-apps',
  '--disable-hang-monitor',
  '--disable-prompt-on-repost',
  '--no-first-run',
  '--no-service-autorun',
  '--password-store=basic',
  '--use-mock-keychain',
  // No bar that warns of the other flags.
  '--test-type=webdriver',
  // The proxy makes the certificates that Chrome sees, and checks the sites' own.
  '--ignore-certificate-errors',
];

const NO_BACKGROUND_TRAFFIC = [
  '--disable-background-networking',
  '--disable-breakpad',
  '--disable-client-side-phishing-detection',
  '--disable-component-extensions-with-background-pages',
  '--disable-component-update',
  '--disable-crash-reporter',
  '--disable-domain-reliability',
  '--disable-extensions',
  '--disable-field-trial-config',
  '--disable-quic',
  '--disable-sync',
  // No flag stops Chrome from asking Google who is signed in. Chrome refuses port 1, so nothing is sent.
  '--gaia-url=http://localhost:1',
  '--no-default-browser-check',
  '--no-pings',
];

const SAME_PICTURE_EVERY_TIME = [
  '--force-color-profile=srgb',
  '--disable-lcd-text',
  '--font-render-hinting=none',
  '--disable-partial-raster',
  '--disable-checker-imaging',
  '--disable-image-animation-resync',
  '--disable-new-content-rendering-timeout',
  '--disable-smooth-scrolling',
  '--disable-threaded-animation',
  '--run-all-compositor-stages-before-draw',
  // SwiftShader gives WebGL without a GPU. It must not composite too, because that smears moving SVG.
  '--enable-unsafe-swiftshader',
  '--disable-gpu-compositing',
];

const NEVER_THROTTLED = [
  '--disable-background-timer-throttling',
  '--disable-backgrounding-occluded-windows',
  '--disable-renderer-backgrounding',
  '--disable-ipc-flooding-protection',
  '--disable-background-media-suspend',
  // canvas.toBlob() would wait a second for an idle time that never comes.
  '--enable-blink-features=NoIdleEncodingForWebTests',
  '--autoplay-policy=no-user-gesture-required',
];

const DISABLED_FEATURES = [
  // Iframes in the page's process are drawn with the page, so none can lag a frame behind.
  ...['IsolateOrigins', 'site-per-process', 'IsolateSandboxedIframes'],
  // On macOS, Chrome would copy itself at each start, and remove the copy only on a clean exit.
  'MacAppCodeSignClone',
  // Parts of Chrome's window that are web pages, which it would load at each start.
  ...[
    'WebUIOmniboxPopup',
    'WebUIOmniboxAimPopup',
    'WebUIOmniboxFullPopup',
    'PreloadTopChromeWebUI',
    'InitialWebUI',
  ],
  // A repeated navigation is loaded again, and no page is loaded ahead of its time.
  ...['IgnoreDuplicateNavs', 'Prewarm'],
  // The proxy guards local addresses. Chrome would show a permission prompt that nobody answers.
  'LocalNetworkAccessChecks',
  ...['BackForwardCache', 'PaintHolding', 'HttpsUpgrades', 'HttpsFirstBalancedModeAutoEnable', 'Prerender2'],
  ...[
    'AutofillServerCommunication',
    'MediaRouter',
    'NetworkTimeServiceQuerying',
    'OptimizationHints',
    'Translate',
  ],
];

export function chromeFlags(
  options: BrowserOptions,
  usesBeginFrame: boolean,
  version: string | undefined,
  isOnDisplay = false,
): string[] {
  const { proxy, scale, headed, noSandbox, extraArgs, visitor } = options;
  const { locale, userAgent = version && userAgentOf(version) } = visitor;
  const { proxyServer, proxyBypassList } = proxySettings(proxy);
  const [hover, pointer] = visitor.touch ? [1, 2] : [2, 4];
  return withListsJoined([
    ...UNATTENDED,
    ...NO_BACKGROUND_TRAFFIC,
    ...SAME_PICTURE_EVERY_TIME,
    ...NEVER_THROTTLED,
    `--disable-features=${DISABLED_FEATURES.join(',')}`,
    '--disable-site-isolation-trials',
    '--disable-dev-shm-usage',
    '--mute-audio',
    // A headless Chrome otherwise tells the page that it has no mouse.
    `--blink-settings=primaryHoverType=${hover},availableHoverTypes=${hover},primaryPointerType=${pointer},availablePointerTypes=${pointer}`,
    `--force-device-scale-factor=${scale}`,
    `--proxy-server=${proxyServer}`,
    `--proxy-bypass-list=${proxyBypassList}`,
    // Overlay scroll bars would fade in real time.
    options.showsScrollBars ? '--disable-features=OverlayScrollbar' : '--hide-scrollbars',
    ...(headed ? [] : ['--headless']),
    ...(usesBeginFrame ? ['--deterministic-mode', '--enable-begin-frame-control'] : []),
    // CDP's override of the user agent misses service workers and shared workers.
    ...(userAgent ? [`--user-agent=${userAgent}`] : []),
    ...(locale ? [`--accept-lang=${locale}`] : []),
    ...(visitor.touch ? ['--touch-events=enabled', '--overscroll-history-navigation=0'] : []),
    // With --enable-automation, Chrome shows a notice above the page, which the display would capture.
    ...(isOnDisplay ? displayFlags(options.viewport) : ['--enable-automation']),
    ...(options.standsInForShell ? SHELL_FLAGS : []),
    ...(noSandbox ? ['--no-sandbox'] : []),
    ...extraArgs,
  ]);
}

/** The bypass list sends localhost through the proxy too. */
export function proxySettings({ host, port }: BrowserOptions['proxy']): {
  proxyServer: string;
  proxyBypassList: string;
} {
  return {
    proxyServer: `http://${host.includes(':') ? `[${host}]` : host}:${port}`,
    proxyBypassList: '<-loopback>',
  };
}

/** For a window that shows only the page, in the corner of a virtual display. */
function displayFlags({ width, height }: Size): string[] {
  return [
    ...['--kiosk', '--ozone-platform=x11', '--window-position=0,0', `--window-size=${width},${height}`],
    // A prompt would cover the page. The headless shell shows none either.
    ...['--deny-permission-prompts', '--noerrdialogs'],
    // The page would otherwise match (display-mode: fullscreen).
    '--blink-settings=displayModeOverride=1',
    '--enable-gpu-benchmarking',
  ];
}

/** Chrome reads only the last of a repeated flag, so a user's list of features would replace ours. */
function withListsJoined(flags: string[]): string[] {
  const listOf = (flag: string): string | undefined =>
    /^--((en|dis)able-(blink-)?features|blink-settings)=/.exec(flag)?.[0];
  const joined = (name: string): string =>
    name + flags.flatMap((flag) => (listOf(flag) === name ? flag.slice(name.length) : [])).join(',');
  return [...new Set(flags.map((flag) => (listOf(flag) ? joined(listOf(flag)!) : flag)))];
}
