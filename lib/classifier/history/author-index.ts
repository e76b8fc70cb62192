import { type Classification, showsOneWatch } from '../../collection/classification.ts';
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
import { TimedLists } from './timed-lists.ts';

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
const MAX_WATCHES = 12;
const MAX_POSTS = 6;
/** The key under which a list has every item. */
const ALL = '';
const STEM_LENGTH = 3;

/** One author's watches, indexed by every way in which a later post may refer to them. */
export class AuthorIndex {
  /** The time of the newest post that was ever put here. */
  latestAt = Number.NEGATIVE_INFINITY;
  readonly #catalogue: Catalogue;
  readonly #posts = new Map<string, EarlierPost>();
  readonly #watches = new Map<string, KnownWatch>();
  /** By the id of each watch's first post. */
  readonly records = new Map<string, WatchDetails>();
  readonly #byBrand = new TimedLists<KnownWatch>();
  readonly #byWord = new TimedLists<KnownWatch>();
  readonly #byStem = new TimedLists<KnownWatch>();
  readonly #byTrait = new TimedLists<KnownWatch>();
  readonly #postsByWatch = new TimedLists<EarlierPost>();
  readonly #postsByWord = new TimedLists<EarlierPost>();
  readonly #postsByLesson = new TimedLists<EarlierPost>();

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
    const { kind, references_post_id: first, classified_at: classifiedAt, corrected } = classification;
    const record = this.records.get(id);
    const { brand, model } = record?.named ? record : classification;
    this.remove(id);
    const watchId = showsOneWatch(classification) ? (kind === 'follow-on' ? first : id) : null;
    this.latestAt = Math.max(this.latestAt, at);
    const earlier = { id, at, watchId, contentHash, isRemoved: false };
    this.#posts.set(id, earlier);
    remember(this.#postsByWord, distinctiveWords(parsed), earlier);
    if (!watchId) return;
    remember(this.#postsByWatch, [ALL, watchId], earlier);
    const watch =
      watchId === id && brand
        ? describeWatch(this.#catalogue, { id, at, brand, model, classifiedAt }, parsed, record)
        : undefined;
    if (corrected) remember(this.#postsByLesson, keysTaughtBy(parsed, watch), earlier);
    if (!watch) return;
    if (record) remember(this.#postsByLesson, keysGivenBy(this.#catalogue, record), earlier);
    this.#watches.set(id, watch);
    for (const [lists, keys] of this.#keysOf(watch)) for (const key of new Set(keys)) lists.add(key, watch);
  }

  remove(id: string): void {
    const earlier = this.#posts.get(id);
    if (!earlier) return;
    earlier.isRemoved = true;
    this.#posts.delete(id);
    const watch = this.#watches.get(id);
    if (!watch) return;
    this.#watches.delete(id);
    for (const [lists, keys] of this.#keysOf(watch))
      for (const key of new Set(keys)) lists.remove(key, watch);
  }

  /** What was in the index when this post was made. */
  before(post: Pick<IndexedPost, 'id' | 'at'>): History {
    const { id, at } = post;
    const isEarlier = (other: { id: string; at: number }): boolean => other.at <= at && other.id !== id;
    const stands = (earlier: EarlierPost): boolean => !earlier.isRemoved && isEarlier(earlier);
    const watch = (watchId: string | null | undefined): KnownWatch | undefined => {
      const known = watchId ? this.#watches.get(watchId) : undefined;
      return known && isEarlier(known) ? known : undefined;
    };
    const watches = (lists: TimedLists<KnownWatch>, key: string): KnownWatch[] =>
      lists.latest(key, post, MAX_WATCHES);
    const earlierPosts = (lists: TimedLists<EarlierPost>, key: string): EarlierPost[] =>
      lists.get(key)?.filter(stands).reverse() ?? [];
    const ofBrand = (brand: string, word = ''): KnownWatch[] =>
      watches(this.#byBrand, word ? `${brand} ${word}` : brand);
    return {
      watch: (postId) => watch(this.#posts.get(postId)?.watchId),
      ofBrand,
      called: (word) => watches(this.#byWord, word),
      shortenedTo: (word) =>
        watches(this.#byStem, word.slice(0, STEM_LENGTH)).filter((known) => isShortFor(word, known)),
      withTrait: (trait) => watches(this.#byTrait, trait),
      newest: () => watches(this.#byTrait, ALL),
      lastShown: () => filterMap(earlierPosts(this.#postsByWatch, ALL), ({ watchId }) => watch(watchId)),
      lastShownAt: (known) => this.#postsByWatch.get(known.id)?.findLast(stands)?.at ?? known.at,
      postsUsing: (word) => earlierPosts(this.#postsByWord, word),
      hasLessons: !this.#postsByLesson.isEmpty,
      // A correction holds for earlier posts too, when they are classified again.
      taught: (key) =>
        filterMap(this.#postsByLesson.get(key) ?? [], (known) =>
          known.isRemoved || known.id === id ? undefined : watch(known.watchId),
        ).reverse(),
      isSold: ({ soldAt = at }) => soldAt < at,
      owns: ({ brand, line }) =>
        ofBrand(brand.key, line?.words.at(-1)).some(({ words }) =>
          (line?.words ?? []).every((word) => words.includes(word)),
        ),
    };
  }

  #keysOf(watch: KnownWatch): [lists: TimedLists<KnownWatch>, keys: string[]][] {
    const { brandKey: brand, words, code, traits } = watch;
    const names = callNames(watch);
    return [
      [this.#byBrand, [brand, ...(code ? [...words, code] : words).map((word) => `${brand} ${word}`)]],
      [this.#byWord, names],
      [this.#byStem, [...names, ...initialsOf(watch)].map((word) => word.slice(0, STEM_LENGTH))],
      [this.#byTrait, [ALL, ...traits]],
    ];
  }
}

/** Keeps the latest few under each key, and drops a removed post first. */
function remember(lists: TimedLists<EarlierPost>, keys: string[], earlier: EarlierPost): void {
  for (const key of keys) {
    const list = lists.add(key, earlier);
    if (list.length <= MAX_POSTS) continue;
    const removed = list.findIndex(({ isRemoved }) => isRemoved);
    if (removed > 0) list.splice(removed, 1);
    else list.shift();
  }
}
