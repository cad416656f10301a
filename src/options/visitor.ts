import { choice, option, switchOption, textOfForm, type OptionGroup } from './value.js';

const android = (form: string): string =>
  `Mozilla/5.0 (Linux; Android 10; K) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/140.0.0.0 ${form}Safari/537.36`;
const apple = (system: string): string =>
  `Mozilla/5.0 (${system} 18_6 like Mac OS X) AppleWebKit/605.1.15 (KHTML, like Gecko) Version/18.6 Mobile/15E148 Safari/604.1`;
const [IPHONE, IPAD] = [apple('iPhone; CPU iPhone OS'), apple('iPad; CPU OS')];

/** The size is that of the whole screen, held upright, in CSS pixels. */
export const DEVICES = {
  'pixel-7': { width: 412, height: 915, scale: 2.625, userAgent: android('Mobile ') },
  'galaxy-s24': { width: 360, height: 780, scale: 3, userAgent: android('Mobile ') },
  'iphone-se': { width: 375, height: 667, scale: 2, userAgent: IPHONE },
  'iphone-15': { width: 393, height: 852, scale: 3, userAgent: IPHONE },
  'iphone-15-pro-max': { width: 430, height: 932, scale: 3, userAgent: IPHONE },
  ipad: { width: 820, height: 1180, scale: 2, userAgent: IPAD },
  'ipad-mini': { width: 744, height: 1133, scale: 2, userAgent: IPAD },
};

type DeviceName = keyof typeof DEVICES;

const names = Object.keys(DEVICES) as DeviceName[];
const device = choice(names, Object.fromEntries(names.map((name) => [name.replaceAll('-', ' '), name])));

const userAgent = textOfForm('be one line of ASCII text', (typed) => /^[ -~]+$/.exec(typed)?.[0].trim());

const locale = textOfForm('be a language tag such as de-DE', (typed) => {
  // Also takes the form of the LANG variable, such as de_DE.UTF-8.
  const tag = typed.trim().replace(/\..*/, '').replaceAll('_', '-');
  try {
    return /^[a-z]{2,3}(-|$)/i.test(tag) ? Intl.getCanonicalLocales(tag)[0] : undefined;
  } catch {
    return undefined;
  }
});

export const VISITOR = {
  device: option(device, 'name', `a phone or tablet: ${names.join(', ')}`),
  touch: switchOption('use a finger in place of a mouse'),
  userAgent: option(userAgent, 'text', 'what the browser calls itself'),
  locale: option(locale, 'tag', 'the language and formats, such as de-DE'),
  reducedMotion: switchOption('have prefers-reduced-motion match'),
} satisfies OptionGroup;
