import { capitalise } from '../../../base/capitalise.ts';
import { pick, seeded, shuffled } from '../../../base/random.ts';
import { readShipped } from '../../catalogue/load.ts';
import { English } from '../../text/speller.ts';
import type { Labelled } from './examples.ts';

const AUTHORS = 120;
const POSTS_EACH = 7;
const SHARE_AGAIN = 0.55;
const SHARE_WITHOUT_MODEL = 0.2;
const SHARE_AGAIN_WITHOUT_BRAND = 0.5;

const EITHER = [
  '*',
  'My *',
  '* today',
  'Wearing the *',
  'On the wrist: *',
  '* at work',
  'Sunday, *',
  'Love this *',
  'Coffee and my *',
  '* out in the cold. Only 4 degrees.',
  '* on the 7:42 train',
  'Heute die * am Arm',
  'Ma * au poignet',
  'Hoy toca el * en la oficina',
  'Oggi il mio * al polso',
  'Hoje com o meu *',
  '今日は*',
];
const FIRST = [
  ...EITHER,
  'My new *',
  'New: *',
  'New to me, a *',
  'Just arrived: *',
  'Bought a *',
  'New watch day! *',
  'Looked at the @ all year, and in the end bought a *',
  'The @ was nice, but I picked up this *',
];
const AGAIN = [
  ...EITHER,
  '* again',
  'Still the *',
  'Back to my *',
  '* at 1400 m',
  '*, 40mm is just right',
  '* back on steel',
  '* and the automatic coffee machine',
  '* in seat 214',
];
/** What people and their apps write when they say nothing of the watch itself. */
const ALTS = [
  '',
  '',
  '',
  'A watch',
  'A wristwatch',
  'Photo',
  'Image 1',
  'IMG_2041',
  'Close-up',
  'My arm',
  'A dial',
  'A watch on a wrist, with trees and a lake behind',
  'A wristwatch on a wooden table, beside a cup and a book',
];
const TAGS = ['', '', '', ' #wotd', ' #WristLog', ' #tuesday', ' #vintage', ' #goodmorning', ' #edc'];

/**
 * Captions that only name a watch. The written posts are mostly hard cases, and weights that are fitted on those
 * alone distrust the easy ones, which are the commonest in a real feed.
 */
export function plainCaptions(): Labelled[] {
  const random = seeded(1);
  const brands = readShipped().brands.filter(({ lines }) => lines.length > 5);
  return Array.from({ length: AUTHORS }, (_, number) => {
    const author = `plain-${number}`;
    const firsts = new Map<string, Labelled>();
    return Array.from({ length: POSTS_EACH }, (_, place): Labelled => {
      const name = firsts.size > 0 && random() < SHARE_AGAIN ? pick(random, [...firsts.keys()]) : undefined;
      const { name: brand, lines } = brands.find((each) => each.name === name) ?? pick(random, brands);
      const first = firsts.get(brand);
      const model = first ? first.model : random() < SHARE_WITHOUT_MODEL ? null : pick(random, lines).name;
      const isShort = first && model && model.length > 4 && random() < SHARE_AGAIN_WITHOUT_BRAND;
      const called = isShort ? model : `${brand} ${model ?? ''}`.trim();
      const post: Labelled = {
        id: `${author}-${place}`,
        set: 'plain captions',
        author,
        writer: author,
        text:
          pick(random, first ? AGAIN : FIRST)
            .replace('*', called)
            .replace('@', pick(random, ['Submariner', 'Speedmaster', 'Navitimer', 'Reverso', 'Aquaracer'])) +
          pick(random, TAGS),
        alt: pick(random, ALTS),
        kind: first ? 'follow-on' : 'unique-watch',
        brand,
        model,
        references_post_id: first?.id ?? null,
      };
      if (!first) firsts.set(brand, post);
      return post;
    });
  }).flat();
}

const SELLERS = 40;
const LISTINGS_EACH = 10;
const LISTINGS = [
  '*',
  '*',
  'For sale: *',
  '[WTS] *',
  'Just in: *',
  '*. DM for price',
  '*, $#',
  '* - £#',
  '*, full set, € #',
  'Available now: *, serviced',
];
const COLOURS = ['black', 'blue', 'silver', 'white', 'green'];

/** Sellers of a few lines, whose watches differ in a year, a size, a colour or a reference. */
export function listings(): Labelled[] {
  const random = seeded(2);
  const between = (low: number, high: number): number => low + Math.floor(random() * (high - low));
  const brands = readShipped().brands.filter(({ lines }) => lines.length > 12);
  const details = [
    () => `${between(1950, 2025)}`,
    () => `${between(33, 45)}mm`,
    () => `${pick(random, COLOURS)} dial`,
    () => pick(random, ['quartz', 'automatic', 'manual wind', 'ladies']),
    () => pick(random, ['steel', 'gold plated', 'two tone', 'titanium', '18k gold']),
    () => `ref. ${between(1000, 99_999)}`,
  ];
  return Array.from({ length: SELLERS }, (_, number) => {
    const author = `seller-${number}`;
    const { name: brand, lines } = pick(random, brands);
    const stock = shuffled(random, lines).slice(0, 4);
    const [form, posts] = [pick(random, LISTINGS), new Map<string, Labelled>()];
    for (let place = 0; place < LISTINGS_EACH; place++) {
      const model = pick(random, stock).name;
      const said = shuffled(random, details)
        .slice(0, between(2, 4))
        .map((detail) => detail());
      const name = [`${brand} ${model}`, ...said].join(', ');
      const text = form.replace('*', name).replace('#', `${between(5, 99)}0`);
      const post = { id: `${author}-${place}`, set: 'listings', author, writer: author, text, alt: '' };
      posts.set(name, { ...post, kind: 'unique-watch', brand, model, references_post_id: null });
    }
    return [...posts.values()];
  }).flat();
}

const INVENTED_BRANDS = 150;
const SYLLABLES = [
  'nor',
  'val',
  'ber',
  'tam',
  'kes',
  'lor',
  'dun',
  'mar',
  'vik',
  'sel',
  'ost',
  'ren',
  'hal',
  'cor',
];
const MODELS = [
  'Tidemark',
  'Harbour',
  'Scout',
  'Meridian',
  'Type 2',
  'Pioneer',
  'Field 38',
  'Mk II',
  'Deepline 300',
  'Classic',
  null,
];
/** Each says that the name is a watch's. */
const INTRODUCTIONS = [
  '*, my new watch',
  'New watch day: *',
  'My first automatic, a *',
  '* with a blue dial',
  'Just arrived: *. Lovely bezel',
  'Picked up this * from a microbrand',
  '[*] My first mechanical watch',
  'Vintage * wristwatch, 17 jewels',
  'My * diver on a NATO strap',
  '* chronograph, on the wrist at last',
  'Nobody has heard of this watch brand: *',
];
const SEQUELS = [
  'Day two',
  'Day 3 and still on my wrist',
  "Can't take it off",
  'Another angle',
  "It hasn't left my wrist",
];

/** Watches of brands that no catalogue has, some with a post that goes on from the first. */
export function inventedBrands(): Labelled[] {
  const random = seeded(3);
  const word = (): string => capitalise(shuffled(random, SYLLABLES).slice(0, 2).join(''));
  return Array.from({ length: INVENTED_BRANDS }, (_, number): Labelled[] => {
    const brand = pick(random, [word(), word(), word(), `${word()} & ${word()}`, `Maison ${word()}`]);
    const [author, model] = [`inventor-${Math.floor(number / 3)}`, pick(random, MODELS)];
    const post = { set: 'invented brands', author, writer: author, alt: '', brand, model };
    const text = pick(random, INTRODUCTIONS).replace('*', `${brand} ${model ?? ''}`.trim());
    const first: Labelled = {
      ...post,
      id: `invented-${number}`,
      text,
      kind: 'unique-watch',
      references_post_id: null,
    };
    if (random() > 0.25) return [first];
    return [
      first,
      {
        ...post,
        id: `${first.id}-again`,
        text: pick(random, SEQUELS),
        kind: 'follow-on',
        references_post_id: first.id,
      },
    ];
  }).flat();
}

const OWNERS = 120;
const PHRASES = [
  '* views',
  '* life',
  '* festival tonight',
  '* season',
  '* party with friends',
  'Summer *',
  'Local * closed',
  'The big * debate',
];

/** Owners of a line such as the Club or the Khaki Field, who use a word of its name in its everyday sense. */
export function everydayWords(): Labelled[] {
  const english = new English();
  const random = seeded(4);
  const lines = readShipped().brands.flatMap(({ name: brand, lines }) =>
    lines.length > 12
      ? lines.flatMap(({ name: model }) =>
          model
            .toLowerCase()
            .split(' ')
            .flatMap((word) => (word.length > 2 && english.has(word) ? { brand, model, word } : [])),
        )
      : [],
  );
  return shuffled(random, lines)
    .slice(0, OWNERS)
    .flatMap(({ brand, model, word }, number): Labelled[] => {
      const author = `owner-${number}`;
      const post = { set: 'everyday words', author, writer: author, alt: '', references_post_id: null };
      const text = capitalise(pick(random, PHRASES).replace('*', word));
      return [
        { ...post, id: `${author}-0`, text: `${brand} ${model}`, kind: 'unique-watch', brand, model },
        { ...post, id: `${author}-1`, text, kind: 'other', brand: null, model: null, unidentified: true },
      ];
    });
}
