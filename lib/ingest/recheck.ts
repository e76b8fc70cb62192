import { DAY_MS } from '../base/durations.ts';
import { POSTS_PER_CALL } from '../bluesky/client.ts';
import { BlueskyError } from '../bluesky/xrpc.ts';
import type { Collection } from '../collection/collection.ts';
import { parsePostUri } from '../collection/post.ts';
import { batches } from '../collection/store.ts';
import type { PostSource } from './deps.ts';
import type { IngestResult, Intake } from './intake.ts';

const ABSENCE_MS = 30 * DAY_MS;
const MAX_PER_BEAT = 1000;
/** Four calls for each second of the heartbeat's interval, well inside Bluesky's limit of ten. */
const POSTS_PER_SECOND = 4 * POSTS_PER_CALL;
/** With nothing to show that the AppView is well, this many posts are asked after one by one. */
const MAX_ASKED_AFTER = 5;

type StoredPost = { id: string; uri: string; hidden: boolean };

/**
 * Finds what Jetstream does not tell, or told while nobody listened: labels, deletes, renames and returns.
 * It reads the newest posts, and the next slice of the collection.
 */
export async function recheck(intake: Intake): Promise<void> {
  const { redis, keys, collection, settings, source } = intake.deps;
  const size = Math.min(settings.heartbeat.intervalSeconds * POSTS_PER_SECOND, MAX_PER_BEAT);
  const state = await redis.hgetall(keys.recheck);
  const slice = await nextSlice(collection, state.after || undefined, size);
  const newest = await collection.page({}, { offset: 0, limit: POSTS_PER_CALL });
  const posts: StoredPost[] = [...newest.items.map(({ id, uri }) => ({ id, uri, hidden: false })), ...slice];

  const { results, failure } = await collectInBatches(intake, [...new Set(posts.map(({ uri }) => uri))]);
  const absent = new Set(results.filter(({ outcome }) => outcome === 'absent').map(({ uri }) => uri));
  const control = results.findLast(({ uri }) => !absent.has(uri))?.uri ?? state.witness;
  await redis.hset(keys.recheck, {
    after: slice.length < size ? '' : slice.at(-1)?.id,
    ...(control && { witness: control }),
  });

  const alreadyAbsent = new Set(await collection.absentSince(Date.now()));
  const expired = new Set(await collection.absentSince(Date.now() - ABSENCE_MS));
  const missing = posts.filter(
    ({ id, uri }) => absent.delete(uri) && (!alreadyAbsent.has(id) || expired.has(id)),
  );
  const { gone, doubted } = await confirmGone(source, missing, control);
  const ids = gone.map(({ id }) => id);
  await collection.hide(ids, 'absent');
  const overdue = ids.filter((id) => expired.has(id));
  await collection.erase(overdue, 'expired');
  if (failure) throw failure;
  if (doubted.some(({ hidden }) => !hidden)) {
    throw new BlueskyError(
      'Bluesky returned none of the posts it was asked for. That is taken for an outage, and they stay.',
    );
  }
}

/** Blocked accounts' posts are passed over, and take no place from the others. */
async function nextSlice(
  collection: Collection,
  after: string | undefined,
  size: number,
): Promise<StoredPost[]> {
  const slice: StoredPost[] = [];
  for (let cursor = after; slice.length < size; ) {
    const posts = await collection.storedAfter(cursor, MAX_PER_BEAT);
    slice.push(...posts.filter(({ blocked }) => !blocked));
    if (posts.length < MAX_PER_BEAT) break;
    cursor = posts.at(-1)?.id;
  }
  return slice.slice(0, size);
}

/** One call may fail for one post's sake, and is passed over. Two in a row are an outage. */
async function collectInBatches(
  intake: Intake,
  uris: string[],
): Promise<{ results: IngestResult[]; failure: unknown }> {
  const results: IngestResult[] = [];
  let failure: unknown;
  let lastFailed = false;
  for (const batch of batches(uris, POSTS_PER_CALL)) {
    try {
      results.push(...(await intake.collect(batch, { stored: true })));
      lastFailed = false;
    } catch (error) {
      if (lastFailed) throw error;
      [failure, lastFailed] = [error, true];
    }
  }
  return { results, failure };
}

/** A sick AppView also leaves posts out. So an absence counts only beside a control: a post that is still there. */
async function confirmGone(
  source: PostSource,
  missing: StoredPost[],
  control: string | undefined,
): Promise<{ gone: StoredPost[]; doubted: StoredPost[] }> {
  const gone: StoredPost[] = [];
  const unproven: StoredPost[] = [];
  for (const batch of batches(missing, POSTS_PER_CALL - 1)) {
    const uris = [...new Set([...batch.map(({ uri }) => uri), ...(control ? [control] : [])])];
    const present = new Set((await source.getPosts(uris)).map(({ uri }) => uri));
    (present.size > 0 ? gone : unproven).push(...batch.filter(({ uri }) => !present.has(uri)));
  }
  const proven = await provenGone(source, unproven);
  return { gone: [...gone, ...proven], doubted: unproven.filter((post) => !proven.includes(post)) };
}

/** Those of which Bluesky says outright that the account is closed or, for a few, that the record is gone. */
async function provenGone(source: PostSource, posts: StoredPost[]): Promise<StoredPost[]> {
  const inactive = new Map<string, boolean | undefined>();
  const gone: StoredPost[] = [];
  for (const post of posts) {
    const address = parsePostUri(post.uri);
    if (!address) continue;
    const { did, rkey } = address;
    if (!inactive.has(did) && inactive.size < MAX_ASKED_AFTER) {
      inactive.set(did, await source.isAccountInactive?.(did));
    }
    const few = posts.length <= MAX_ASKED_AFTER;
    if (inactive.get(did) || (few && (await source.postExists?.(did, rkey)) === false)) gone.push(post);
  }
  return gone;
}
