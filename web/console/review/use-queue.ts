import { useEffect, useState } from 'react';
import { type Mutation, useMutations } from '../mutations.tsx';
import { REVIEW_STEP, type ReviewItem, type Snapshot } from '../snapshot.ts';

export interface Queue {
  items: ReviewItem[];
  /** Counts those that are not loaded yet, and those that are being saved. */
  left: number;
  saving: number;
  current: ReviewItem | undefined;
  select(id: string | undefined): void;
  move(by: 1 | -1): void;
  decide(mutation: Mutation): void;
}

/** The next post comes at once. A corrected one counts until it is saved, and comes back if it is not. */
export function useQueue(review: Snapshot['review'], reach: (count: number) => void): Queue {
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

  async function decide(mutation: Mutation): Promise<void> {
    if (!current) return;
    const { id, author } = current.post;
    const saved = mutations.decide(
      mutation,
      `Your decision on ${id} by @${author.handle} could not be saved.`,
    );
    if (mutations.stopped) return;
    move(1);
    setSent((ids) => [...ids, id]);
    await saved;
    setSent((ids) => ids.filter((other) => other !== id));
  }

  const saving = review.items.length - items.length;
  return { items, left: review.total, saving, current, select, move, decide };
}
