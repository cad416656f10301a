import assert from 'node:assert/strict';
import { relative } from 'node:path';
import { test } from 'node:test';
import fc from 'fast-check';
import { Parser } from 'htmlparser2';
import { embedFiles, embedGroupsOf } from '../../dist/project/embeds/embeds.js';
import { embedHtml, embedMarkdown } from '../../dist/project/embeds/markup.js';
import { readProject } from '../../dist/project/read.js';
import '../support/properties.js';
import { folderWith } from '../support/site.js';

function tagsOf(html) {
  const tags = [];
  new Parser({ onopentag: (tag, attributes) => tags.push({ tag, ...attributes }) }).end(html);
  return tags;
}

test('an embed has both colour schemes, a size, a poster, subtitles and words', async (t) => {
  const folder = folderWith(t, {
    'app.html': '<p>',
    'pagereel.yaml': `scenes: { name: tour, input: app.html, scale: 2, steps: [{ caption: Eins }, { caption: Zwei! }] }
variants: { colorScheme: [dark, light], locale: de }
output: ['m/{colorScheme} #1.mp4', 'm/{colorScheme}.vtt', 'm/{colorScheme}.png']
embeds: { folder: 'parts/{locale}', url: /clips }`,
  });
  const [group, ...others] = embedGroupsOf(await readProject(folder));
  const [html, markdown] = embedFiles(group, { width: 640, height: 400 });
  assert.deepEqual(
    [others, relative(folder, html.path).split(/[/\\]/)],
    [[], ['parts', 'de', 'tour.de.embed.html']],
  );
  const [size, media] = [{ width: '320', height: '200' }, '(prefers-color-scheme: dark)'];
  assert.deepEqual(tagsOf(html.text), [
    {
      tag: 'video',
      controls: '',
      playsinline: '',
      ...size,
      poster: '/clips/light.png',
      'aria-label': 'Eins. Zwei!',
    },
    { tag: 'source', src: '/clips/dark%20%231.mp4', type: 'video/mp4', media },
    { tag: 'source', src: '/clips/light%20%231.mp4', type: 'video/mp4' },
    { tag: 'track', kind: 'captions', src: '/clips/light.vtt', srclang: 'de', label: 'Deutsch' },
  ]);
  assert.deepEqual(tagsOf(markdown.text), [
    { tag: 'a', href: '/clips/light%20%231.mp4' },
    { tag: 'picture' },
    { tag: 'source', srcset: '/clips/dark.png', media },
    { tag: 'img', src: '/clips/light.png', alt: 'Eins. Zwei!', ...size },
  ]);
});

test('any alt text stays text, for HTML, Markdown and templates', () => {
  const piece = fc.oneof(
    fc.string(),
    fc.constantFrom('"><script>', '\n\n# ', '{{ x }}', '{% y %}', '&amp;', '`'),
  );
  const light = { videos: [{ url: 'a.mp4', type: 'video/mp4' }], picture: 'a.png', poster: 'a.png' };
  fc.assert(
    fc.property(fc.array(piece), (pieces) => {
      const embed = { light, alt: pieces.join(''), width: 1, height: 1 };
      const [html, markdown] = [embedHtml(embed), embedMarkdown(embed)];
      const words = embed.alt.replace(/\s+/g, ' ');
      assert.deepEqual([tagsOf(html)[0]['aria-label'], tagsOf(markdown)[2].alt], [words, words]);
      assert.deepEqual([tagsOf(html).length, tagsOf(markdown).length], [2, 3]);
      assert.doesNotMatch(html + markdown, /[{}`]|\n\s*\n/);
    }),
  );
});
