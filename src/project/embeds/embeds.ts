import { dirname, join, relative, sep } from 'node:path';
import { canvasOf, type Request } from '../../play/request.js';
import { pathFrom } from '../../scene/file/paths.js';
import type { Size } from '../../system/boxes.js';
import { extensionOf, isAnimation, isWebVideo, posterOf, shownOf, VIDEO_TYPES } from '../outputs.js';
import { filled } from '../placeholders.js';
import { labelsOf, type Clip, type Project } from '../read.js';
import { embedHtml, embedMarkdown, type Sources } from './markup.js';

const WRITERS = { html: embedHtml, md: embedMarkdown };

type Whole = Clip & { request: Request };

/** The clips that differ only in their colour scheme, and the files that show them. */
export interface EmbedGroup {
  name: string;
  light: Whole;
  dark: Whole | undefined;
  paths: string[];
  urlOf(path: string): string;
}

/** A clip has none if no browser can show its outputs, or if its scene has a mistake. */
export function embedGroupsOf({ clips, embeds, folder: projectFolder }: Project): EmbedGroup[] {
  if (!embeds) return [];
  const groups = new Map<string, Clip[]>();
  for (const clip of clips) {
    const { colorScheme: _scheme, ...others } = clip.variant;
    const name = [clip.scene, ...Object.values(others)].join('.');
    groups.set(name, [...(groups.get(name) ?? []), clip]);
  }
  return [...groups].flatMap(([name, members]): EmbedGroup[] => {
    if (!members.every((each): each is Whole => each.request !== undefined)) return [];
    const light = members.find(({ request }) => request.settings.colorScheme === 'light') ?? members[0]!;
    const [main] = shownOf(light.request);
    if (main === undefined) return [];
    const labels = labelsOf(light, light.request);
    const folder = embeds.folder ? pathFrom(projectFolder, filled(embeds.folder, labels)) : dirname(main);
    const [base, prefix] = embeds.url
      ? [dirname(main), filled(embeds.url, labels).replace(/\/?$/, '/')]
      : [folder, ''];
    return [
      {
        name,
        light,
        dark: members.find((each) => each !== light),
        paths: Object.keys(WRITERS).map((extension) => join(folder, `${name}.embed.${extension}`)),
        urlOf: (path) => prefix + relative(base, path).split(sep).map(encodeURIComponent).join('/'),
      },
    ];
  });
}

/** The text of each of the group's files. `size` is that of the light clip, in pixels. */
export function embedFiles(group: EmbedGroup, size: Size): Array<{ path: string; text: string }> {
  const { request } = group.light;
  const { scale, outputWidth, locale } = request.settings;
  const canvas = canvasOf(request, shownOf(request)[0]);
  const { width, height } = canvas ?? size;
  const density = (canvas ?? outputWidth) ? 1 : scale;
  const subtitles = request.outputs.find((path) => extensionOf(path) === 'vtt');
  const embed = {
    light: sourcesOf(request, group),
    dark: group.dark && sourcesOf(group.dark.request, group),
    subtitles: subtitles && group.urlOf(subtitles),
    locale,
    alt: altOf(group.light),
    width: Math.round(width / density),
    height: Math.round(height / density),
  };
  return Object.values(WRITERS).map((write, index) => ({ path: group.paths[index]!, text: write(embed) }));
}

function sourcesOf(request: Request, group: EmbedGroup): Sources {
  const shown = shownOf(request);
  const poster = posterOf(request);
  const picture = shown.find(isAnimation) ?? poster;
  return {
    videos: shown
      .filter(isWebVideo)
      .map((path) => ({ url: group.urlOf(path), type: VIDEO_TYPES[extensionOf(path)]! })),
    picture: picture && group.urlOf(picture),
    poster: poster && group.urlOf(poster),
  };
}

/** The scene's `alt`, or else the words that it shows, or else its name. */
function altOf({ scene, request: { alt, steps } }: Whole): string {
  const words = steps.flatMap(({ name, given, hasSecret }) =>
    /^(caption|say)$/.test(name) && !hasSecret && typeof given.text === 'string' && given.text
      ? given.text
      : [],
  );
  const sentences = [...new Set(words)].map((each) => (/\p{P}$/u.test(each) ? each : `${each}.`));
  return alt ?? (sentences.join(' ') || scene);
}
