import type { Session } from '../cdp/session.js';
import { COMMON_FONTS } from '../fonts.js';

/** The writing systems for which a full Chrome has other default fonts than the shell. */
const SCRIPTS = ['Jpan', 'Kore', 'Hans', 'Hant', 'Deva'];

/** A full Chrome loads lazily from a distance that depends on its guess at the network's speed. The shell makes no guess. */
export const SHELL_FLAGS = ['--force-effective-connection-type=Unknown'];

/** A page must look the same in the shell and in a full Chrome, because the size of a recording decides between them. */
export function useShellFonts(session: Session): Promise<unknown> {
  const forScripts = SCRIPTS.map((script) => ({ script, fontFamilies: COMMON_FONTS }));
  return session.send('Page.setFontFamilies', { fontFamilies: COMMON_FONTS, forScripts });
}
