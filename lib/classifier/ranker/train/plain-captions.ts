import { pick, seeded } from '../../../base/random.ts';
import { readShipped } from '../../catalogue/load.ts';
import type { Labelled } from './replay.ts';

const AUTHORS = 100;
const POSTS_EACH = 7;
const SHARE_AGAIN = 0.4;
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
];
const FIRST = [
  ...EITHER,
  'My new *',
  'New: *',
  'New to me, a *',
  'Just arrived: *',
  'Bought a *',
  'New watch day! *',
];
const AGAIN = [...EITHER, '* again', 'Still the *', 'Back to my *'];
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
      const isShort = first && model && model.length > 5 && random() < SHARE_AGAIN_WITHOUT_BRAND;
      const called = isShort ? model : `${brand} ${model ?? ''}`.trim();
      const post: Labelled = {
        id: `${author}-${place}`,
        author,
        text: pick(random, first ? AGAIN : FIRST).replace('*', called) + pick(random, TAGS),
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
