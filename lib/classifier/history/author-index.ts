import { brandKey, type Classification, showsOneWatch } from '../../collection/classification.ts';
import type { Catalogue } from '../catalogue/catalogue.ts';
import { distinctiveWords, ParsedPost, type PostText } from '../mentions/parsed-post.ts';
import { filterMap } from '../text/memo.ts';
import {
  callNames,
  describeWatch,
  type EarlierPost,
  type History,
  initialsOf,
  isShortFor,
  type KnownWatch,
  type WatchDetails,
} from './history.ts';
import { keysGivenBy, keysTaughtBy } from './lessons.ts';

/** A post as the classifier reads it. */
export interface IndexedPost extends PostText {
  id: string;
  /** Milliseconds. */
  at: number;
  /** Differs whenever the post or its classification does. */
  contentHash?: string;
}

type Classified = Classification & { classified_at?: string; corrected?: boolean };

/** No look-up gives more than these, which is why a verdict's cost does not grow with the history. */
const MOST_WATCHES = 12;
const MOST_SIGHTINGS = 6;
const ALL = '';
const STEM = 3;

/** One author's watches, indexed by every way in which a later post may refer to them. */
export class AuthorIndex {
  /** The time of the newest post that was ever put here. */
  latestAt = Number.NEGATIVE_INFINITY;
  readonly #catalogue: Catalogue;
  readonly #posts = new Map<string, EarlierPost>();
  readonly #watches = new Map<string, KnownWatch>();
  /** By the id of each watch's first post. */
  readonly records = new Map<string, WatchDetails>();
  readonly #byBrand = new Lists<KnownWatch>();
  readonly #byWord = new Lists<KnownWatch>();
  readonly #byStem = new Lists<KnownWatch>();
  readonly #byTrait = new Lists<KnownWatch>();
  readonly #showing = new Lists<EarlierPost>();
  readonly #saying = new Lists<EarlierPost>();
  readonly #teaching = new Lists<EarlierPost>();

  constructor(catalogue: Catalogue) {
    this.#catalogue = catalogue;
  }

  get size(): number {
    return this.#posts.size;
  }

  contentHashOf(id: string): string | undefined {
    return this.#posts.get(id)?.contentHash;
  }

  /** Adds a post, at any point in time, or replaces what was known of it. */
  put(entry: IndexedPost, classification: Classified, parsed = new ParsedPost(this.#catalogue, entry)): void {
    const { id, at, contentHash } = entry;
    const { kind, references_post_id: first, classified_at: judgedAt, corrected } = classification;
    const record = this.records.get(id);
    const { brand, model } = record?.named ? record : classification;
    this.remove(id);
    const watchId = showsOneWatch(classification) ? (kind === 'follow-on' ? first : id) : null;
    this.latestAt = Math.max(this.latestAt, at);
    const earlier = { id, at, watchId, contentHash, isVoid: false };
    this.#posts.set(id, earlier);
    remember(this.#saying, distinctiveWords(parsed), earlier);
    if (!watchId) return;
    remember(this.#showing, [ALL, watchId], earlier);
    if (corrected) {
      const ownBrand = watchId === id ? brandKey(brand ?? '') : undefined;
      remember(this.#teaching, keysTaughtBy(parsed, ownBrand), earlier);
    }
    if (watchId !== id || !brand) return;
    const watch = describeWatch(this.#catalogue, { id, at, brand, model, judgedAt }, parsed, record);
    if (record) remember(this.#teaching, keysGivenBy(this.#catalogue, record), earlier);
    this.#watches.set(id, watch);
    for (const [lists, keys] of this.#placesOf(watch)) for (const key of new Set(keys)) lists.add(key, watch);
  }

  remove(id: string): void {
    const earlier = this.#posts.get(id);
    if (!earlier) return;
    earlier.isVoid = true;
    this.#posts.delete(id);
    const watch = this.#watches.get(id);
    if (!watch) return;
    this.#watches.delete(id);
    for (const [lists, keys] of this.#placesOf(watch))
      for (const key of new Set(keys)) lists.remove(key, watch);
  }

  /** What was in the index when this post was made. */
  before({ id, at }: Pick<IndexedPost, 'id' | 'at'>): History {
    const isEarlier = (other: { id: string; at: number }): boolean => other.at <= at && other.id !== id;
    const stands = (earlier: EarlierPost): boolean => !earlier.isVoid && isEarlier(earlier);
    const watch = (watchId: string | null | undefined): KnownWatch | undefined => {
      const known = watchId ? this.#watches.get(watchId) : undefined;
      return known && isEarlier(known) ? known : undefined;
    };
    const watches = (lists: Lists<KnownWatch>, key: string): KnownWatch[] => {
      const all = lists.get(key);
      if (!all) return [];
      const found: KnownWatch[] = [];
      for (let place = countUpTo(all, at) - 1; place >= 0 && found.length < MOST_WATCHES; place--)
        if (all[place]?.id !== id) found.push(all[place] as KnownWatch);
      return found;
    };
    const earlierPosts = (lists: Lists<EarlierPost>, key: string): EarlierPost[] =>
      lists.get(key)?.filter(stands).reverse() ?? [];
    const ofBrand = (brand: string, word = ''): KnownWatch[] =>
      watches(this.#byBrand, word ? `${brand} ${word}` : brand);
    return {
      watch: (postId) => watch(this.#posts.get(postId)?.watchId),
      ofBrand,
      called: (word) => watches(this.#byWord, word),
      shortenedTo: (word) =>
        watches(this.#byStem, word.slice(0, STEM)).filter((known) => isShortFor(word, known)),
      withTrait: (trait) => watches(this.#byTrait, trait),
      newest: () => watches(this.#byTrait, ALL),
      lastShown: () => filterMap(earlierPosts(this.#showing, ALL), ({ watchId }) => watch(watchId)),
      lastShownAt: (known) => this.#showing.get(known.id)?.findLast(stands)?.at ?? known.at,
      saying: (word) => earlierPosts(this.#saying, word),
      hasLessons: !this.#teaching.isEmpty,
      // A correction holds for earlier posts too, when they are judged again.
      taught: (key) =>
        filterMap(this.#teaching.get(key) ?? [], (known) =>
          known.isVoid || known.id === id ? undefined : watch(known.watchId),
        ).reverse(),
      isSold: ({ soldAt = at }) => soldAt < at,
      owns: ({ brand, line }) =>
        ofBrand(brand.key, line?.words.at(-1)).some(({ words }) =>
          (line?.words ?? []).every((word) => words.includes(word)),
        ),
    };
  }

  #placesOf(watch: KnownWatch): [lists: Lists<KnownWatch>, keys: string[]][] {
    const { brandKey: brand, words, code, traits } = watch;
    const names = callNames(watch);
    return [
      [this.#byBrand, [brand, ...(code ? [...words, code] : words).map((word) => `${brand} ${word}`)]],
      [this.#byWord, names],
      [this.#byStem, [...names, ...initialsOf(watch)].map((word) => word.slice(0, STEM))],
      [this.#byTrait, [ALL, ...traits]],
    ];
  }
}

/** Keeps the latest few under each key, and lets a void one go first. */
function remember(lists: Lists<EarlierPost>, keys: string[], earlier: EarlierPost): void {
  for (const key of keys) {
    const list = lists.add(key, earlier);
    if (list.length <= MOST_SIGHTINGS) continue;
    const spent = list.findIndex(({ isVoid }) => isVoid);
    if (spent > 0) list.splice(spent, 1);
    else list.shift();
  }
}

interface Timed {
  at: number;
}

/** Lists by key, each kept oldest first. */
export class Lists<Item extends Timed> {
  readonly #lists = new Map<string, Item[]>();

  get isEmpty(): boolean {
    return this.#lists.size === 0;
  }

  get(key: string): Item[] | undefined {
    return this.#lists.get(key);
  }

  /** Gives the list that now holds the item. */
  add(key: string, item: Item): Item[] {
    const list = this.#lists.get(key) ?? [];
    if (list.length === 0) this.#lists.set(key, list);
    const place = countUpTo(list, item.at);
    if (place === list.length) list.push(item);
    else list.splice(place, 0, item);
    return list;
  }

  remove(key: string, item: Item): void {
    const list = this.#lists.get(key) ?? [];
    list.splice(list.lastIndexOf(item, countUpTo(list, item.at) - 1), 1);
  }
}

function countUpTo(list: Timed[], at: number): number {
  if ((list.at(-1)?.at ?? at) <= at) return list.length;
  let [low, high] = [0, list.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if ((list[middle]?.at ?? 0) <= at) low = middle + 1;
    else high = middle;
  }
  return low;
}
