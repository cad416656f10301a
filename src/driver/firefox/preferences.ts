import { COMMON_FONTS } from '../fonts.js';
import type { BrowserOptions } from '../types.js';
import type { Preferences } from './privileged/messages.js';

const NO_BACKGROUND_TRAFFIC: Preferences = {
  'app.normandy.enabled': false,
  'app.update.disabledForTesting': true,
  'browser.aboutwelcome.enabled': false,
  'browser.newtab.preload': false,
  'browser.newtabpage.enabled': false,
  'browser.region.network.url': '',
  'browser.safebrowsing.provider.mozilla.updateURL': '',
  'browser.shell.checkDefaultBrowser': false,
  'browser.startup.homepage_override.mstone': 'ignore',
  'browser.startup.page': 0,
  'browser.chrome.site_icons': false,
  'datareporting.policy.dataSubmissionEnabled': false,
  'datareporting.healthreport.uploadEnabled': false,
  'datareporting.usage.uploadEnabled': false,
  'dom.push.connection.enabled': false,
  'extensions.getAddons.cache.enabled': false,
  'extensions.systemAddon.update.enabled': false,
  'media.gmp-manager.updateEnabled': false,
  'network.captive-portal-service.enabled': false,
  'network.connectivity-service.enabled': false,
  'network.dns.disablePrefetch': true,
  'network.http.speculative-parallel-limit': 0,
  'network.trr.mode': 5,
  'security.OCSP.enabled': 0,
  'services.settings.server': 'data:,#remote-settings-dummy/v1',
};

const SAME_PICTURE_EVERY_TIME: Preferences = {
  'gfx.color_management.mode': 0,
  // Redraw whole tiles. Text at the edge of a partial redraw differs slightly, and where that edge lies
  // depends on real time.
  'gfx.webrender.compositor.max_update_rects': 0,
  'gfx.font_rendering.fallback.async': false,
  'image.testing.decode-sync.enabled': true,
  // If a large module were parsed on another thread, no event would tell when it is ready to run.
  'javascript.options.parallel_parsing': false,
  'nglayout.initialpaint.delay': 0,
  'general.smoothScroll': false,
  'layers.offmainthreadcomposition.async-animations': false,
  'privacy.reduceTimerPrecision': false,
  'privacy.reduceTimerPrecision.unconditional': false,
  'ui.caretBlinkTime': 0,
  // A headless Firefox otherwise tells the page that it has no mouse.
  'ui.primaryPointerCapabilities': 6,
  'ui.allPointerCapabilities': 6,
};

/** Firefox keeps a tile whose transforms have barely changed since it was last drawn, and when that was depends on real time. */
const REDRAWS_TILES: Preferences = { 'gfx.webrender.debug.force-picture-invalidation': true };

/** Overlay scroll bars take no room, like Chrome's hidden ones. */
const NO_SCROLL_BARS: Preferences = {
  'ui.useOverlayScrollbars': 1,
  'widget.non-native-theme.scrollbar.size.override': 0,
  'layout.testing.scrollbars.always-hidden': true,
};
/** Overlay scroll bars would fade in real time. */
const SCROLL_BARS: Preferences = {
  'ui.useOverlayScrollbars': 0,
  'widget.gtk.overlay-scrollbars.enabled': false,
};

const PAGE_RUNS_FREELY: Preferences = {
  // Iframes in the page's process are drawn with the page, so none can lag a frame behind.
  'fission.autostart': false,
  'dom.ipc.processCount': 1,
  'dom.ipc.processPrelaunch.enabled': false,
  'browser.sessionhistory.max_total_viewers': 0,
  // The recorder decides which pop-ups are blocked, by page time. Each pop-up opens as a tab of the same window.
  'dom.disable_open_during_load': false,
  'browser.link.open_newwindow': 3,
  'browser.link.open_newwindow.restriction': 0,
  // An emoji would otherwise be typed as two broken halves.
  'dom.event.keypress.dispatch_once_per_surrogate_pair': true,
  'dom.max_script_run_time': 0,
  // Full screen fills the viewport at once, and leaves the window as it is.
  'full-screen-api.ignore-widgets': true,
  'full-screen-api.transition-duration.enter': '0 0',
  'full-screen-api.transition-duration.leave': '0 0',
  'full-screen-api.warning.timeout': 0,
  // A prompt would never be answered, so each is refused, as in Chrome.
  ...Object.fromEntries(
    ['camera', 'desktop-notification', 'geo', 'microphone', 'xr'].map((name) => [
      `permissions.default.${name}`,
      2,
    ]),
  ),
  // These prompts have no default, but a switch that answers them.
  ...Object.fromEntries(
    ['dom.storageManager', 'midi'].flatMap((name) => [
      [`${name}.prompt.testing`, true],
      [`${name}.prompt.testing.allow`, false],
    ]),
  ),
  // The viewer draws in real time, and no script can be run in its frame.
  'pdfjs.disabled': true,
  // A service worker that was stopped for idling would lose its timers.
  'dom.serviceWorkers.idle_timeout': 2 ** 31 - 1,
  // Firefox would wait a second of real time before it checks for a newer service worker.
  'dom.serviceWorkers.update_delay': 0,
  'dom.security.https_first': false,
  'dom.timeout.defer_during_load': false,
  'media.autoplay.default': 0,
  'media.volume_scale': '0.0',
  'media.suspend-background-video.enabled': false,
  'media.dormant-on-pause-timeout-ms': -1,
  'privacy.trackingprotection.enabled': false,
};

const QUICK: Preferences = {
  // The capture compares pixels in privileged code.
  'javascript.options.jit_trustedprincipals': true,
  // The profile is thrown away.
  'toolkit.storage.synchronous': 0,
  'browser.cache.disk.enable': false,
  'places.history.enabled': false,
};

const TOUCH: Preferences = {
  'dom.w3c_touch_events.enabled': 1,
  'dom.w3c_touch_events.legacy_apis.enabled': true,
  'dom.maxtouchpoints.testing.value': 5,
  // A coarse pointer that cannot hover.
  'ui.primaryPointerCapabilities': 1,
  'ui.allPointerCapabilities': 1,
};

const ONLY_BY_PROXY: Preferences = {
  'network.proxy.type': 1,
  'network.proxy.allow_hijacking_localhost': true,
  'network.proxy.testing_localhost_is_secure_when_hijacked': true,
  // All sites are reached through one proxy, which would otherwise get 32 connections in all.
  'network.http.max-persistent-connections-per-proxy': 256,
  'network.proxy.failover_direct': false,
  'network.proxy.allow_bypass': false,
};

/** A proxy at which nothing listens, so that Firefox reaches no site. */
export const NO_PROXY = proxyAt({ host: '127.0.0.1', port: 1 });

/** For a start that shows no page. */
export const OFFLINE_PREFERENCES: Preferences = {
  ...NO_BACKGROUND_TRAFFIC,
  ...QUICK,
  ...ONLY_BY_PROXY,
  ...NO_PROXY,
};

const GENERIC_FONTS = {
  serif: COMMON_FONTS.serif,
  'sans-serif': COMMON_FONTS.sansSerif,
  monospace: COMMON_FONTS.fixed,
};
const LIKE_CHROME: Preferences = {
  ...Object.fromEntries<string | number>(
    ['x-western', 'x-unicode', 'x-cyrillic', 'el'].flatMap((script) => [
      ...Object.entries(GENERIC_FONTS).map(
        ([generic, name]) => [`font.name.${generic}.${script}`, name] as const,
      ),
      [`font.size.monospace.${script}`, 13] as const,
    ]),
  ),
  // A page's own style for scroll bars would make room for them.
  'layout.css.fake-webkit-scrollbar.enabled': false,
  'gfx.text.subpixel-position.force-enabled': true,
};

/** The preferences that stay as they are for as long as Firefox runs. */
export function fixedPreferences(options: BrowserOptions): Preferences {
  const { hasCommonFonts, visitor, showsScrollBars, keepsTiles } = options;
  return {
    ...NO_BACKGROUND_TRAFFIC,
    ...SAME_PICTURE_EVERY_TIME,
    ...(!keepsTiles && REDRAWS_TILES),
    ...(showsScrollBars ? SCROLL_BARS : NO_SCROLL_BARS),
    ...PAGE_RUNS_FREELY,
    ...QUICK,
    ...ONLY_BY_PROXY,
    ...(hasCommonFonts && LIKE_CHROME),
    ...(visitor.touch && TOUCH),
  };
}

/** The preferences that a running Firefox follows, and that are set again for each recording. */
export function livePreferences({
  proxy,
  colorScheme,
  background,
  scale,
  visitor,
}: BrowserOptions): Preferences {
  const { userAgent, locale, reducedMotion } = visitor;
  return {
    ...proxyAt(proxy),
    'general.useragent.override': userAgent || null,
    'intl.accept_languages': locale ? [...new Set([locale, locale.replace(/-.*/, '')])].join() : null,
    'ui.prefersReducedMotion': reducedMotion ? 1 : 0,
    'layout.css.devPixelsPerPx': String(scale),
    'layout.css.prefers-color-scheme.content-override': colorScheme === 'dark' ? 0 : 1,
    // Without this, Firefox paints white behind the page whatever a snapshot asks for.
    'browser.tabs.allow_transparent_browser': background !== undefined,
  };
}

/** Leaves out the preferences that keep Firefox's default. */
export function changedIn(preferences: Preferences): Preferences {
  return Object.fromEntries(Object.entries(preferences).filter(([, value]) => value !== null));
}

function proxyAt({ host, port }: { host: string; port: number }): Preferences {
  return {
    'network.proxy.http': host,
    'network.proxy.http_port': port,
    'network.proxy.ssl': host,
    'network.proxy.ssl_port': port,
  };
}
