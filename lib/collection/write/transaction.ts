import { isDeepStrictEqual } from 'node:util';
import { linkOf } from '../claims.ts';
import { mirrorOperations } from '../legacy/mirror.ts';
import { isShown, type PostRecord, possibleIdsOf } from '../record.ts';
import { type Operation, readFields, type Store, spread } from '../store.ts';
import { indexOperations, type Revision } from './indexes.ts';

/** A draft of changed records. Committing it writes them, and all that is derived from them, in one step. */
export class Transaction {
  readonly store: Store;
  /** The rpj/watches lists are being read, so they hold these posts already. */
  importing = false;
  /** Posts whose meta may be out of date, and posts that one of those has stopped following. */
  readonly unsettled = { changed: new Set<string>(), left: new Set<string>() };
  /** The rest of a change that is too large for one commit. It runs once the lock is free. */
  readonly afterCommit: (() => Promise<void>)[] = [];
  readonly #stored = new Map<string, PostRecord | undefined>();
  readonly #drafts = new Map<string, PostRecord>();
  readonly #operations: Operation[] = [];

  constructor(store: Store) {
    this.store = store;
  }

  /** Makes records available to `get`, and gives those that exist. */
  async load(ids: string[]): Promise<PostRecord[]> {
    const distinct = [...new Set(ids)];
    const missing = distinct.filter((id) => !this.#stored.has(id));
    const rows = await readFields(this.store, this.store.keys.records, missing);
    for (const id of missing) {
      const row = rows.get(id);
      this.#stored.set(id, row === undefined ? undefined : JSON.parse(row));
    }
    return distinct.flatMap((id) => this.get(id) ?? []);
  }

  get(id: string): PostRecord | undefined {
    return this.#drafts.get(id) ?? this.#stored.get(id);
  }

  /** The record as it was when the transaction began. */
  original(id: string): PostRecord | undefined {
    return this.#stored.get(id);
  }

  /** The id that the post has, or will get. Its possible ids must be loaded. */
  idFor(uri: string): string {
    const ids = possibleIdsOf(uri);
    const id = ids.find((each) => this.get(each)?.uri === uri) ?? ids.find((each) => !this.get(each));
    if (id === undefined) throw new Error(`${uri} is not the AT URI of a post`);
    return id;
  }

  put(record: PostRecord): void {
    const before = this.get(record.id);
    this.#drafts.set(record.id, record);
    const claimChanged = before?.verdict !== record.verdict || before?.override !== record.override;
    if (before && !claimChanged && isShown(before) === isShown(record)) return;
    this.unsettled.changed.add(record.id);
    const link = linkOf(before);
    if (link) this.unsettled.left.add(link);
  }

  /** Changes some fields of a loaded record. Says whether they differed. */
  update(id: string, fields: Partial<PostRecord>): boolean {
    const record = this.get(id);
    if (!record) return false;
    const differing = Object.entries(fields).filter(
      ([name, value]) => !isDeepStrictEqual(record[name as keyof PostRecord], value),
    );
    if (differing.length > 0) this.put({ ...record, ...Object.fromEntries(differing) });
    return differing.length > 0;
  }

  drafts(): PostRecord[] {
    return [...this.#drafts.values()];
  }

  /** Adds a command to the commit. It runs after the records and indexes are written. */
  run(...operation: Operation): void {
    this.#operations.push(operation);
  }

  runAll(operations: Operation[]): void {
    for (const operation of operations) this.#operations.push(operation);
  }

  operations(): Operation[] {
    const { keys } = this.store;
    const revisions: Revision[] = this.drafts().map((after) => ({ before: this.original(after.id), after }));
    if (revisions.length === 0) return this.#operations;
    const rows = revisions.flatMap(({ after: { uri, ...rest } }) => [
      rest.id,
      JSON.stringify({ uri, ...rest }),
    ]);
    return [
      spread('HSET', keys.records, rows),
      spread('RPUSHX', keys.writtenDuringReindex, [...this.#drafts.keys()]),
      indexOperations(keys, revisions),
      mirrorOperations(keys, revisions, this.importing),
      this.#operations,
    ].flat();
  }
}
