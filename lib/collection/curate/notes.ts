import type { Store } from '../store.ts';
import { transact } from '../write/transact.ts';
import type { Transaction } from '../write/transaction.ts';
import { type Actor, logAction } from './audit.ts';

// Text that operators keep with the collection, such as its house rules.

export function note({ redis, keys }: Store, label: string): Promise<string | null> {
  return redis.hget(keys.notes, label);
}

export function writeNote(tx: Transaction, label: string, text: string | null): void {
  if (text === null) tx.run('HDEL', tx.store.keys.notes, label);
  else tx.run('HSET', tx.store.keys.notes, label, text);
}

export function setNote(store: Store, label: string, text: string, actor: Actor): Promise<void> {
  return transact(store, async (tx) => {
    const before = await note(store, label);
    if (before === text) return;
    writeNote(tx, label, text);
    const changes = [{ subject: label, before: before ?? '', after: text }];
    logAction(tx, { actor, action: 'note', summary: `Rewrote ${label}`, changes }, [
      { type: 'note', label, text: before },
    ]);
  });
}
