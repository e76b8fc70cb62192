import type { WatchNames } from '../../lib/classifier/classifier.ts';
import { brandKey } from '../../lib/collection/classification.ts';
import type { Collection } from '../../lib/collection/collection.ts';
import { firstPostIdOf, type Post } from '../../lib/collection/post.ts';
import { MOST_RESULTS } from '../../lib/collection/read/search.ts';
import type { Question } from './question.ts';

/** The watches that a name such as "seikos" or "black bay" means. */
export interface Named {
  /** The words that the gallery's search finds them by. */
  query: string;
  /** The ids of their first posts, the most posted first. */
  watches: { id: string; posts: number }[];
  /** False when only the words of their posts match. */
  byTitle: boolean;
  /** There may be more posts than were read. */
  partial: boolean;
}

const MOST_NAMES = 3;

/** The brands and models among a question's spare words, without the small talk. Empty when there is none. */
export async function namesAmong(
  collection: Collection,
  names: WatchNames,
  { sentence, phrases, naming }: Question,
): Promise<string[]> {
  if (phrases.length === 0) return [];
  const catalogued = names.namedIn(sentence).map(({ brand, line }) => (line ? `${brand} ${line}` : brand));
  // The gallery's own names can be more exact than the catalogue's, or unknown to it.
  const titled: string[] = [];
  for (const phrase of phrases) {
    const { watches, byTitle } = await watchesNamed(collection, names, phrase, undefined);
    if (watches.length > 0 && (byTitle || phrase === naming)) titled.push(phrase);
  }
  const found = titled.length >= catalogued.length ? titled : catalogued;
  return [...new Set(found)].slice(0, MOST_NAMES);
}

/** The brand that `name` is, in the gallery's spelling or else the catalogue's. */
export async function brandNamed(
  collection: Collection,
  names: WatchNames,
  name: string,
): Promise<string | null> {
  const { byBrand } = await collection.stats();
  const known = names.namedIn(name)[0]?.brand;
  for (const form of singularForms(name)) {
    // "Speedmaster" has a brand, and is not one.
    const parts = names.split(form);
    const spelled = brandKey(parts.model === null ? parts.brand : form);
    const shown = byBrand.find(({ brand }) => [brandKey(form), spelled].includes(brandKey(brand)));
    if (shown) return shown.brand;
    if (known && brandKey(known) === spelled) return known;
  }
  return null;
}

export async function watchesNamed(
  collection: Collection,
  names: WatchNames,
  name: string,
  did: string | undefined,
): Promise<Named> {
  const brand = await brandNamed(collection, names, name);
  const isModel = !brand && names.namedIn(name).some(({ line }) => line);
  const range = { offset: 0, limit: MOST_RESULTS };
  for (const query of brand ? [brand] : singularForms(name)) {
    const { items, total } = await (brand
      ? collection.page({ did, brand }, range)
      : collection.search(query, range, did));
    // A post that only speaks of a Speedmaster does not show one. Colours and styles are only in the text.
    const exact = items.filter((post) => isCalled(post, query));
    const watches = countByWatch(exact.length > 0 || isModel ? exact : items);
    if (watches.length > 0)
      return { query, watches, byTitle: exact.length > 0, partial: total >= MOST_RESULTS };
  }
  return { query: name, watches: [], byTitle: false, partial: false };
}

function isCalled({ meta }: Post, query: string): boolean {
  const title = brandKey(`${meta?.brand} ${meta?.model}`);
  return query.split(' ').every((word) => title.includes(brandKey(word)));
}

function countByWatch(posts: Post[]): Named['watches'] {
  const counts = new Map<string, number>();
  for (const id of posts.map(firstPostIdOf)) if (id) counts.set(id, (counts.get(id) ?? 0) + 1);
  return [...counts].map(([id, count]) => ({ id, posts: count })).sort((a, b) => b.posts - a.posts);
}

/** "Oris" and "Nomos" are singular already, so the name as written comes first. */
function singularForms(name: string): string[] {
  return [
    ...new Set([name, name.replace(/s$/, ''), name.replace(/es$/, ''), name.replace(/ies$/, 'y')]),
  ].filter(Boolean);
}
