import { UserError } from '../../base/errors.ts';
import { checkAuthorsChange } from '../curate/author-limits.ts';
import { applyHashtags } from '../hashtags.ts';
import type { Store } from '../store.ts';
import { placePrices } from './cards.ts';
import { commit } from './commit.ts';
import { acquireWriteLock } from './lock.ts';
import { Transaction } from './transaction.ts';
import { deriveWatches } from './watches.ts';

const MAX_ATTEMPTS = 3;

/** Runs `work` as the only writer and commits what it drafted. If it throws, nothing is written. */
export async function transact<Result>(
  store: Store,
  work: (tx: Transaction) => Promise<Result>,
): Promise<Result> {
  const { tx, result } = await store.writes(async () => {
    for (let attempt = 1; attempt <= MAX_ATTEMPTS; attempt++) {
      const lock = await acquireWriteLock(store);
      let committed = false;
      try {
        const tx = new Transaction(store);
        const result = await work(tx);
        await complete(tx);
        const operations = tx.operations();
        if (operations.length === 0) return { tx, result };
        committed = await commit(store, lock, operations);
        if (committed) return { tx, result };
      } finally {
        await lock.release(committed);
      }
      process.emitWarning(
        `A write was so slow that another took over (attempt ${attempt} of ${MAX_ATTEMPTS}).`,
      );
    }
    throw new UserError(
      `Nothing was changed: other writers took over ${MAX_ATTEMPTS} times while this one was stalled. Try again when the machine is less busy.`,
    );
  });
  for (const step of tx.afterCommit) await step();
  return result;
}

/** Adds what follows from the draft, and checks it. Here, so that it holds by whichever way a post comes in or back. */
async function complete(tx: Transaction): Promise<void> {
  const ids = tx.drafts().map(({ id }) => id);
  await applyHashtags(tx, ids);
  await deriveWatches(tx);
  await placePrices(tx);
  if (tx.store.author) await checkAuthorsChange(tx, tx.store.author);
}
