import { inBrowsers } from '../support/capture.js';
import { answer } from '../support/site.js';
import { checkTracks, PACE, script } from '../support/tracks.js';

/** The puck moves for as long as the page has the cookie. */
const livesFor = (lifetimeMs, name, code) => ({
  html: script(`${code}; each((time) => show(document.cookie.includes('${name}=1') ? time : 0))`),
  at: (ms) => (ms < lifetimeMs ? PACE * ms : 0),
});
const inMs = (ms) => `new Date(Date.now() + ${ms}).toUTCString()`;

for (const date of ['2011-03-04T05:06:07Z', '2061-03-04T05:06:07Z']) {
  inBrowsers(`cookies end by the page's date, in ${date.slice(0, 4)}`, (t, browser) => {
    const tracks = {
      'in a month': livesFor(
        Infinity,
        'month',
        `document.cookie = 'month=1; expires=' + ${inMs(30 * 864e5)}`,
      ),
      'in a second': livesFor(1000, 'second', `document.cookie = 'second=1; expires=' + ${inMs(1000)}`),
      'max-age': livesFor(1000, 'aged', `document.cookie = 'aged=1; max-age=1'`),
      'cleared with a date of yesterday': livesFor(
        310,
        'cleared',
        `document.cookie = 'cleared=1'; setTimeout(() => document.cookie = 'cleared=1; expires=' + ${inMs(-864e5)}, 310)`,
      ),
      renewed: livesFor(
        Infinity,
        'renewed',
        `document.cookie = 'renewed=1; max-age=1'; setTimeout(() => document.cookie = 'renewed=1', 500)`,
      ),
      cookieStore: livesFor(
        Infinity,
        'stored',
        `cookieStore.set({ name: 'stored', value: '1', expires: Date.now() + 864e5 })`,
      ),
      "the site's, for a second": livesFor(1000, 'brief', `fetch('/brief')`),
      "the site's, for a day by its own date": livesFor(Infinity, 'daily', `fetch('/daily')`),
    };
    const routes = {
      '/brief': answer('', { 'set-cookie': 'brief=1; Max-Age=1' }),
      '/daily': answer('', {
        'set-cookie': `daily=1; Expires=${new Date(Date.now() + 864e5).toUTCString()}`,
      }),
    };
    return checkTracks(t, browser, tracks, { routes, date });
  });
}
