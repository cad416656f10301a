import type { Session } from '../cdp/session.js';

/** Blink's own, which a full Chrome replaces with its settings. */
const FONTS = {
  standard: 'Times New Roman',
  serif: 'Times New Roman',
  sansSerif: 'Arial',
  fixed: 'Courier New',
  cursive: 'Script',
  fantasy: 'Impact',
};
/** Those for which a full Chrome has fonts of its own. */
const SCRIPTS = ['Jpan', 'Kore', 'Hans', 'Hant', 'Deva'];

/** A full Chrome loads lazily from a distance that depends on its guess at the network's speed. The shell makes no guess. */
export const SHELL_FLAGS = ['--force-effective-connection-type=Unknown'];

/** So that a page looks the same in both, because the size of a recording decides between them. */
export function imitateShell(session: Session): Promise<unknown> {
  const forScripts = SCRIPTS.map((script) => ({ script, fontFamilies: FONTS }));
  return Promise.all([
    session.send('Page.setFontFamilies', { fontFamilies: FONTS, forScripts }),
    session.socket.send('Browser.setPermission', {
      permission: { name: 'notifications' },
      setting: 'denied',
    }),
  ]);
}
