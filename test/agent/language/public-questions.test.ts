import { afterAll, beforeAll, expect, test } from 'vitest';
import { ask as askWithNoModel } from '../../../agent/language/ask.ts';
import { Wording } from '../../../agent/replies/wording.ts';
import { loadCatalogue } from '../../../lib/classifier/catalogue/load.ts';
import { watchNames } from '../../../lib/classifier/names.ts';
import { loadSettings } from '../../../lib/config/settings.ts';
import { shelfOf } from '../../support/operator.ts';
import { scratchFolder } from '../../support/product.ts';
import { startRedis } from '../../support/redis.ts';

const settings = loadSettings({ SITE_URL: 'https://g.example' }, scratchFolder());
const names = watchNames(loadCatalogue());
let redis, collection;

beforeAll(async () => {
  redis = await startRedis();
  const shelf = shelfOf(redis);
  collection = shelf.collection;
  let day = 0;
  const add = (id, by, fields) => shelf.add({ id, by, at: Date.UTC(2026, 2, ++day, 12), ...fields });
  const watch = (id, by, brand, model, text) => add(id, by, { kind: 'unique-watch', brand, model, text });
  const again = (id, by, first) => add(id, by, { kind: 'follow-on', references_post_id: first });
  await watch('skx', 'ann', 'Seiko', 'SKX007');
  await watch('alpinist', 'bob', 'Seiko', 'Alpinist', 'Cheaper than a Speedmaster or a Submariner');
  await watch('speedy', 'bob', 'Omega', 'Speedmaster');
  await watch('gs', 'ann', 'Grand Seiko', 'Snowflake');
  await watch('aquis', 'ann', 'Oris', 'Aquis');
  await watch('reverso', 'bob', 'Jaeger-LeCoultre', 'Reverso');
  await again('skx2', 'ann', 'skx');
  await again('speedy2', 'bob', 'speedy');
  await again('speedy3', 'bob', 'speedy');
  await add('fair', 'ann', { kind: 'event' });
});
afterAll(() => redis.stop());

async function ask(message, { subject, by = 'ann', classifier = 'catalogue' } = {}) {
  const wording = new Wording({ ...settings, classifier: { model: classifier } }, names);
  const caller = { id: by, role: 'public', name: by, did: `did:web:${by}.example` };
  const request = { caller, channel: 'bluesky', message, subject };
  const { reply } = await askWithNoModel(request, { settings, collection, wording, classifier: { names } });
  return reply.startsWith('I did not understand') ? null : reply;
}

const SKX =
  "ann.example's [Seiko SKX007](https://g.example/watch/skx) first appeared on 1 March 2026. It has 2 posts, the latest on 7 March 2026.";

test.each([
  [
    "The gallery has [2 Seiko watches](https://g.example/brand/Seiko):\n\n- ann.example's [Seiko SKX007](https://g.example/watch/skx)\n- bob.example's [Seiko Alpinist](https://g.example/watch/alpinist)",
    ['any Seikos?', 'which Seikos are there?', 'show me the Seikos'],
  ],
  [
    "The gallery has [2 Seiko watches](https://g.example/brand/Seiko): ann.example's [Seiko SKX007](https://g.example/watch/skx) and bob.example's [Seiko Alpinist](https://g.example/watch/alpinist).",
    [
      'how many Seikos?',
      'How many SEIKO watches are there',
      'hey! how many seiko’s do you have in the gallery?',
      'Number of Seikos please',
      'Love this. How many Seikos have been posted so far? Thanks!',
      'Can you tell me how many Seikos there are? #WristCheck',
      'seiko count',
      'just curious, how many seikos have you got in there mate',
      'How many Seikos are in the whole collection right now?',
      'I was wondering how many Seikos you have seen',
    ],
  ],
  [
    'You have [1 Seiko watch](https://g.example/ann.example/watches?brand=Seiko): the [Seiko SKX007](https://g.example/watch/skx).',
    ['how many Seikos do I have?', 'how many Seikos are in my collection'],
  ],
  [
    'You still own [1 Seiko watch](https://g.example/ann.example/watches?brand=Seiko): the [Seiko SKX007](https://g.example/watch/skx).',
    ['do I own a Seiko?'],
  ],
  [
    'bob.example has [1 Omega watch](https://g.example/bob.example/watches?brand=Omega): the [Omega Speedmaster](https://g.example/watch/speedy).',
    ['how many Omegas does @bob.example have?'],
  ],
  [
    "The gallery has [1 Grand Seiko watch](https://g.example/brand/Grand%20Seiko): ann.example's [Grand Seiko Snowflake](https://g.example/watch/gs).",
    ['how many Grand Seikos?'],
  ],
  [
    "The gallery has [1 Oris watch](https://g.example/brand/Oris): ann.example's [Oris Aquis](https://g.example/watch/aquis).",
    ['how many Oris?', 'how many Orises?'],
  ],
  [
    "The gallery has [1 Jaeger-LeCoultre watch](https://g.example/brand/Jaeger-LeCoultre): bob.example's [Jaeger-LeCoultre Reverso](https://g.example/watch/reverso).",
    ['how many JLCs?', 'how many Jaeger LeCoultre watches?'],
  ],
  [
    'The gallery has no [Rolex watches](https://g.example/watches) yet.',
    ['how many Rolexes?', 'got any rolex?'],
  ],
  [
    "The gallery has [1 such watch](https://g.example/watches): bob.example's [Omega Speedmaster](https://g.example/watch/speedy).",
    ['how many Speedmasters?', 'how many Speedies?'],
  ],
  [
    '[Seiko](https://g.example/brand/Seiko), 2 to 1.\n\n- [Seiko](https://g.example/brand/Seiko), 2 watches\n- [Omega](https://g.example/brand/Omega), 1 watch',
    ['are there more Seikos or Omegas?'],
  ],
  [
    'Your first watch is the [Seiko SKX007](https://g.example/watch/skx), first posted on 1 March 2026.',
    ['what was my first watch?'],
  ],
  [
    'The gallery has no [such watch](https://g.example/watches) yet.',
    ['how many Seiko Turtles?', 'how many Submariners?'],
  ],
  [
    'The gallery has [6 watches](https://g.example/watches) from 5 brands.',
    [
      'how many watches?',
      'How big is the collection?',
      'how many different watches in total',
      'how many watches at the moment, roughly?',
    ],
  ],
  ['The gallery has [10 posts](https://g.example/).', ['how many posts?']],
  ['The gallery has [3 Omega posts](https://g.example/brand/Omega).', ['how many Omega posts are there?']],
  [
    'The gallery has watches from [5 brands](https://g.example/watches): Seiko (2), Grand Seiko (1), Jaeger-LeCoultre (1), Omega (1) and Oris (1).',
    ['how many brands?', 'top brands'],
  ],
  [
    'The gallery has watches from [5 brands](https://g.example/watches), led by Seiko (2).',
    ['which brand is the most popular?'],
  ],
  [
    'Your most-posted watch of all time is the [Seiko SKX007](https://g.example/watch/skx), with 2 posts.',
    [
      'what is my most-posted watch?',
      'What’s my most posted watch',
      'which watch do I wear the most?',
      'which of my watches have I posted most often?',
      'my favourite watch?',
      'my most worn',
      'my most frequently posted piece, out of curiosity',
    ],
  ],
  [
    "The gallery's most-posted watch of all time is bob.example's [Omega Speedmaster](https://g.example/watch/speedy), with 3 posts.",
    ['what is the most-posted watch?', 'most popular watch', 'which watch appears the most?'],
  ],
  [
    "bob.example's most-posted watch of all time is the [Omega Speedmaster](https://g.example/watch/speedy), with 3 posts.",
    ["what is @bob.example's most-posted watch?"],
  ],
  [
    'Your newest watch is the [Oris Aquis](https://g.example/watch/aquis), first posted on 5 March 2026.',
    ['what is my latest watch?'],
  ],
  [SKX, ['when did the SKX007 first appear?', 'when did https://g.example/post/skx2 first appear?']],
  ['Which watch? Ask in a reply to its post, or give me its name.', ['when did this one first appear?']],
  [
    null,
    [
      'good morning',
      'how many rude words?',
      'what a lovely dial',
      'mark the most-posted watch as event',
      'search how many',
      'thanks!',
      'opt out',
      'what time is it?',
      'list the agents',
      'not bad, my favourite colour too',
    ],
  ],
])('%s', async (answer, wordings) => {
  const answers = await Promise.all(wordings.map(async (wording) => [wording, await ask(wording)]));
  expect(answers).toEqual(wordings.map((wording) => [wording, answer]));
});

test.each([
  'when did this one first appear?',
  'When was this first posted',
  'first seen?',
  'Love the Omega next to it. When did this one first appear?',
  'when did this Seiko first show up?',
  'have we seen this before?',
  'what watch is this?',
  "what's this?",
  'is this one new?',
])('under a follow-on, "%s" tells of its first post', async (wording) => {
  expect(await ask(wording, { subject: 'skx2', by: 'stranger' })).toBe(SKX);
});

test.each([
  ['how often have I worn my Seiko?', 'skx) was worn 2 times in all, last on 7 March 2026.'],
  ['Gorgeous! How many times has it been posted?', 'skx) was worn 2 times in all, last on 7 March 2026.'],
  ['how long has she had this beauty?', 'skx) first appeared on 1 March 2026.'],
  ['how many people post here?', '2 people'],
])('under a follow-on, "%s" is answered', async (wording, answer) => {
  expect(await ask(wording, { subject: 'skx2' })).toContain(answer);
});

test('a named watch wins over the post above', async () => {
  expect(await ask('when did the Speedmaster first appear?', { subject: 'skx2' })).toContain('/watch/speedy');
  expect(await ask('when did the Rolex first appear?', { subject: 'skx2' })).toContain('no [Rolex watches]');
});

test('it says so when the post is no watch or is not collected, or the asker has no posts', async () => {
  expect(await ask('what is this?', { subject: 'fair' })).toContain('is filed as an event');
  expect(await ask('what is this?', { subject: 'unknown' })).toBe('That post is not in the gallery.');
  expect(await ask('what is my most-posted watch?', { by: 'stranger' })).toBe(
    'The gallery has no posts of yours yet.',
  );
});

test('with the classifier off it only counts posts', async () => {
  expect(await ask('how many Seikos?', { classifier: 'off' })).toBeNull();
  expect(await ask('how many pictures?', { classifier: 'off' })).toContain('10 posts');
});
