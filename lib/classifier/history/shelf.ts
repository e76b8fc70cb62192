import {
  brandKey,
  type Classification,
  REVIEW_BELOW,
  showsOneWatch,
} from '../../collection/classification.ts';
import type { Catalogue } from '../catalogue/catalogue.ts';
import { memorableWords } from '../reading/memorable.ts';
import { nicknamesIn } from '../reading/nicknames.ts';
import { Passage, type PostText } from '../reading/passage.ts';
import { gather } from '../text/gather.ts';
import { countUpTo, Lists } from './lists.ts';
import type { Past, Sighting } from './past.ts';
import { callNames, describeWatch, initialsOf, isShortFor, type Watch } from './watch.ts';

/** A post as the classifier reads it. */
export interface Entry extends PostText {
  id: string;
  /** Milliseconds. */
  at: number;
  /** Differs whenever the post or its classification does. */
  edition?: string;
}

type Judged = Classification & { confidence: number; classified_at?: string; corrected?: boolean };

/** No look-up gives more than these, which is why a verdict's cost does not grow with the history. */
const MOST_WATCHES = 12;
const MOST_SIGHTINGS = 6;
const ALL = '';
const STEM = 3;

/** One author's watches, indexed by every way in which a later post may refer to them. */
export class Shelf {
  /** The time of the newest post that was ever put here. */
  latestAt = Number.NEGATIVE_INFINITY;
  readonly #catalogue: Catalogue;
  readonly #posts = new Map<string, Sighting>();
  readonly #watches = new Map<string, Watch>();
  readonly #byBrand = new Lists<Watch>();
  readonly #byWord = new Lists<Watch>();
  readonly #byStem = new Lists<Watch>();
  readonly #byTrait = new Lists<Watch>();
  readonly #showing = new Lists<Sighting>();
  readonly #saying = new Lists<Sighting>();
  readonly #teaching = new Lists<Sighting>();

  constructor(catalogue: Catalogue) {
    this.#catalogue = catalogue;
  }

  get size(): number {
    return this.#posts.size;
  }

  editionOf(id: string): string | undefined {
    return this.#posts.get(id)?.edition;
  }

  /** Adds a post, at any point in time, or replaces what was known of it. */
  put(entry: Entry, classification: Judged, passage = new Passage(this.#catalogue, entry)): void {
    const { id, at, edition } = entry;
    const { kind, brand, model, references_post_id: first, classified_at: judgedAt } = classification;
    const { confidence, corrected = false } = classification;
    this.remove(id);
    const watchId = showsOneWatch(classification) ? (kind === 'follow-on' ? first : id) : null;
    this.latestAt = Math.max(this.latestAt, at);
    const sighting = { id, at, watchId, corrected, edition, isVoid: false };
    this.#posts.set(id, sighting);
    remember(this.#saying, memorableWords(passage), sighting);
    if (!watchId) return;
    remember(this.#showing, [ALL, watchId], sighting);
    if (corrected) {
      const ownBrand = watchId === id ? brandKey(brand ?? '') : undefined;
      remember(this.#teaching, nicknamesIn(passage, ownBrand), sighting);
    }
    if (watchId !== id || !brand) return;
    const isDoubtful = confidence < REVIEW_BELOW;
    const watch = describeWatch(this.#catalogue, { id, at, brand, model, judgedAt, isDoubtful }, passage);
    this.#watches.set(id, watch);
    for (const [lists, keys] of this.#placesOf(watch)) for (const key of new Set(keys)) lists.add(key, watch);
  }

  remove(id: string): void {
    const sighting = this.#posts.get(id);
    if (!sighting) return;
    sighting.isVoid = true;
    this.#posts.delete(id);
    const watch = this.#watches.get(id);
    if (!watch) return;
    this.#watches.delete(id);
    for (const [lists, keys] of this.#placesOf(watch))
      for (const key of new Set(keys)) lists.remove(key, watch);
  }

  /** What was on the shelf when this post was made. */
  before({ id, at }: Pick<Entry, 'id' | 'at'>): Past {
    const isEarlier = (other: { id: string; at: number }): boolean => other.at <= at && other.id !== id;
    const stands = (sighting: Sighting): boolean => !sighting.isVoid && isEarlier(sighting);
    const watch = (watchId: string | null | undefined): Watch | undefined => {
      const known = watchId ? this.#watches.get(watchId) : undefined;
      return known && isEarlier(known) ? known : undefined;
    };
    const watches = (lists: Lists<Watch>, key: string): Watch[] => {
      const all = lists.get(key);
      if (!all) return [];
      const found: Watch[] = [];
      for (let place = countUpTo(all, at) - 1; place >= 0 && found.length < MOST_WATCHES; place--)
        if (all[place]?.id !== id) found.push(all[place] as Watch);
      return found;
    };
    const sightings = (lists: Lists<Sighting>, key: string): Sighting[] =>
      lists.get(key)?.filter(stands).reverse() ?? [];
    const ofBrand = (brand: string, word = ''): Watch[] =>
      watches(this.#byBrand, word ? `${brand} ${word}` : brand);
    return {
      watch: (postId) => watch(this.#posts.get(postId)?.watchId),
      ofBrand,
      called: (word) => watches(this.#byWord, word),
      shortenedTo: (word) =>
        watches(this.#byStem, word.slice(0, STEM)).filter((known) => isShortFor(word, known)),
      withTrait: (trait) => watches(this.#byTrait, trait),
      newest: () => watches(this.#byTrait, ALL),
      lastShown: () => gather(sightings(this.#showing, ALL), ({ watchId }) => watch(watchId)),
      lastShownAt: (known) => this.#showing.get(known.id)?.findLast(stands)?.at ?? known.at,
      saying: (word) => sightings(this.#saying, word),
      hasLessons: !this.#teaching.isEmpty,
      // A correction holds for earlier posts too, when they are judged again.
      taught: (name) =>
        watch(
          this.#teaching
            .get(name)
            ?.findLast((known) => !known.isVoid && known.id !== id && watch(known.watchId))?.watchId,
        ),
      owns: ({ brand, line }) =>
        ofBrand(brand.key, line?.words.at(-1)).some(({ words }) =>
          (line?.words ?? []).every((word) => words.includes(word)),
        ),
    };
  }

  #placesOf(watch: Watch): [lists: Lists<Watch>, keys: string[]][] {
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
function remember(lists: Lists<Sighting>, keys: string[], sighting: Sighting): void {
  for (const key of keys) {
    const list = lists.add(key, sighting);
    if (list.length <= MOST_SIGHTINGS) continue;
    const spent = list.findIndex(({ isVoid }) => isVoid);
    if (spent > 0) list.splice(spent, 1);
    else list.shift();
  }
}
