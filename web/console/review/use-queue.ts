import { useRef, useState } from 'react';
import type { Classification } from '../../../lib/collection/classification.ts';
import type { Mutations } from '../mutations.tsx';
import { GatewayError } from '../responses.ts';
import type { ReviewItem, Snapshot } from '../snapshot.ts';

export type Correction = Pick<Classification, 'kind'> & Partial<Classification>;

export interface Queue {
  items: ReviewItem[];
  /** Counts those that are not loaded yet, and those that are being saved. */
  left: number;
  saving: number;
  current: ReviewItem | undefined;
  select(id: string): void;
  move(by: 1 | -1): void;
  correct(correction: Correction): void;
  undo(): void;
}

/** What came of a key. `entry` is null if it changed nothing. */
type Decision = { entry: string | null; post_ids: string[] } | Error;

/** The next post comes at once. A corrected one counts until it is saved, and comes back if it is not. */
export function useQueue(review: Snapshot['review'], mutations: Mutations): Queue {
  const [sent, setSent] = useState<string[]>([]);
  const [chosen, select] = useState<string>();
  const decisions = useRef<Promise<Decision>[]>([]);
  const items = review.items.filter(({ post }) => !sent.includes(post.id));
  const current = items.find(({ post }) => post.id === chosen) ?? items[0];
  // Pinned, so that a post that arrives on top cannot slide under a key that is already falling.
  if (current && current.post.id !== chosen) select(current.post.id);

  function move(by: 1 | -1): void {
    if (current) select(items.at((items.indexOf(current) + by) % items.length)?.post.id);
  }

  async function correct(correction: Correction): Promise<void> {
    if (!current) return;
    const { id, author } = current.post;
    const failure = `Your decision on ${id} by @${author.handle} could not be saved.`;
    const path = `/api/v1/posts/${encodeURIComponent(id)}/override`;
    const decision = mutations.run<Decision>(path, correction, failure);
    decisions.current.push(decision);
    if (mutations.stopped) return;
    move(1);
    setSent((ids) => [...ids, id]);
    await decision;
    setSent((ids) => ids.filter((other) => other !== id));
  }

  async function undo(): Promise<void> {
    const last = decisions.current.pop();
    if (!last)
      return mutations.tell('You have no decision to undo here. **Recent changes** can undo earlier ones.');
    const decision = await last;
    if (decision instanceof Error || !decision.entry)
      return mutations.tell(
        'That decision was not saved, so nothing was undone. Undo again for the one before it.',
      );
    const { entry } = decision;
    const undone = await mutations.run('/api/v1/undo', { entry }, 'Nothing was undone.');
    if (!(undone instanceof Error)) return select(decision.post_ids[0]);
    // After an outage, trying again must not reach the decision before this one.
    if (!(undone instanceof GatewayError && undone.code === 'refused')) decisions.current.push(last);
  }

  const saving = review.items.length - items.length;
  return { items, left: review.total, saving, current, select, move, correct, undo };
}
