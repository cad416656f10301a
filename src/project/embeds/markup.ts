/** One colour scheme's files, as URLs. */
export interface Sources {
  videos: Array<{ url: string; type: string }>;
  /** An animation, or else a still. */
  picture: string | undefined;
  poster: string | undefined;
}

export interface Embed {
  light: Sources;
  dark: Sources | undefined;
  subtitles: string | undefined;
  locale: string | undefined;
  alt: string;
  /** In CSS pixels. */
  width: number;
  height: number;
}

const DARK = '(prefers-color-scheme: dark)';

export function embedHtml(embed: Embed): string {
  const { light, dark, subtitles, locale = 'en', alt, width, height } = embed;
  if (light.videos.length === 0) return linesOf(picture(embed));
  const source = ({ url, type }: Sources['videos'][number], media?: string): string =>
    `<source${attributes({ src: url, type, media })} />`;
  const track = { kind: 'captions', src: subtitles, srclang: locale, label: languageOf(locale) };
  return linesOf([
    `<video controls playsinline${attributes({ width, height, poster: light.poster, 'aria-label': alt })}>`,
    ...indented([
      // A browser takes the first source that fits.
      ...(dark?.videos ?? []).map((each) => source(each, DARK)),
      ...light.videos.map((each) => source(each)),
      ...(subtitles ? [`<track${attributes(track)} />`] : []),
    ]),
    '</video>',
  ]);
}

/** Sites such as GitHub drop a `<video>` from Markdown, so there a picture links to it. */
export function embedMarkdown(embed: Embed): string {
  const { videos } = embed.light;
  const href = (videos.find(({ type }) => type === 'video/mp4') ?? videos[0])?.url;
  return linesOf(href ? [`<a${attributes({ href })}>`, ...indented(picture(embed)), '</a>'] : picture(embed));
}

function picture({ light, dark, alt, width, height }: Embed): string[] {
  const darkSource = dark?.picture ? [`<source${attributes({ srcset: dark.picture, media: DARK })} />`] : [];
  const image = `<img${attributes({ src: light.picture, alt, width, height })} />`;
  return ['<picture>', ...indented([...darkSource, image]), '</picture>'];
}

function attributes(values: Record<string, string | number | undefined>): string {
  return Object.entries(values)
    .map(([name, value]) => (value === undefined ? '' : ` ${name}="${escaped(String(value))}"`))
    .join('');
}

/** Site generators read braces as code, and an empty line would end the HTML in Markdown. */
function escaped(text: string): string {
  return text.replace(/[\s\p{Cc}]+/gu, ' ').replace(/[&<>"'{}`]/g, (sign) => `&#${sign.charCodeAt(0)};`);
}

function languageOf(locale: string): string {
  return new Intl.DisplayNames(locale, { type: 'language' }).of(locale) ?? locale;
}

function indented(lines: string[]): string[] {
  return lines.map((line) => `  ${line}`);
}

function linesOf(lines: string[]): string {
  return `${lines.join('\n')}\n`;
}
