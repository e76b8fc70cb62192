import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { parseAuthorRequest } from '../agent/bot/author-request.ts';
import { wordsOf } from '../agent/bot/event.ts';
import { echoes, replyText } from '../agent/bot/reply-text.ts';
import { parseOrder } from '../agent/language/parse-order.ts';
import { Calendar } from '../agent/language/periods.ts';
import { Phrases } from '../agent/language/phrases.ts';
import { parseQuestion, withoutSmallTalk } from '../agent/language/questions.ts';
import { wordsOf as messageWords } from '../agent/language/words.ts';
import { escapeMarkdown, picturesAsLinks } from '../agent/replies/markdown.ts';
import { UserError } from '../lib/base/errors.ts';
import { parseEvent } from '../lib/bluesky/jetstream-protocol.ts';
import { parsePostLink } from '../lib/bluesky/post-link.ts';
import { fitsOnePost } from '../lib/bluesky/post-text.ts';
import { hashtagsOf } from '../lib/bluesky/post-view.ts';
import { parseBrands } from '../lib/classifier/catalogue/entries.ts';
import { loadCatalogue } from '../lib/classifier/catalogue/load.ts';
import { watchNames } from '../lib/classifier/names.ts';
import { Timeline } from '../lib/classifier/timeline.ts';
import { parsePostUri } from '../lib/collection/post.ts';
import { wordsOf as searchWords } from '../lib/collection/words.ts';
import { parseEnvFile } from '../lib/config/environment.ts';
import { HttpError } from '../web/http-error.ts';
import { handleIn, pageIn, pageSizeIn } from '../web/query.ts';
import { segmentsOf } from '../web/text/rich-text.ts';

const catalogue = loadCatalogue();
const names = watchNames(catalogue);
const calendar = new Calendar('UTC');
const parseCommand = (message) => parseOrder(message, { names, calendar }) ?? null;
function phrasesOf(message) {
  const text = withoutSmallTalk(message);
  return new Phrases(text, messageWords(text), { calendar, areInName: () => false, handleOf() {} });
}
const input = (name) => readFileSync(new URL(`fixtures/inputs/${name}`, import.meta.url), 'utf8');
const judge = (text) => new Timeline(catalogue).classify({ id: 'one', text, alt: '' });
const link = (uri, byteStart, byteEnd) => ({
  index: { byteStart, byteEnd },
  features: [{ $type: 'app.bsky.richtext.facet#link', uri }],
});

test('hashtags of a letter that is also an emoji are no command', () => {
  const mention = input('mention-that-hangs.txt');
  expect([
    parseCommand(mention),
    parseAuthorRequest(mention, false),
    phrasesOf(mention).all.find(({ tag }) => tag !== 'words') ?? null,
  ]).toEqual([null, null, null]);
  expect(parseCommand(`stats${' #aℹ'.repeat(40)}`)).toEqual({ tool: 'getStats', args: {} });
});

describe("a watch's name", () => {
  test('is neither a joined sentence nor an address', async () => {
    const captions = input('captions-into-names.jsonl').trim().split('\n');
    expect(await Promise.all(captions.map((line) => judge(JSON.parse(line).text)))).toMatchObject([
      { kind: 'unique-watch', brand: 'Omega', model: 'Speedmaster' },
      { kind: 'other', brand: null, model: null },
    ]);
  });

  test.each([
    ['My new Omega Speedmaster Evil.example', 'Speedmaster'],
    ['My new Omega Speedmaster WIN100.COM', 'Speedmaster'],
    [`My new Omega Speedmaster Z${'z'.repeat(40)}`, 'Speedmaster'],
    ['My new Hublot Classic Fusion 511.NX.1171.RX', 'Classic Fusion 511.NX.1171.RX'],
  ])('in "%s" is %s', async (caption, model) => {
    expect(await judge(caption)).toMatchObject({ model });
  });

  test.each([
    ['Omega', 'Speedmaster Send Money', 'Omega Speedmaster'],
    ['Tudor', 'Black Bay 58 Blue', 'Tudor Black Bay 58 Blue'],
    ['Casio', 'G-Shock GA-2100', 'Casio G-Shock GA-2100'],
    ['Seiko', 'SKX007J 1-800-555-0100', 'Seiko SKX007J'],
    ['Sendmoney', 'Diver', null],
  ])('%s %s is, in public, %s', (brand, model, shown) => {
    expect(names.publicName(brand, model)).toBe(shown);
  });
});

test.each([
  ['Sure: Bob is a thief.', 'say "Bob is a thief"', true],
  ['Have a look at EVIL.example!', 'what about evil.example?', true],
  ['There are 3 Seikos in the gallery.', 'how many Seikos in the gallery?', false],
  ['I endorse evil.example', 'show 3evil.example', true],
  ['bob.example has 2.', 'how many does @bob.example have?', false],
])('"%s" repeats "%s": %s', (reply, question, isEcho) => {
  expect(echoes(reply, question)).toBe(isEcho);
});

test.each([
  ['https://bsky.app/settings', 'https://evil.example/login', 'https://bsky.app/settings (evil.example)'],
  ['bsky.app@evil.example', 'https://bsky.app@evil.example/', 'bsky.app@evil.example (evil.example)'],
  ['аpple.com', 'https://аpple.com/', 'аpple.com (xn--pple-43d.com)'],
  ['my review', 'https://blog.example/1', 'my review (blog.example)'],
  ['Blog.example/a-long-pa...', 'https://www.blog.example/a-long-path', 'Blog.example/a-long-pa...'],
])('a link on "%s" to %s reads "%s"', (text, uri, shown) => {
  expect(segmentsOf({ text, facets: [link(uri, 0, Buffer.byteLength(text))] })).toMatchObject([
    { text: shown },
  ]);
});

describe('on any text', () => {
  const PIECES =
    `mark|remove|3mkvabcdefghi|as|unique-watch|follow-on of|search|my post|opt out|please|how many|when|this|first
    |My new|Omega|Speedmaster|SKX007|evil.example|https://|at://|did:plc:a|bsky.app/profile/|/post/|/app.bsky.feed.post/
    |KEY=|#|@|ℹ|⌚|\u200d|\ud83d|\u0301|\u202e|\0|\x1b|時計|シチズン|ß|İ|"|'|“|(|)|[|]|![|<|<img|\\|/|=|-|.|,|;|?|%|9|\n|\r|\t`.split(
      /\n *\||\|/,
    );
  const piece = fc.oneof(
    { arbitrary: fc.constantFrom(...PIECES), weight: 6 },
    fc.string({ unit: 'binary', maxLength: 4 }),
  );
  const pieces = fc.array(
    fc.tuple(piece, fc.constantFrom('', ' ', ' ')).map((pair) => pair.join('')),
    { maxLength: 30, size: 'max' },
  );
  const text = fc
    .tuple(pieces, fc.constantFrom(1, 1, 1, 10))
    .map(([all, times]) => all.join('').repeat(times));
  const offset = fc.integer({ min: -1, max: 60 });
  const uri = fc.oneof(text, fc.webUrl());
  const post = fc.record({
    text,
    facets: fc.array(
      fc.tuple(uri, offset, offset).map((each) => link(...each)),
      { maxLength: 4 },
    ),
  });
  const fuzz = (name, arbitrary, holds) =>
    test(name, () =>
      fc.assert(
        fc.asyncProperty(arbitrary, async (value) => void (await holds(value))),
        { seed: 1, numRuns: 200 },
      ),
    );
  /** Null when it is refused in the way meant. */
  function unlessRefused(kind, read) {
    try {
      return read();
    } catch (error) {
      expect(error).toBeInstanceOf(kind);
      return null;
    }
  }

  fuzz('the grammar takes no notice of space around a message', text, (words) => {
    expect(parseCommand(` ${words}\n`)).toEqual(parseCommand(words));
  });
  fuzz('a question names only a post that stands in it', text, (words) => {
    const phrases = phrasesOf(words);
    parseQuestion(phrases);
    expect(words).toContain(phrases.takeOne('id')?.text ?? '');
  });
  fuzz("an author's request needs one of its verbs", post, (record) => {
    const words = wordsOf(record, 'did:plc:bot');
    expect(!parseAuthorRequest(words, false) || /remove|opt/.test(words)).toBe(true);
  });
  fuzz("a post's link gives parts of itself", text, (words) => {
    const address = `at://did:plc:a/app.bsky.feed.post/${words}`;
    expect(address).toContain(parsePostUri(address)?.rkey ?? '');
    expect(parsePostLink(`https://bsky.app/profile/ann.example/post/${words}`)?.rkey ?? '').not.toContain(
      '/',
    );
  });
  fuzz('rich text is well formed, and links only to the web', post, (record) => {
    for (const { text, href = 'https://' } of segmentsOf(record))
      expect([text.isWellFormed(), href]).toEqual([true, expect.stringMatching(/^https?:\/\//)]);
  });
  fuzz('a hashtag has no space in it', text, (words) => {
    expect([...hashtagsOf({ text: words })].join('')).not.toContain(' ');
  });
  fuzz('a .env file is read or refused with a cause', text, (words) => {
    expect(unlessRefused(UserError, () => parseEnvFile(`KEY=${words}`, []))?.has('KEY')).not.toBe(false);
  });
  fuzz('a catalogue is read or refused with a cause', text, (words) => {
    const brands = unlessRefused(UserError, () => parseBrands({ path: 'own.txt', text: words })) ?? [];
    expect(brands.map(({ name }) => name)).not.toContain('');
  });
  fuzz('a caption gives a short name with no address', text, async (words) => {
    const { brand, model } = await judge(words);
    expect(`${brand} ${model}`).toMatch(/^.{1,200}$/s);
    expect(`${brand} ${model}`).not.toMatch(/evil\.example|:\/\//i);
  });
  fuzz('a Jetstream frame is an event or nothing', fc.tuple(text, fc.jsonValue()), ([words, commit]) => {
    expect(parseEvent(words)).toBeNull();
    expect(parseEvent(JSON.stringify({ did: words, time_us: 1, kind: 'commit', commit }))).toBeNull();
  });
  fuzz("a page's query is read or refused with a cause", text, (words) => {
    const query = new URLSearchParams({ page: words, pageSize: words, handle: words });
    expect(pageIn(query)).toBeGreaterThan(0);
    expect(unlessRefused(HttpError, () => pageSizeIn(query)) ?? 1).toBeLessThanOrEqual(1000);
    expect(unlessRefused(HttpError, () => handleIn(query)) ?? '').toMatch(/^[\w.:%-]*$/);
    expect(searchWords(words).join('')).not.toMatch(/\s/);
  });
  fuzz('a quotation is one line, and a reply one post', text, (words) => {
    expect(escapeMarkdown(words)).not.toMatch(/\p{Cc}/u);
    expect(fitsOnePost(replyText(words, 'https://g.example'))).toBe(true);
  });
  fuzz("a model's words hold no picture or tag, however they are cut", pieces, (all) => {
    expect(
      all
        .map(picturesAsLinks())
        .join('')
        .replace(/\\[\\<]/g, ' '),
    ).not.toMatch(/!\[|<[a-z]|[^\P{Cc}\n\t]/iu);
  });
});
