import type { Verdict } from '../classification.ts';
import { type Override, parseOverride } from '../override.ts';
import type { Author, Post } from '../post.ts';
import { authorDid, type Erasure, isShown, type PostRecord, toPost } from '../record.ts';
import { readFields, type Store, script } from '../store.ts';
import { type KnownAuthor, readAuthors } from './authors.ts';

/** Records and their authors, each as one JSON array: the client reads one long string faster than many. */
export type Loaded = [records: string, authors: string];

/** Lua that defines `load(records, authors, ids)`, so that a read takes one round trip and sees one moment. */
export const LOAD = `
local function load(records, authors, ids)
  local rows, names, seen = {}, {}, {}
  for start = 1, #ids, 1000 do
    for _, row in ipairs(redis.call('HMGET', records, unpack(ids, start, math.min(start + 999, #ids)))) do
      local did = row and string.match(row, 'did:[^/"]+')
      if did then rows[#rows + 1] = row end
      if did and not seen[did] then
        seen[did] = true
        names[#names + 1] = redis.call('HGET', authors, did) or nil
      end
    end
  end
  return { table.concat(rows, ','), table.concat(names, ',') }
end`;

/** The records, and their authors by DID. */
export function parseLoaded<Row>([records, authors]: Loaded): [Row[], Map<string, Author>] {
  const known: KnownAuthor[] = JSON.parse(`[${authors}]`);
  return [JSON.parse(`[${records}]`), new Map(known.map(({ author }) => [author.did, author]))];
}

export function shownPosts(loaded: Loaded): Post[] {
  const [records, authors] = parseLoaded<PostRecord>(loaded);
  return records.filter(isShown).map((record) => toPost(record, authors.get(authorDid(record))));
}

const loadRows = script<Loaded>(`${LOAD}
local ids = {}
for at = 3, #ARGV do ids[at - 2] = ARGV[at] end
return load(ARGV[1], ARGV[2], ids)`);

/** `key` is the hash of posts or of watches. */
export async function load(store: Store, key: string, ids: string[]): Promise<Loaded> {
  return ids.length > 0 ? loadRows(store, [key, store.keys.authors, ...ids]) : ['', ''];
}

/** The posts that are shown, in the order asked. */
export async function posts(store: Store, ids: string[]): Promise<Post[]> {
  return shownPosts(await load(store, store.keys.records, ids));
}

export async function post(store: Store, id: string): Promise<Post | null> {
  return (await posts(store, [id]))[0] ?? null;
}

export async function readRecords(store: Store, ids: string[]): Promise<PostRecord[]> {
  return [...(await readFields(store, store.keys.records, ids)).values()].map((row) => JSON.parse(row));
}

export interface Inspection {
  id: string;
  uri: string;
  /** Also of a hidden post, which has no meta. Null once it is erased. */
  post: Post | null;
  verdict: Verdict | null;
  override: Override | null;
  hiddenFor: string[];
  erased: Erasure | null;
}

/** All that an operator may know of a post, shown or not. */
export async function inspect(store: Store, id: string): Promise<Inspection | null> {
  const [record] = await readRecords(store, [id]);
  if (!record) return null;
  const [author] = (await readAuthors(store, [authorDid(record)])).values();
  return {
    id,
    uri: record.uri,
    post: record.content ? toPost({ ...record, content: record.content }, author?.author) : null,
    verdict: record.verdict ?? null,
    override: parseOverride(record.override),
    hiddenFor: Object.keys(record.hidden),
    erased: record.erased ?? null,
  };
}

/** Changes with every write. It is random, so that a restored or emptied Redis repeats none. */
export async function version({ redis, keys }: Store): Promise<string> {
  return (await redis.get(keys.version)) ?? 'empty';
}
