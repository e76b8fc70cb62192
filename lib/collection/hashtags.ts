import { findTag, foldTag } from '../base/hashtags.ts';
import type { Content, PostRecord } from './record.ts';
import type { Store } from './store.ts';
import type { Transaction } from './write/transaction.ts';

// The collection's list of hashtags, and what it means for a post.

/** `set` by a setting, and collected while one names it. An owner's `added` or `removed` wins over any setting. */
export const HASHTAG_STATES = ['set', 'added', 'removed'] as const;

export interface Hashtag {
  /** As it was first typed, without `#`. */
  name: string;
  state: (typeof HASHTAG_STATES)[number];
}

/** Every hashtag that the collection has had, oldest first. */
export async function hashtagList({ redis, keys }: Store): Promise<Hashtag[]> {
  return JSON.parse((await redis.get(keys.hashtags)) ?? '[]');
}

export function namesOf(list: Hashtag[], ...states: Hashtag['state'][]): string[] {
  return list.filter(({ state }) => states.includes(state)).map(({ name }) => name);
}

export interface Hashtags {
  /** New posts are taken from these. */
  collected: string[];
  /** The gallery has the posts of these: also of one that has left the setting. */
  shown: string[];
  removed: string[];
}

/** `set` is what the settings name. */
export async function hashtags(store: Store, set: string[]): Promise<Hashtags> {
  const list = await hashtagList(store);
  const removed = namesOf(list, 'removed');
  const withOthers = (tags: string[], others: string[]): string[] => [
    ...tags,
    ...others.filter((tag) => !findTag(tag, [...tags, ...removed])),
  ];
  const collected = withOthers(withOthers([], set), namesOf(list, 'added'));
  const kept = namesOf(list, 'set', 'added');
  // A setting that was meant for another collection is not in the list.
  const listed = collected.filter((tag) => list.length === 0 || findTag(tag, kept));
  return { collected, shown: withOthers(listed, kept), removed };
}

/** A post that is here already may carry a hashtag that is added later. */
function writtenIn({ text, facets = [] }: Content): string[] {
  const faceted = facets.flatMap(({ features }) => features.flatMap(({ tag }) => tag ?? []));
  const written = text.match(/(?<!\S)[#＃]\S*[^\s\p{P}]/gu) ?? [];
  return [...faceted.filter((tag) => typeof tag === 'string'), ...written].map(foldTag);
}

/** What the list derives of a post. With one hashtag, every post is of it, and nothing is stored. */
export function underHashtags(
  record: PostRecord,
  list: Hashtag[],
): Pick<PostRecord, 'shownUnder' | 'hidden'> {
  if (list.length < 2) return { shownUnder: record.shownUnder, hidden: record.hidden };
  const { 'hashtag-removed': since = Date.now(), ...hidden } = record.hidden;
  if (!record.content) return { shownUnder: undefined, hidden };
  const carried = [...(record.hashtags ?? []), ...writtenIn(record.content)];
  const own = list.filter(({ name }) => carried.includes(foldTag(name)));
  // Format 1 and rpj/watches recorded no hashtag, and knew only the first.
  if (own.length === 0 && !record.hashtags) own.push(...list.slice(0, 1));
  const kept = namesOf(own, 'set', 'added').map(foldTag);
  return {
    shownUnder: kept.length > 0 && namesOf(list, 'set', 'added').length > 1 ? kept : undefined,
    hidden: own.length > 0 && kept.length === 0 ? { ...hidden, 'hashtag-removed': since } : hidden,
  };
}

export async function applyHashtags(tx: Transaction, ids: string[]): Promise<void> {
  const list = ids.length > 0 ? await hashtagList(tx.store) : [];
  if (list.length > 1)
    for (const record of await tx.load(ids)) tx.update(record.id, underHashtags(record, list));
}
