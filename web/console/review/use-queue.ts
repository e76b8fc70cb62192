import { useEffect, useState } from 'react';
import type { Page } from '../../../lib/collection/collection.ts';
import type { Post } from '../../../lib/collection/post.ts';
import { type Mutation, useMutations } from '../mutations.tsx';
import { REVIEW_STEP } from '../snapshot.ts';

export interface Queue<Item = { post: Post }> {
  items: Item[];
  /** Counts those that are not loaded yet, and those that are being saved. */
  left: number;
  saving: number;
  current: Item | undefined;
  select(id: string | undefined): void;
  move(by: 1 | -1): void;
  /** A decision on the author settles their other posts too. */
  decide(mutation: Mutation, on?: 'author'): void;
}

/** The next post comes at once. A corrected one counts until it is saved, and comes back if it is not. */
export function useQueue<Item extends { post: Post }>(
  review: Page<Item>,
  reach: (count: number) => void,
): Queue<Item> {
  const mutations = useMutations();
  const [sent, setSent] = useState<string[]>([]);
  const [chosen, select] = useState<string>();
  const items = review.items.filter(({ post }) => !sent.includes(post.id));
  const current = items.find(({ post }) => post.id === chosen) ?? items[0];
  // Pinned, so that a post that arrives on top cannot slide under a key that is already falling.
  if (current && current.post.id !== chosen) select(current.post.id);

  const hasMore = review.items.length < review.total;
  const wanted = (current ? review.items.indexOf(current) : 0) + REVIEW_STEP / 2;
  useEffect(() => {
    if (hasMore) reach(wanted);
  });

  function move(by: 1 | -1): void {
    const next = current ? items.indexOf(current) + by : 0;
    // The end of what is loaded is not the end of the queue.
    if (next < items.length || !hasMore) select(items.at(next % items.length)?.post.id);
  }

  async function decide(mutation: Mutation, on?: 'author'): Promise<void> {
    if (!current) return;
    const { id, author } = current.post;
    const saved = mutations.decide(
      mutation,
      `Your decision on ${id} by @${author.handle} could not be saved.`,
    );
    if (mutations.stopped) return;
    const settled = items.flatMap(({ post }) =>
      post.id === id || (on && post.author.did === author.did) ? post.id : [],
    );
    select(items.slice(items.indexOf(current)).find(({ post }) => !settled.includes(post.id))?.post.id);
    setSent((ids) => [...ids, ...settled]);
    await saved;
    setSent((ids) => ids.filter((other) => !settled.includes(other)));
  }

  const saving = review.items.length - items.length;
  return { items, left: review.total, saving, current, select, move, decide };
}
