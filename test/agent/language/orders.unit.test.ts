import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { parseOrder } from '../../../agent/language/parse-order.ts';
import { Calendar } from '../../../agent/language/periods.ts';
import { loadCatalogue } from '../../../lib/classifier/catalogue/load.ts';
import { watchNames } from '../../../lib/classifier/names.ts';

const context = { names: watchNames(loadCatalogue()), calendar: new Calendar('UTC') };
const parse = (message) => parseOrder(message, context) ?? null;
const tool = (name, args = {}) => ({ tool: name, args });

const CONTRACT = [
  ['mark 3mkv as event', tool('setOverride', { ids: ['3mkv'], kind: 'event' })],
  ['mark 3mkv as family', tool('setOverride', { ids: ['3mkv'], kind: 'family' })],
  ['mark 3mkv as other', tool('setOverride', { ids: ['3mkv'], kind: 'other' })],
  [
    'mark 3mkz as follow-on of 3mkx',
    tool('setOverride', { ids: ['3mkz'], kind: 'follow-on', references_post_id: '3mkx' }),
  ],
  ['clear override 3mkv', tool('clearOverride', { ids: ['3mkv'] })],
  ['undo', tool('undo')],
  ['use image 2 as hero for 3mjv', tool('setHero', { id: '3mjv', image: 2 })],
  ['show 3mkv', tool('showPost', { id: '3mkv' })],
  ['stats', tool('getStats')],
  ['review', tool('reviewQueue')],
  ['search pelagos', tool('findPosts', { query: 'pelagos' })],
  ['Search for the pelagos', tool('findPosts', { query: 'pelagos' })],
  ['status', tool('getStatus')],
  ['help', { word: 'help' }],
  ['check now', tool('checkNow')],
  ['rebuild canonical', tool('rebuildCanonical')],
  ['reclassify 3mkv', tool('classifyWatch', { ids: ['3mkv'], again: true })],
  ['remove 3mkv', tool('removePost', { ids: ['3mkv'] })],
  [
    'rename 3mkv to Omega Speedmaster',
    tool('updateWatch', { watch: '3mkv', name: expect.stringMatching(/^Omega Speedmaster$/i) }),
  ],
  ['merge 3mkv with 3mkx', tool('mergeWatches', { ids: ['3mkv', '3mkx'] })],
  ['move 3mkv to 3mkx', tool('movePosts', { posts: ['3mkv'], to: '3mkx' })],
  ['mark 3mkv as sold', tool('updateWatch', { watch: '3mkv', status: 'sold' })],
  ['use image 2 of 3mkv as cover', tool('updateWatch', { cover: { post: '3mkv', image: 2 } })],
  ['add 3mkv to 3mkx', tool('movePosts', { mode: 'family', to: '3mkv', posts: ['3mkx'] })],
  ['list watches', tool('findWatches')],
  ['approve', { word: 'approve' }],
  ['deny', { word: 'deny' }],
];

describe('the grammar', () => {
  test.each(CONTRACT)('understands "%s"', (phrase, command) => {
    expect(parse(phrase)).toEqual(command);
  });

  test.each([
    ['mark 3mkv as event 🙏🏽', tool('setOverride', { ids: ['3mkv'], kind: 'event' })],
    ['mark 3mkv as other, thanks! #WristCheck ⌚️', tool('setOverride', { ids: ['3mkv'], kind: 'other' })],
    ['search pelagos #SOTC', tool('findPosts', { query: 'pelagos #SOTC' })],
  ])('sets a sign-off aside, but not in a search: "%s"', (phrase, command) => {
    expect(parse(phrase)).toEqual(command);
  });

  test('forgives case, spacing, courtesy and punctuation in every phrase', () => {
    const dressed = fc.record({
      entry: fc.constantFrom(...CONTRACT),
      before: fc.constantFrom('', '  ', 'Please ', 'please, ', 'Hey, could you ', '@bot.example ', '/'),
      after: fc.constantFrom('', '.', '!', '?', '…', '...', ', please.', ' thanks!', '\n'),
      quote: fc.constantFrom('', '"', '`'),
      space: fc.constantFrom(' ', '   ', '\t', '\u00a0'),
      loud: fc.boolean(),
    });
    const property = fc.property(
      dressed,
      ({ entry: [phrase, command], before, after, quote, space, loud }) => {
        const words = phrase
          .split(' ')
          .map((word) => (loud && !/^3|pelagos/.test(word) ? word.toUpperCase() : word));
        expect(parse(`${before}${quote}${words.join(space)}${quote}${after}`)).toEqual(command);
      },
    );
    fc.assert(property, { seed: 1, numRuns: 2000 });
  });

  test.each([',', ':', ';', ' -', ' —'])('forgives a "%s" after any word of any phrase', (pause) => {
    for (const [phrase, command] of CONTRACT.filter(([phrase]) => !/^search|^rename/i.test(phrase))) {
      for (const { index } of phrase.matchAll(/ /g)) {
        const typed = phrase.slice(0, index) + pause + phrase.slice(index);
        expect(parse(typed), typed).toEqual(command);
      }
    }
  });

  test.each([
    ['status:', tool('getStatus')],
    ['search, pelagos', tool('findPosts', { query: 'pelagos' })],
    ['check-now', tool('checkNow')],
    ['rebuild-canonical', tool('rebuildCanonical')],
    ['clear an override for 3mkv', tool('clearOverride', { ids: ['3mkv'] })],
  ])('understands "%s" too', (phrase, command) => {
    expect(parse(phrase)).toEqual(command);
  });

  test.each([
    ['mark 3mkv ... as event', { ids: ['3mkv'], kind: 'event' }],
    ['mark 3mkv, 3mkw, as event', { ids: ['3mkv', '3mkw'], kind: 'event' }],
    ['Mark the post 3mkv… as an event.', { ids: ['3mkv'], kind: 'event' }],
    ['mark 3mkv, 3mkw and 3mkx as a family shot', { ids: ['3mkv', '3mkw', '3mkx'], kind: 'family' }],
    ['mark this one as other', { ids: ['this'], kind: 'other' }],
    ['mark 3mkv as "event"', { ids: ['3mkv'], kind: 'event' }],
    ['mark 3mkv event', { ids: ['3mkv'], kind: 'event' }],
    [
      'mark <https://bsky.app/profile/a.b/post/3mkv> as event',
      { ids: ['https://bsky.app/profile/a.b/post/3mkv'], kind: 'event' },
    ],
    [
      'mark 3mkz as a follow on to the post 3mkx',
      { ids: ['3mkz'], kind: 'follow-on', references_post_id: '3mkx' },
    ],
    [
      'mark 3mkx as unique-watch Brew Metric PVD Black',
      { ids: ['3mkx'], kind: 'unique-watch', brand: 'Brew', model: 'Metric PVD Black' },
    ],
    [
      'mark 3mkx as a unique watch: "Sinn 556 I".',
      { ids: ['3mkx'], kind: 'unique-watch', brand: 'Sinn', model: '556 I' },
    ],
    [
      'mark 3mkx as unique-watch A Lange 1',
      { ids: ['3mkx'], kind: 'unique-watch', brand: 'A. Lange & Söhne', model: '1' },
    ],
    ['mark 3mkx as unique-watch', { ids: ['3mkx'], kind: 'unique-watch' }],
  ])('reads the correction in %s', (phrase, args) => {
    expect(parse(phrase)).toEqual(tool('setOverride', args));
  });

  test.each([
    ['add rule: - one\n- two', tool('editMemory', { text: '- one\n- two' })],
    ['post to Bluesky: ⌚', tool('postToBluesky', { text: '⌚' })],
    [
      'set notes of 3mkv to Do not remove. Ever?',
      tool('updateWatch', { watch: '3mkv', notes: 'Do not remove. Ever?' }),
    ],
    ['rename 3mkv to Swatch Will Power', tool('updateWatch', { watch: '3mkv', name: 'Swatch Will Power' })],
  ])('takes what is dictated as it stands: %j', (phrase, command) => {
    expect(parse(phrase)).toEqual(command);
  });

  test('keeps the lines and punctuation of a house rule', () => {
    expect(parse('Add a rule: Straps are "other".\nSo are boxes!')).toEqual(
      tool('editMemory', { text: 'Straps are "other".\nSo are boxes!' }),
    );
  });

  test.each([
    "don't mark 3mkv as event",
    'do not approve',
    'post to Bluesky, please',
    'rename 3mkv to Seiko 5 if it is one',
    'no, remove 3mkv',
    'approve; no, wait',
    'approve?? no wait, not yet',
    'should I remove 3mkv',
    'mark 3mkv as event and remove 3mkx',
    'mark 3mkv as unique-watch Seiko 5 then remove 3mkx',
    'the post says "remove 3mkv"',
    '',
  ])('takes no order from "%s"', (phrase) => {
    expect(parse(phrase)).toBeNull();
  });

  test('never throws, whatever is typed', () => {
    const words = fc.constantFrom(
      'mark',
      'as',
      'and',
      ',',
      'the',
      'post',
      '"',
      'please',
      '…',
      '3m',
      'remove',
    );
    const typed = fc.oneof(
      fc.string({ unit: 'binary' }),
      fc.array(words, { maxLength: 400, size: 'max' }).map((all) => all.join(' ')),
    );
    fc.assert(
      fc.property(typed, (message) => parse(message) !== undefined),
      { seed: 2, numRuns: 500 },
    );
  });
});
