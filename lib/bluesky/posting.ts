import { createHash } from 'node:crypto';
import { type AppBskyFeedPost, XRPCError } from '@atproto/api';
import { TID } from '@atproto/common-web';
import { UserError } from '../base/errors.ts';
import type { Bluesky } from './client.ts';
import {
  detectFacets,
  fitsOnePost,
  graphemeCount,
  MAX_BYTES,
  MAX_GRAPHEMES,
  splitIntoPosts,
} from './post-text.ts';
import { POST } from './post-view.ts';
import { type RecordRef, replyTo, type ThreadPost } from './thread-post.ts';
import { BlueskyError, isUnsupported } from './xrpc.ts';

export interface Draft {
  text: string;
  parent?: ThreadPost;
  /** Lets a text that is too long for one post become a thread. */
  threaded?: boolean;
  /** When given, only these are mentioned, and no handle is looked up: another account may have it by now. */
  mentioned?: { handle: string; did: string }[];
}

/** Yields each post once it is written, so that a failure half-way through a thread loses none. */
export async function* writePosts(
  bluesky: Bluesky,
  { text, parent, threaded, mentioned }: Draft,
): AsyncGenerator<RecordRef> {
  if (!text.trim()) throw new UserError('The post has no text.');
  if (!threaded && !fitsOnePost(text.trim())) {
    throw new UserError(
      `The text is too long for one post: it has ${graphemeCount(text.trim())} characters, and a post holds ${MAX_GRAPHEMES}, in at most ${MAX_BYTES} bytes. Shorten it, or post it with --threaded.`,
    );
  }
  if (parent?.viewer.replyDisabled)
    throw new UserError(`${parent.uri} does not allow replies from this account.`);

  const didOf = async (handle: string): Promise<string | null> =>
    mentioned
      ? (mentioned.find((each) => each.handle === handle)?.did ?? null)
      : bluesky.resolveHandle(handle);
  const parts = await Promise.all(
    splitIntoPosts(text).map(async (part) => ({
      text: part,
      facets: await detectFacets(part, didOf),
    })),
  );
  const agent = await bluesky.agent();
  let reply = parent && replyTo(parent);
  for (const part of parts) {
    const { uri, cid } = await agent.post({ ...part, reply }).catch(explainWrite);
    yield { uri, cid };
    reply = { root: reply?.root ?? { uri, cid }, parent: { uri, cid } };
  }
}

/** Writes a post under a key of the caller's choice, unless that key is taken. Safe to repeat. */
export async function writePostOnce(
  bluesky: Bluesky,
  rkey: string,
  post: Pick<AppBskyFeedPost.Record, 'text' | 'facets' | 'reply'>,
): Promise<void> {
  const agent = await bluesky.agent();
  const record = { $type: POST, ...post, createdAt: new Date().toISOString() };
  const { repo } = agent.com.atproto;
  const write = { repo: agent.assertDid, collection: POST, rkey, record };
  try {
    await repo.putRecord({ ...write, swapRecord: null }).catch(explainWrite);
  } catch (error) {
    if (error instanceof BlueskyError && error.code === 'InvalidSwap') return;
    if (!isUnsupported(error)) throw error;
    // The second choice, because it answers a taken key with 500, as it does an outage.
    if (!(await bluesky.postExists(write.repo, rkey))) await repo.createRecord(write).catch(explainWrite);
  }
}

/** Gives the record's URI. Bluesky would accept a second like or repost, so an earlier one is kept instead. */
export async function likeOrRepost(
  bluesky: Bluesky,
  how: 'like' | 'repost',
  post: ThreadPost,
): Promise<string> {
  const agent = await bluesky.agent();
  return post.viewer[how] ?? (await agent[how](post.uri, post.cid).catch(explainWrite)).uri;
}

export function explainWrite(error: unknown): never {
  if (!(error instanceof XRPCError)) throw error;
  if (error.cause instanceof UserError) throw error.cause;
  throw new BlueskyError(`Bluesky did not take the record (${error.message}).`, error.status, error.error);
}

/**
 * A TID, as a post's key must be, that is always the same for the same arguments:
 * the second of `date`, with the microseconds and the clock id taken from `seed`.
 */
export function recordKeyFor(seed: string, date: string): string {
  // A TID has its 13 characters only for a time between these.
  const second = Math.min(Math.max(Math.floor(Date.parse(date) / 1000) || 0, 1.2e9), 9e9);
  const noise = Number(createHash('sha256').update(seed).digest().readBigUInt64BE() % 1_024_000_000n);
  return TID.fromTime(second * 1e6 + Math.floor(noise / 1024), noise % 1024).toString();
}
