import { claimOf, lastWatchId } from '../claims.ts';
import { CARD_FIELDS, type CardField, showsOneWatch } from '../classification.ts';
import { cardFieldsOf, parseOverride } from '../override.ts';
import { readPrices } from '../price.ts';
import type { PostRecord } from '../record.ts';
import type { Transaction } from './transaction.ts';

// rpj/watches keeps card fields and prices by post. Here they are the watch's, and outlive any one post.

/** Null for a field that a row clears. A verdict has some if they came in a row of `watch-meta` alone. */
function saidOn(post: PostRecord | undefined): Partial<Record<CardField, string | null>> {
  if (!showsOneWatch(claimOf(post))) return {};
  return { ...cardFieldsOf(post?.verdict), ...cardFieldsOf(parseOverride(post?.override)) };
}

/** Gives a post's watch the card fields that have changed on the post. */
export async function takeCardFields(
  tx: Transaction,
  post: PostRecord,
  was: PostRecord | undefined,
): Promise<void> {
  const [before, after] = [saidOn(was), saidOn(post)];
  const changed = CARD_FIELDS.filter((field) => before[field] !== after[field]);
  const watch = changed.length > 0 && showsOneWatch(claimOf(post)) && (await tx.watchNow(lastWatchId(post)));
  if (!watch) return;
  // A post that only joins a watch does not overrule it.
  const overrules = showsOneWatch(claimOf(was)) || watch.madeFor === post.id;
  for (const field of changed) {
    const applies =
      after[field] === undefined
        ? watch[field] === before[field]?.trim()
        : overrules || watch[field] === undefined;
    if (applies) tx.watches.update(watch.id, { [field]: after[field]?.trim() || undefined });
  }
}

/** Keeps each price under its watch's first post, and only while the watch has the address that it came from. */
export async function placePrices(tx: Transaction): Promise<void> {
  const moved = tx.watches
    .revisions()
    .filter(
      ({ before, after }) =>
        before?.product_url !== after.product_url ||
        (after.product_url && before?.shown?.firstPostId !== after.shown?.firstPostId),
    );
  if (moved.length === 0) return;
  const key = tx.store.keys.legacy.prices;
  const placesOf = ({ before, after }: (typeof moved)[0]): string[] => [
    after.madeFor,
    before?.shown?.firstPostId ?? after.madeFor,
  ];
  // rpj/watches stores a price under any post that has an address.
  const carriers = tx.drafts().flatMap(({ id, meta }) => (meta?.product_url ? id : []));
  const prices = await readPrices(tx.store, [...moved.flatMap(placesOf), ...carriers]);
  for (const revision of moved) {
    const { before, after } = revision;
    // A watch that is only hidden may come back.
    if (!after.shown && !after.merged && after.product_url) continue;
    for (const id of placesOf(revision))
      if (prices.has(id) && prices.get(id)?.productUrl === before?.product_url) tx.run('HDEL', key, id);
  }
  const byAddress = new Map([...prices.values()].map((price) => [price.productUrl, price]));
  for (const { after } of moved) {
    const price = byAddress.get(after.product_url ?? '');
    if (price && after.shown) tx.run('HSET', key, after.shown.firstPostId, JSON.stringify(price));
  }
}
