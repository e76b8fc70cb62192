import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { postViewSchema } from '../../../lib/bluesky/post-view.ts';
import { admit } from '../../../lib/ingest/admit.ts';

const recorded = (name) =>
  JSON.parse(readFileSync(new URL(`../../fixtures/bluesky/${name}.json`, import.meta.url), 'utf8')).posts;
const NOW = Date.parse('2027-01-01');
const judge = (raw, hashtag = 'art') => admit(postViewSchema.parse(raw), { hashtags: [hashtag] }, NOW);
const plain = recorded('searchPosts').find(({ record }) => record.text === 'no facet #art');
const saying = (text, fields) => ({ ...plain, record: { ...plain.record, text, ...fields } });

test('each recorded post is admitted with its own pictures, or refused for its reason', () => {
  const verdicts = recorded('searchPosts').map((raw) => {
    const { post, refusal } = judge(raw);
    return [raw.record.text, refusal ?? post.pictures.length];
  });
  expect(Object.fromEntries(verdicts)).toMatchInlineSnapshot(`
    {
      "a different tag #artist": "untagged",
      "author account is labelled #art": "label",
      "author hides from logged-out viewers #art": "logged-in-only",
      "backdated #art": 1,
      "four images, no alt or ratio #art": 4,
      "future-dated #art": 1,
      "gallery of five #art": 5,
      "gallery of twelve #art": 10,
      "labelled by a moderator #art": "label",
      "link card #art": "no-pictures",
      "no facet #art": 1,
      "one image #art": 1,
      "quote only #art": "no-pictures",
      "quote with own gallery #art": 5,
      "quote with own image #art": 1,
      "quotes a deleted post, own image #art": 1,
      "self-labelled #art": "label",
      "text only 🎨 #art!": "no-pictures",
      "video #art": "no-pictures",
    }
  `);
});

test('a tag counts in any case, with a full-width sign, and from the tags field', () => {
  const refusals = recorded('getPosts.4-asked-1-deleted').map(
    (raw) => judge({ ...raw, embed: plain.embed }).refusal,
  );
  expect(refusals).toEqual([undefined, undefined, undefined]);
});

test.each(['#art', 'my #Art.', 'my\n#ART!!', '＃art', '#art_', '#cat #art'])(
  '%j with no facets has the tag',
  (text) => {
    expect(judge(saying(text)).refusal).toBeUndefined();
  },
);

test.each(['art', '#artist', '#art’s', '#art#cat', '#art🎨', '(#art)', 'a#art', 'https://example.com/#art'])(
  '%j does not have the tag',
  (text) => expect(judge(saying(text)).refusal).toBe('untagged'),
);

test('a tag with an accent matches however it is composed', () => {
  expect(judge(saying('#Montre\u0301al'), 'montr\u00e9al').refusal).toBeUndefined();
});

test.each(['#nsfw', '#NoIndex', '#no-index'])('%s keeps a post out, in the text or among its tags', (tag) => {
  expect(judge(saying(`#art ${tag}`)).refusal).toBe('hiding-tag');
  expect(judge(saying('#art', { tags: [tag.slice(1)] })).refusal).toBe('hiding-tag');
  expect(judge(saying(`#art ${tag}ish`)).refusal).toBeUndefined();
});

test.each(
  `porn sexual nudity graphic-media gore !hide !warn !takedown
   spam scam impersonation illicit security unsafe-link threat extremist rude engagement-farming inauthentic
   self-harm intolerant sensitive misleading misinformation rumor`.split(/\s+/),
)('the label %s keeps a post out, on the post, on its author or in its record', (val) => {
  expect(judge({ ...plain, labels: [{ val }] }).refusal).toBe('label');
  expect(judge({ ...plain, author: { ...plain.author, labels: [{ val }] } }).refusal).toBe('label');
  expect(judge(saying('#art', { labels: { values: [{ val }] } })).refusal).toBe('label');
});

test('a label that is negated, expired or harmless keeps nothing out', () => {
  const labels = [{ val: 'porn', neg: true }, { val: 'porn', exp: '2020-01-01T00:00:00Z' }, { val: 'bot' }];
  expect(judge({ ...plain, labels }).refusal).toBeUndefined();
});

test('pictures keep their order, alt text and aspect ratio, and a ratio of zero is dropped', () => {
  const [image] = plain.embed.images;
  const images = [image, { ...image, alt: 'Second', aspectRatio: { width: 0, height: 0 } }];
  expect(judge({ ...plain, embed: { ...plain.embed, images } }).post.pictures).toEqual([
    { index: 0, ...image },
    { index: 1, alt: 'Second', thumb: image.thumb, fullsize: image.fullsize },
  ]);
});

test('a picture whose address is not on the web is no picture', () => {
  const images = [{ ...plain.embed.images[0], fullsize: 'javascript:alert(1)' }];
  expect(judge({ ...plain, embed: { ...plain.embed, images } }).refusal).toBe('no-pictures');
});

test('a date in the future sorts as now, also when the AppView repeats it', () => {
  const createdAt = '2099-01-01T00:00:00Z';
  expect(judge({ ...saying('#art', { createdAt }), indexedAt: createdAt }).post).toMatchObject({
    createdAt,
    sortAt: NOW,
  });
});
