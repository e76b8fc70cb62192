import { z } from 'zod';
import type { JetstreamEvent } from '../bluesky/jetstream.ts';
import { POST, postRecordSchema, selfLabelsSchema } from '../bluesky/post-view.ts';
import type { Collection } from '../collection/collection.ts';
import { parsePostUri, postUri } from '../collection/post.ts';
import { labelledAs, tagsAmong, withheldFor } from './admit.ts';
import { collectedHashtags } from './deps.ts';
import type { Intake } from './intake.ts';
import type { PendingPosts } from './pending-posts.ts';

const PROFILE = 'app.bsky.actor.profile';
export const WANTED_COLLECTIONS = [POST, PROFILE];

const profileSchema = z.object({ labels: selfLabelsSchema }).catch({ labels: [] });

type Commit = Extract<JetstreamEvent, { kind: 'commit' }>['commit'];

/** Acts on Jetstream's events. What withdraws a post acts at once; what shows one waits for the AppView's word. */
export async function handleEvents(
  intake: Intake,
  pending: PendingPosts,
  events: JetstreamEvent[],
): Promise<void> {
  const { collection } = intake.deps;
  const hashtags = await collectedHashtags(intake.deps);
  const posts = new Map<string, Commit>();
  const aboutAuthors: JetstreamEvent[] = [];
  for (const event of events) {
    if (event.kind !== 'commit' || event.commit.collection === PROFILE) aboutAuthors.push(event);
    else if (event.commit.collection === POST) {
      const { operation, rkey, record } = event.commit;
      if (operation === 'create' && !isWanted(record, hashtags)) continue;
      posts.set(postUri({ did: event.did, rkey }), event.commit);
    }
  }
  if (posts.size > 0) await onPosts(intake, pending, posts, hashtags);
  const idsByAuthor = await Promise.all(aboutAuthors.map(({ did }) => collection.idsBy(did)));
  for (const [n, event] of aboutAuthors.entries()) {
    const ids = idsByAuthor[n];
    if (ids?.length) await onAuthor(intake, pending, event, ids);
  }
}

/** Runs on every post on the network, so the cheap tests come first. */
function isWanted(record: unknown, hashtags: string[]): boolean {
  if (typeof record !== 'object' || record === null || !('embed' in record)) return false;
  const { text, facets, tags } = record as Record<string, unknown>;
  if (!facets && !tags && !(typeof text === 'string' && /[#＃]/.test(text))) return false;
  const post = postRecordSchema.safeParse(record).data;
  return post !== undefined && tagsAmong(post, hashtags).length > 0 && !withheldFor(post);
}

async function onPosts(
  intake: Intake,
  pending: PendingPosts,
  posts: Map<string, Commit>,
  hashtags: string[],
): Promise<void> {
  const { collection, redis, keys } = intake.deps;
  // In this order, a post on its way from either list into the collection is found in one of them.
  const fetching = new Set([...posts.keys()].filter((uri) => pending.has(uri)));
  const staged = new Set(await redis.hkeys(keys.stagedPosts));
  const standing = await collection.standing([...posts.keys()]);
  const wanted: string[] = [];
  for (const [uri, { operation, record }] of posts) {
    const id = standing.get(uri)?.id;
    const deleted = operation === 'delete';
    if (!id && !fetching.has(uri) && !staged.has(uri)) {
      // A malformed URI would fail every call that it shares.
      if (!deleted && isWanted(record, hashtags) && parsePostUri(uri)) wanted.push(uri);
    } else if (deleted || isWithheld(record)) {
      await intake.markWithdrawn(uri);
      await Promise.all([pending.drop([uri]), redis.hdel(keys.stagedPosts, uri)]);
      if (id) await (deleted ? collection.erase([id], 'deleted') : collection.hide([id], 'withheld'));
    } else if (operation === 'update' || !id) {
      if (operation === 'update') await intake.clearWithdrawn(uri);
      wanted.push(uri);
    }
  }
  await pending.add(wanted);
}

async function onAuthor(
  intake: Intake,
  pending: PendingPosts,
  event: JetstreamEvent,
  ids: string[],
): Promise<void> {
  const { collection } = intake.deps;
  const { did } = event;
  if (event.kind === 'account' && !event.account.active) {
    await intake.markWithdrawn(did);
    if (event.account.status === 'deleted') await collection.erase(ids, 'deleted');
    else await collection.hideAuthor(did, 'absent');
  } else if (event.kind === 'commit' && labelledAs(profileSchema.parse(event.commit.record).labels)) {
    await intake.markWithdrawn(did);
    await collection.hideAuthor(did, 'withheld');
  } else {
    if (event.kind !== 'identity') await intake.clearWithdrawn(did);
    await pending.add(await postsToRefetch(collection, did, ids));
  }
}

/**
 * The posts that show what has become of an author: one for the name, and all that Bluesky had taken away.
 * An event's own handle is an unchecked claim, so it is never used.
 */
async function postsToRefetch(collection: Collection, did: string, ids: string[]): Promise<string[]> {
  const { items, total } = await collection.page({ did }, { offset: 0, limit: 1 });
  const all = total === ids.length ? [] : await Promise.all(ids.map((id) => collection.inspect(id)));
  const hidden = all.flatMap((post) =>
    post?.hiddenFor.some((reason) => reason === 'absent' || reason === 'withheld') ? [post] : [],
  );
  return [...items, ...hidden].map(({ uri }) => uri);
}

function isWithheld(record: unknown): boolean {
  const post = postRecordSchema.safeParse(record).data;
  return post !== undefined && withheldFor(post) !== null;
}
