import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { admitMocks } from '../../dist/proxy/rewrite/csp.js';
import { rewriteHtml } from '../../dist/proxy/rewrite/html.js';
import { urlMatcher } from '../../dist/proxy/url-glob.js';
import { forAll } from '../support/properties.js';

const admission = { routes: 'https://a.test/.own/', nonce: 'N', swappedUrls: [] };
const MARK = '<script src=clock></script>';
const rewrite = (html) =>
  rewriteHtml(html, {
    url: new URL('https://a.test/'),
    admission,
    isSwapped: () => false,
    scripts: () => MARK,
  }).html;

test('the clock goes after the doctype and before any script, and nothing else changes', () => {
  const space = fc.constantFrom('', '\n', '<!-- <head> -->', '<!-->', ' <!-- a --!> ');
  const opening = fc.constantFrom('', '<html>', '<HTML lang="a>b"><head >', '<head>', '<body>', '<header>');
  forAll(
    space,
    fc.constantFrom('', '<!DOCTYPE html>'),
    space,
    opening,
    fc.string(),
    (a, doctype, b, tags, text) => {
      const html = `${a}${doctype}${b}${tags}<script>own</script>${text}`;
      const result = rewrite(html);
      const at = result.indexOf(MARK);
      assert.equal(result.replace(MARK, ''), html);
      assert.ok(at >= (doctype ? a.length + doctype.length : 0) && at < result.indexOf('<script>own'));
      assert.doesNotMatch(result.slice(0, at).replace(/<!--.*?--!?>|<!-->/g, ''), /<!--|<body|<header/);
    },
  );
});

test('a policy keeps every source and directive that it had', () => {
  const names = fc.constantFrom('default-src', 'script-src', 'style-src', 'img-src', 'frame-ancestors');
  const sources = fc.subarray(["'self'", 'https://b.test', "'unsafe-inline'", "'strict-dynamic'"], {
    minLength: 1,
  });
  forAll(fc.dictionary(names, sources), (policy) => {
    const text = Object.entries(policy).map(([name, list]) => [name, ...list].join(' '));
    const admitted = admitMocks(text.join(';'), admission).split(/;\s*/);
    for (const directive of text) assert.ok(admitted.some((each) => each.startsWith(directive)));
    const added = admitted
      .flatMap((each) => each.split(' ').slice(1))
      .filter((source) => !text.join(' ').includes(source));
    for (const source of added)
      assert.ok([admission.routes, 'calls.pagereel.invalid', "'nonce-N'", 'data:'].includes(source), source);
  });
});

test('a URL matches itself as a glob, and not a longer one', () =>
  forAll(
    fc.stringMatching(/^[a-z][\w()+[\]@.-]{0,12}$/),
    fc.stringMatching(/^(\?[a-z=&]{1,8})?$/),
    (name, query) => {
      const url = new URL(`https://a.test/js/${name}${query}`);
      for (const glob of [url.href, `**/${name}`, name, 'a.test/**', '/js/*'])
        assert.ok(urlMatcher(glob)(url), glob);
      assert.ok(!urlMatcher(`**/${name}`)(new URL(`https://a.test/js/${name}x`)));
    },
  ));
