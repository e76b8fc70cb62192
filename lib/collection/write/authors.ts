import type { CollectionKeys } from '../keys.ts';
import type { Author } from '../post.ts';
import { type KnownAuthor, readAuthors } from '../read/authors.ts';
import { authorDid } from '../record.ts';
import { type Operation, scanHash } from '../store.ts';
import type { Transaction } from './transaction.ts';

/** What Bluesky gives for an account whose handle does not resolve at the moment. */
const NO_HANDLE = 'handle.invalid';

/**
 * Notes the names that authors had at given times, and keeps each one's latest. Gives every author as they are
 * now, and the DIDs whose handle changed.
 */
export async function noteAuthors(
  tx: Transaction,
  sightings: KnownAuthor[],
): Promise<{ current: Map<string, Author>; renamed: string[] }> {
  const { keys } = tx.store;
  const stored = await readAuthors(
    tx.store,
    sightings.map(({ author }) => author.did),
  );
  const latest = new Map(stored);
  const owners = new Map<string, string>();

  for (const { author, asOf } of sightings.toSorted((a, b) => a.asOf - b.asOf)) {
    const { did, displayName } = author;
    const known = latest.get(did);
    const handle = author.handle === NO_HANDLE ? (known?.author.handle ?? did) : author.handle.toLowerCase();
    if (known && known.asOf > asOf) tx.run('HSETNX', keys.didsByHandle, handle, did);
    else if (known?.author.handle !== handle || known.author.displayName !== displayName || tx.importing) {
      latest.set(did, { author: { did, handle, displayName }, asOf });
      owners.set(handle, did);
    }
  }

  for (const [handle, did] of owners) tx.run('HSET', keys.didsByHandle, handle, did);
  const renamed: string[] = [];
  for (const [did, known] of latest) {
    const before = stored.get(did);
    if (known !== before) tx.run('HSET', keys.authors, did, JSON.stringify(known));
    if (!before || before.author.handle === known.author.handle) continue;
    renamed.push(did);
    tx.run('HSET', keys.didsByHandle, `${before.author.handle} ${did}`, did);
  }
  return { current: new Map([...latest].map(([did, { author }]) => [did, author])), renamed };
}

/** Erases the names of those who have no post left. A blocked author keeps theirs, to be unblocked by. */
export async function forgetAuthors(tx: Transaction, dids: string[]): Promise<void> {
  const { redis, keys } = tx.store;
  const erased = tx.drafts().filter(({ id, content }) => !content && tx.original(id)?.content);
  const gone = new Set<string>();
  for (const did of new Set(dids)) {
    const [kept, blocked] = await Promise.all([
      redis.zcard(keys.keptBy(did)),
      redis.sismember(keys.excluded('blocked'), did),
    ]);
    if (!blocked && kept === erased.filter((record) => authorDid(record) === did).length) gone.add(did);
  }
  if (gone.size === 0) return;
  for (const did of gone) tx.run('HDEL', keys.authors, did);
  for await (const rows of scanHash(tx.store, keys.didsByHandle)) {
    for (const [handle, did] of rows) if (gone.has(did)) tx.run('HDEL', keys.didsByHandle, handle);
  }
}

/** Gives an author who is not known the name that one of their posts has. */
export function authorOperations(keys: CollectionKeys, author: Author, asOf: number): Operation[] {
  return [
    ['HSETNX', keys.authors, author.did, JSON.stringify({ author, asOf } satisfies KnownAuthor)],
    ['HSETNX', keys.didsByHandle, author.handle, author.did],
  ];
}
