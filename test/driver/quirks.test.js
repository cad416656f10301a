import assert from 'node:assert/strict';
import { test } from 'node:test';
import { QUIRKS, quirksOfUserAgent } from '../../dist/driver/quirks.js';

test("the user's own browser gets the quirks of its engine", () => {
  const webKit = 'Mozilla/5.0 (Macintosh) AppleWebKit/605.1.15 (KHTML, like Gecko)';
  assert.equal(quirksOfUserAgent(`${webKit} Version/18.0 Safari/605.1.15`), QUIRKS.webkit);
  assert.equal(quirksOfUserAgent(`${webKit} Chrome/140.0.0.0 Safari/537.36 Edg/140.0.0.0`), QUIRKS.chrome);
  assert.equal(quirksOfUserAgent('Mozilla/5.0 (X11; rv:140.0) Gecko/20100101 Firefox/140.0'), QUIRKS.firefox);
  assert.equal(quirksOfUserAgent(undefined), QUIRKS.chrome);
});
