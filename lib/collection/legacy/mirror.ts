import { canonicalWatchOf } from '../claims.ts';
import { type CollectionKeys, MAIN_PREFIX } from '../keys.ts';
import { entryUri } from '../post.ts';
import { authorDid, byTime, isShown, type PostRecord } from '../record.ts';
import { append, type Operation, spread } from '../store.ts';
import { entryMember, type Revision } from '../write/indexes.ts';
import { writeEntry } from './entry.ts';

// Keeps the rpj/watches layout in step with the records, for scripts and for a rollback.

/** All that a commit does to the layout. While its lists are being imported, they hold the posts already. */
export function mirrorOperations(
  keys: CollectionKeys,
  revisions: Revision[],
  importing: boolean,
): Operation[] {
  const lists = importing ? [] : [entryOperations(keys, revisions), canonicalOperations(keys, revisions)];
  return [metaOperations(keys, revisions), ...lists].flat();
}

export interface Row {
  list: string;
  text: string;
  /** Set on whole entries, which another program may have spelled differently. */
  uri?: string;
  /** The row goes where this member stands in this index. */
  index: string;
  member: string;
  /** Written, or deleted, with the row. */
  entryKey?: string;
  /** What joins a set with the row. */
  joins: [set: string, ...members: string[]];
  /** Run if the row is the newest of its list, and once it is out. */
  onNewest?: Operation;
  onRemove?: Operation;
}

/** A record's rows by name, in the order of the lists: the highest picture first. */
export function rowsOf(keys: CollectionKeys, record: PostRecord | undefined): Map<string, Row> {
  const rows = new Map<string, Row>();
  if (!isShown(record)) return rows;
  const { legacy } = keys;
  const { handle } = record.content.author;
  const authorsIndex = keys.entries({ did: authorDid(record) });

  for (const picture of record.content.pictures.toReversed()) {
    const uri = entryUri(record.uri, picture.index);
    const member = entryMember(record.id, picture.index);
    const text = writeEntry(record, picture);
    for (const prefix of record.prefixes) {
      const list = legacy.posts(prefix);
      const isMain = prefix === MAIN_PREFIX;
      const index = isMain ? keys.entries({}) : keys.listedUnder(prefix);
      rows.set(`${list} ${uri}`, {
        list,
        text,
        uri,
        index,
        member,
        // These stay when the post goes, so that the old listener does not bring it back.
        joins: [legacy.processed(prefix), uri, record.uri],
        onNewest: ['SET', legacy.lastSeen(prefix), record.uri],
        ...(isMain && { entryKey: legacy.entry(uri) }),
      });
    }
    if (!record.prefixes.includes(MAIN_PREFIX)) continue;
    const list = legacy.handlePosts(handle);
    rows.set(`${list} ${uri}`, {
      list,
      text: uri,
      index: authorsIndex,
      member,
      joins: [legacy.handles, handle],
      onRemove: ['unless', list, 'SREM', legacy.handles, handle],
    });
  }
  return rows;
}

/** Puts rows of one list in their places. They must be in the list's order, and in their index already. */
export function insertOperation(rows: Row[]): Operation {
  const { list, index } = rows[0] as Row;
  return ['insert', list, 'ZREVRANK', index].concat(rows.flatMap((row) => [row.member, row.text]));
}

/** The entries: the main list, each author's, and the keys beside them. Runs after the indexes are current. */
function entryOperations(keys: CollectionKeys, revisions: Revision[]): Operation[] {
  const edits = new Map<string, string[]>();
  const inserts = new Map<string, Row[]>();
  const joined = new Map<string, string[]>();
  const following: Operation[] = [];

  for (const { before, after } of revisions.toSorted((a, b) => byTime(b.after, a.after))) {
    if (
      isShown(before) &&
      isShown(after) &&
      before.content === after.content &&
      before.prefixes === after.prefixes
    )
      continue;
    const [was, now] = [rowsOf(keys, before), rowsOf(keys, after)];
    for (const [name, row] of was) {
      const text = now.get(name)?.text;
      if (text === row.text) continue;
      append(edits, row.list, row.text, row.uri ?? '', text ?? '');
      if (!text && row.entryKey) following.push(['DEL', row.entryKey]);
      if (!text && row.onRemove) following.push(row.onRemove);
    }
    for (const [name, row] of now) {
      if (row.entryKey && was.get(name)?.text !== row.text) following.push(['SET', row.entryKey, row.text]);
      if (was.has(name)) continue;
      append(inserts, `${row.list} ${row.index}`, row);
      append(joined, ...row.joins);
    }
  }

  return [
    ...[...edits].map(([list, changes]) => ['edit', list].concat(changes)),
    ...[...inserts.values()].flatMap((rows) => {
      const { index, member, onNewest } = rows[0] as Row;
      const insert = insertOperation(rows);
      return onNewest ? [insert, ['newest', index, member, ...onNewest]] : [insert];
    }),
    ...[...joined].flatMap(([set, members]) => spread('SADD', set, members)),
    ...following,
  ];
}

function canonicalOperations(keys: CollectionKeys, revisions: Revision[]): Operation[] {
  const edit = ['edit', keys.legacy.canonical];
  const insert = ['insert', keys.legacy.canonical, 'ZRANK', keys.canonical];
  for (const { before, after } of revisions.toSorted((a, b) => byTime(a.after, b.after))) {
    const [was, now] = [before, after].map((record) => {
      const watch = record && canonicalWatchOf(record);
      return watch ? JSON.stringify(watch) : '';
    });
    if (was === now) continue;
    if (was) edit.push(was, '', now ?? '');
    else if (now) insert.push(now, now);
  }
  return [edit, insert];
}

function metaOperations(keys: CollectionKeys, revisions: Revision[]): Operation[] {
  const changed = revisions
    .filter(({ before, after }) => before?.meta !== after.meta)
    .map(({ after }) => after);
  return [
    ...spread(
      'HDEL',
      keys.legacy.meta,
      changed.filter(({ meta }) => !meta).map(({ id }) => id),
    ),
    ...spread(
      'HSET',
      keys.legacy.meta,
      changed.flatMap(({ id, meta }) => (meta ? [id, JSON.stringify(meta)] : [])),
    ),
  ];
}
