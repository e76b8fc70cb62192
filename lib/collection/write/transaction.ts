import { isDeepStrictEqual } from 'node:util';
import { mirrorOperations } from '../legacy/mirror.ts';
import { type PostRecord, possibleIdsOf } from '../record.ts';
import { type Operation, readFields, type Store, spread } from '../store.ts';
import type { WatchRecord } from '../watch.ts';
import { indexOperations, type Revision } from './indexes.ts';

/** The records of one hash that a transaction has read, and its drafts of them. */
class Drafts<Row extends { id: string }> {
  readonly store: Store;
  /** The records that changed since watches were last derived, as they were then. */
  readonly changed = new Map<string, Row | undefined>();
  readonly #key: string;
  readonly #stored = new Map<string, Row | undefined>();
  readonly #drafts = new Map<string, Row>();

  constructor(store: Store, key: string) {
    this.store = store;
    this.#key = key;
  }

  /** Makes records available to `get`, and gives those that exist. */
  async load(ids: string[]): Promise<Row[]> {
    const distinct = [...new Set(ids)];
    const missing = distinct.filter((id) => !this.#stored.has(id));
    const rows = await readFields(this.store, this.#key, missing);
    for (const id of missing) {
      const row = rows.get(id);
      this.#stored.set(id, row === undefined ? undefined : JSON.parse(row));
    }
    return distinct.flatMap((id) => this.get(id) ?? []);
  }

  async find(id: string | undefined): Promise<Row | undefined> {
    return id === undefined ? undefined : (await this.load([id]))[0];
  }

  get(id: string): Row | undefined {
    return this.#drafts.get(id) ?? this.#stored.get(id);
  }

  /** The record as it was when the transaction began. */
  original(id: string): Row | undefined {
    return this.#stored.get(id);
  }

  put(record: Row): void {
    if (!this.changed.has(record.id)) this.changed.set(record.id, this.get(record.id));
    this.#drafts.set(record.id, record);
  }

  /** Changes some fields of a loaded record. Says whether they differed. */
  update(id: string, fields: Partial<Row>): boolean {
    const record = this.get(id);
    if (!record) return false;
    const differing = Object.entries(fields).filter(
      ([name, value]) => !isDeepStrictEqual(record[name as keyof Row], value),
    );
    if (differing.length > 0) this.put({ ...record, ...Object.fromEntries(differing) });
    return differing.length > 0;
  }

  drafts(): Row[] {
    return [...this.#drafts.values()];
  }

  revisions(): Revision<Row>[] {
    return this.drafts().map((after) => ({ before: this.original(after.id), after }));
  }
}

/** A draft of changed posts and watches. Committing it writes them, and all that is derived from them, in one step. */
export class Transaction extends Drafts<PostRecord> {
  readonly watches: Drafts<WatchRecord>;
  /** The rpj/watches lists are being read, so they hold these posts already. */
  importing = false;
  /** The rest of a change that is too large for one commit. It runs once the lock is free. */
  readonly afterCommit: (() => Promise<void>)[] = [];
  readonly #operations: Operation[] = [];

  constructor(store: Store) {
    super(store, store.keys.records);
    this.watches = new Drafts(store, store.keys.watches);
  }

  /** The id that the post has, or will get. Its possible ids must be loaded. */
  idFor(uri: string): string {
    const ids = possibleIdsOf(uri);
    const id = ids.find((each) => this.get(each)?.uri === uri) ?? ids.find((each) => !this.get(each));
    if (id === undefined) throw new Error(`${uri} is not the AT URI of a post`);
    return id;
  }

  /** The watch with this id, or the one that has taken it in. */
  async watchNow(id: string | undefined): Promise<WatchRecord | undefined> {
    let watch = await this.watches.find(id);
    // Undo and import can close a circle of merges.
    for (const seen = new Set([id]); watch?.merged && !seen.has(watch.merged.into); seen.add(watch?.id))
      watch = await this.watches.find(watch.merged.into);
    return watch;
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
    const [posts, watches] = [this.revisions(), this.watches.revisions()];
    if (posts.length + watches.length === 0) return this.#operations;
    const postRows = posts.flatMap(({ after: { uri, ...rest } }) => [
      rest.id,
      JSON.stringify({ uri, ...rest }),
    ]);
    const watchRows = watches.flatMap(({ after: { did, ...rest } }) => [
      rest.id,
      JSON.stringify({ did, ...rest }),
    ]);
    return [
      spread('HSET', keys.records, postRows),
      spread('HSET', keys.watches, watchRows),
      spread(
        'RPUSHX',
        keys.writtenDuringReindex,
        [...posts, ...watches].map(({ after }) => after.id),
      ),
      indexOperations(keys, posts, watches),
      mirrorOperations(keys, posts, this.importing),
      this.#operations,
    ].flat();
  }
}
