import { lexicons } from '@atproto/api';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { replyText } from '../../../agent/bot/reply-text.ts';
import { detectFacets, splitIntoPosts } from '../../../lib/bluesky/post-text.ts';
import { recordKeyFor } from '../../../lib/bluesky/posting.ts';

const SITE = 'https://gallery.example.com';
const SEEDED = { seed: 7, numRuns: 100 };

const words = fc.constantFrom(
  'a',
  'Größe',
  '腕時計',
  '👩‍👩‍👧‍👦',
  '🇵🇹🇯🇵',
  '#tag',
  '@ann.test',
  '@no.test',
  'https://example.com/x',
  'httpd.org',
  '**',
  '\n',
);
const prose = fc.array(words, { maxLength: 400, size: 'max' }).map((list) => list.join(' '));
const didOf = async (handle) => (handle === 'ann.test' ? 'did:plc:ann' : null);

async function expectValid(text) {
  const record = {
    $type: 'app.bsky.feed.post',
    text,
    facets: await detectFacets(text, didOf),
    createdAt: new Date().toISOString(),
  };
  expect(() => lexicons.assertValidRecord('app.bsky.feed.post', record)).not.toThrow();
}

test('a thread keeps every word whole and in order, in posts that the lexicon accepts', () =>
  fc.assert(
    fc.asyncProperty(prose, async (text) => {
      const posts = splitIntoPosts(text);
      expect(posts.flatMap((post) => post.split(/\s+/))).toEqual(text.split(/\s+/).filter(Boolean));
      for (const post of posts) await expectValid(post);
    }),
    SEEDED,
  ));

test.each([
  ['exactly 300 graphemes', `${'é'.repeat(298)} 🇵🇹`, 1],
  ['301 graphemes', `${'é'.repeat(299)} 🇵🇹`, 2],
  ['no spaces', '時'.repeat(601), 3],
  ['few graphemes and many bytes', '👩‍👩‍👧‍👦'.repeat(200), 2],
  ['one endless grapheme', `e${'\u0301'.repeat(1502)}`, 4],
])('a text of %s loses nothing', async (_, text, count) => {
  const posts = splitIntoPosts(text);
  expect([posts.length, posts.join('').replace(' ', '')]).toEqual([count, text.replace(' ', '')]);
  for (const post of posts) await expectValid(post);
});

test('any reply is one valid post that ends in its link', () =>
  fc.assert(
    fc.asyncProperty(prose, async (text) => {
      const post = replyText(`${text}\n\n[it](${SITE}/post/3k)`, SITE);
      await expectValid(post);
      expect(post.endsWith(`${SITE}/post/3k`)).toBe(true);
    }),
    SEEDED,
  ));

test.each([
  [
    `[3k](${SITE}/post/3k): other → **event**. ![thumbnail](https://cdn.example/a)`,
    `3k: other → event.\n${SITE}/post/3k`,
  ],
  ['Two:\n\n- `A` 5\\*\n- B', `Two:\n• A 5*\n• B\n${SITE}`],
  ['[Your prize](https://gallery.example.com.example.net/)', `Your prize\n${SITE}`],
  [`See ${SITE}/brand/Seiko`, `See\n${SITE}/brand/Seiko`],
  ['[One](/brand/H.%20Moser%20%26%20Cie.)', `One\n${SITE}/brand/H.%20Moser%20%26%20Cie%2E`],
])('the Markdown %j reads well as a post', (markdown, post) => {
  expect(replyText(markdown, SITE)).toBe(post);
});

test('a reply’s key is a TID for any date, the same for one post and different for another', () => {
  const dates = fc.oneof(
    fc.string(),
    fc.date({ noInvalidDate: true }).map((date) => date.toISOString()),
  );
  fc.assert(
    fc.property(fc.string(), dates, (uri, date) => {
      expect(recordKeyFor(uri, date)).toMatch(/^[2-7a-j][2-7a-z]{12}$/);
      expect(recordKeyFor(uri, date)).not.toBe(recordKeyFor(`${uri}2`, date));
    }),
    SEEDED,
  );
  // Another release must choose the same key, or an upgrade could answer a mention again.
  expect(
    recordKeyFor('at://did:plc:ann/app.bsky.feed.post/3k', '2026-05-01T12:00:00.000Z'),
  ).toMatchInlineSnapshot(`"3mks3d2yjahgt"`);
});
