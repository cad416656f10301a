import type { Session } from '../cdp/session.js';
import { COMMON_FONTS } from '../fonts.js';

/** Those for which a full Chrome has fonts of its own. */
const SCRIPTS = ['Jpan', 'Kore', 'Hans', 'Hant', 'Deva'];

/** A full Chrome loads lazily from a distance that depends on its guess at the network's speed. The shell makes no guess. */
export const SHELL_FLAGS = ['--force-effective-connection-type=Unknown'];

/** So that a page looks the same in both, because the size of a recording decides between them. */
export function imitateShell(session: Session): Promise<unknown> {
  const forScripts = SCRIPTS.map((script) => ({ script, fontFamilies: COMMON_FONTS }));
  return Promise.all([
    session.send('Page.setFontFamilies', { fontFamilies: COMMON_FONTS, forScripts }),
    session.socket.send('Browser.setPermission', {
      permission: { name: 'notifications' },
      setting: 'denied',
    }),
  ]);
}
