import assert from 'node:assert/strict';
import { test } from 'node:test';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { SaxesParser } from 'saxes';
import {
  endOfRootStartTag,
  isSvg,
  MOST_ELEMENT_DEPTH,
  MOST_SVG_BYTES,
  readSvg,
} from '../../dist/svg/index.js';

const SVG = 'http://www.w3.org/2000/svg';
const svg = (body, root = `xmlns="${SVG}"`) => `<svg ${root} width="40" height="20">\n${body}\n</svg>`;
const declare = (encoding) => `<?xml version="1.0" encoding="${encoding}"?>`;
const read = (file, charset) => readSvg(Buffer.from(file), 'a.svg', charset);
const refuses = (file, message) => assert.throws(() => read(file), { name: 'UsageError', message });
const utf16 = (text) => Buffer.from(text, 'utf16le');
const utf32 = (text) => Buffer.from(Uint32Array.from(text, (each) => each.codePointAt(0)).buffer);
const latin1 = (text) => Buffer.from(text, 'latin1');
const lineCount = (text) => text.split(/\r\n?|\n/).length;

/** Parses the markup strictly, and throws if it is malformed. */
function parsed({ markup }) {
  const result = { tags: [], text: '' };
  const parser = new SaxesParser({ xmlns: true });
  parser.on('opentag', (tag) => result.tags.push(tag));
  for (const event of ['text', 'cdata']) parser.on(event, (text) => (result.text += text));
  parser.write(markup).close();
  return { ...result, text: result.text.trim() };
}

const clean = svg('<text>café € 😀</text>');
const SAVED = {
  'UTF-8 with two marks': `\ufeff\ufeff${clean}`,
  'UTF-16 with a mark, declared as UTF-8': utf16(`\ufeff${declare('UTF-8')}${clean}`),
  'UTF-16BE without a mark': utf16(clean).swap16(),
  'UTF-16 with a stray last byte': Buffer.concat([utf16(clean), Buffer.of(0x1a)]),
  'UTF-32': utf32(`\ufeff${clean}`),
  'UTF-32BE without a mark': utf32(clean).swap32(),
  'UTF-8 declared as UTF-16': declare('UTF-16') + clean,
  'UTF-8 declared as Latin-1': declare('ISO-8859-1') + clean,
  gzip: gzipSync(clean),
  'spaces before the declaration': ` \t${declare('utf8')}${clean}`,
  'padding at the end': `${clean}\r\n\x1a\0\0`,
  'a public DOCTYPE': `<!DOCTYPE svg PUBLIC "-//W3C//DTD SVG 1.1//EN" "svg11.dtd">${clean}`,
  'an https namespace': clean.replace('http:', 'https:'),
};
for (const [how, file] of Object.entries(SAVED)) {
  test(`${how} reads as a clean file does`, () => {
    assert.deepEqual(read(file), read(clean));
    assert.ok(isSvg('download', Buffer.from(file)));
  });
}

test('legacy encodings follow the header, then the declaration, and a guess is a warning', () => {
  const text = (encoding, bytes, charset) =>
    parsed(read(latin1(declare(encoding) + svg(bytes)), charset)).text;
  assert.equal(text('latin_1', '\xe9\x80'), 'é€');
  assert.equal(text('Shift_JIS', '\x93\xfa\x96\x7b'), '日本');
  assert.equal(text('GBK', '\xd2\xbb'), '一');
  assert.equal(text('ISO-8859-1', '\xc4\xe0', 'windows-1251'), 'Да');
  assert.equal(text('windows-1251', '\xc4\xe0', 'utf-8'), 'Да');
  assert.equal(text('UTF-8', '\x93 \xc3\xa9'), '“ é');
  assert.match(read(latin1(svg('\xe9'))).warnings[0], /a\.svg.*Windows-1252/);
});

test('entities and defaults are written out, on the same lines', () => {
  const file = `\n${declare('UTF-8')}\n<!DOCTYPE svg [
    <!-- it's ]> <!ENTITY ns "no"> -->
    <!ENTITY ns "${SVG}"> <!ENTITY font '"A B"'> <!ATTLIST text id ID #IMPLIED fill CDATA "red">
    <!ENTITY label "<text\nfont-family='&font;'>a\nb&#38;#38;</text>">
  ]>${svg('&label;&nbsp;&copy;<![CDATA[&label;]]><!-- & -->', 'xmlns="&ns;"')}`;
  const { tags, text } = parsed(read(file));
  assert.equal(text, 'a\nb&\u00a0©&label;');
  assert.deepEqual(
    [tags[1].uri, tags[1].attributes['font-family'].value, tags[1].attributes.fill.value],
    [SVG, '"A B"', 'red'],
  );
  assert.equal(lineCount(read(file).markup), lineCount(file));
});

test('missing namespaces are supplied', () => {
  const body = '<use xlink:href="#a" inkscape:label="b"/><foreignObject><p><svg/></p></foreignObject>';
  const { tags } = parsed(read(svg(body, '')));
  assert.deepEqual(
    tags.map(({ uri }) => uri.split('/').at(-1)),
    ['svg', 'svg', 'svg', 'xhtml', 'svg'],
  );
  assert.equal(tags[1].attributes['xlink:href'].uri, 'http://www.w3.org/1999/xlink');
  assert.equal(parsed(read('<s:svg><s:g/></s:svg>')).tags[1].uri, SVG);
  assert.doesNotMatch(read(svg('<g xmlns:a="not a URI"/>')).markup, /not a URI/);
});

test('malformed XML is refused with file, line and cause', () => {
  refuses('<svg>\n<g><rect width="9"', /^a\.svg, line 2: .*ends before <g>/);
  refuses(`\n\n${declare('UTF-8')}\n${svg('<g>')}`, /line 6: .*<g> of line 5/);
  refuses(svg('<text>a & b</text>\n<text>;</text>'), /line 2: .*&amp;/);
  refuses(svg('&notit;'), /line 2: .*&notit; is not defined/);
  refuses(svg('<g a="1" a="2"/>'), /line 2: .*duplicate attribute/);
  refuses(svg('\x1b'), /line 2: .*U\+001B/);
  refuses(`<!DOCTYPE svg [<!ENTITY a SYSTEM "other.txt">]>${svg('&a;')}`, /another file/);
  refuses('<!doctype html><html><svg/></html>', /HTML page/);
  refuses(svg('<g data-😀=""/>'), /line 2: .*the name/);
  refuses(svg('<?a?b?>'), /line 2: .*stray/);
  refuses('404: Not Found', /line 1: this is not SVG/);
  refuses(' \n', /empty/);
  refuses(gzipSync(clean).subarray(0, 30), /gzip data is damaged/);
});

test('what passes a limit is refused', () => {
  const chain = (length, copies) => {
    const links = Array.from({ length }, (_, at) => `<!ENTITY e${at} "${`&e${at + 1};`.repeat(copies)}">`);
    return `<!DOCTYPE svg [${links.join('')}<!ENTITY e${length} "ha">]>${svg('&e0;')}`;
  };
  refuses(chain(12, 10), /line 2: entities expand to more than the limit/);
  refuses(chain(5000, 1), /entities are nested deeper/);
  refuses(`<!DOCTYPE svg [<!ENTITY a "&a;">]>${svg('&a;')}`, /contains itself/);
  refuses(svg('<g>'.repeat(MOST_ELEMENT_DEPTH)), /elements are nested deeper/);
  const megabyte = gzipSync(Buffer.alloc(1e6, ' '));
  refuses(Buffer.concat(Array(5000).fill(megabyte)), /unpacks to more than the limit/);
  assert.throws(() => readSvg(Buffer.alloc(MOST_SVG_BYTES + 1), 'a.svg'), /larger than the limit/);
});

test('a damaged file is either refused or well-formed, on the same lines', () => {
  const file = `${declare('UTF-8')}\n<!DOCTYPE svg [<!ENTITY a "<g\nid='a'/>">]>\n${svg('&a;<style>a{}</style>', 'style="a:\nb"')}`;
  const pieces = fc.constantFrom(
    '',
    ...'<>&"\'/\n:;[]é',
    '<!--',
    '-->',
    '<?',
    ' xmlns:a="b"',
    '&a;',
    '&nbsp;',
    '<g/>',
  );
  const damages = fc.array(fc.tuple(fc.nat(file.length - 10), fc.nat(2), pieces), { maxLength: 3 });
  const damage = (text, [at, length, piece]) => text.slice(0, at) + piece + text.slice(at + length);
  const property = fc.property(damages, (list) => {
    const damaged = list.reduce(damage, file);
    let document;
    try {
      document = read(damaged);
    } catch (error) {
      return assert.equal(error.name, 'UsageError');
    }
    assert.equal(parsed(document).tags[0].uri, SVG);
    assert.equal(lineCount(document.markup), lineCount(damaged.trimEnd()));
    assert.ok(endOfRootStartTag(document.markup));
  });
  fc.assert(property, { seed: 1, numRuns: 3000 });
});

test('isSvg goes by extension, then by content, and takes no HTML page', () => {
  const is = (name, text) => isSvg(name, Buffer.from(text));
  assert.ok(
    is('A.SVG', '') && is('a.svgz', '') && is('a.xml', `<!-- <html> -->${clean}`) && is('a.html', clean),
  );
  assert.ok(isSvg('a', gzipSync(svg('<g/>'.repeat(9999))).subarray(0, 140)));
  for (const page of [
    `<!DOCTYPE html>${clean}`,
    `<p>${clean}`,
    `${clean}<script></script>`,
    `Hello ${clean}`,
    '',
  ]) {
    assert.ok(!is('page', page) && !is('page.html', page), page);
  }
  assert.ok(!is('page.html', '<svg><circle r=5 /></svg>'));
});

test('endOfRootStartTag is not misled by what comes before, or by quotes', () => {
  const start = `ï»¿<?a <b> ?><!-- <c> --><!DOCTYPE svg [<!-- ' --><!ENTITY d "]><e>">]><s:svg a=">" b='"/>'>`;
  assert.equal(endOfRootStartTag(`${start}<g></g>`), start.length);
  for (const xml of ['<svg a="b"/>', '<svg a="b', '<!-- <svg>', ''])
    assert.equal(endOfRootStartTag(xml), undefined);
});
