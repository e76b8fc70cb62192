import { z } from 'zod';
import { UserError } from '../../lib/base/errors.ts';
import type { Author, Post } from '../../lib/collection/post.ts';
import { THIS_POST } from '../commands/grammar.ts';
import { UnclearPost } from '../errors.ts';
import { shorten } from '../replies/markdown.ts';
import type { ToolContext } from './tool.ts';

const MOST_IDS = 500;
const SHORTEST_HINT = 4;
const LONGEST_HINT = 13;
const LATEST_HINTS = 3;

export const postId = z
  .string()
  .trim()
  .min(1)
  .max(2000)
  .describe("A post's id, the start of it, or its link.");
export const postIds = z.array(postId).min(1).max(MOST_IDS);
export const authorName = z.string().trim().min(1).max(300).describe('A handle or a DID.');

/** The one post that a reference means. Throws `UnclearPost` with the candidates otherwise. */
export async function findPost(reference: string, context: ToolContext): Promise<Post> {
  const { collection, turn } = context;
  const meant = reference === THIS_POST ? turn.run.request.subject : reference;
  if (!meant) throw new UserError('I cannot tell which post you mean. Give its id or its link.');
  const [post, ...others] = await collection.resolve(meant);
  if (post && others.length === 0) {
    if (post.id === meant) await refuseSharedKey(meant, context);
    return post;
  }

  const quoted = turn.caller.role === 'public' ? 'that' : `"${shorten(meant, 120)}"`;
  if (post) {
    throw new UnclearPost(
      `${quoted.replace(/^that/, 'That')} matches several posts, so nothing changed. Which one?`,
      [post, ...others],
    );
  }
  if (turn.caller.role === 'operator' && (await collection.identify(meant))) {
    throw new UserError(`${quoted} was removed, deleted or hidden, so nothing changed.`);
  }
  const near = await nearest(meant, context);
  const hints =
    near.length > 0 ? near : (await collection.page({}, { offset: 0, limit: LATEST_HINTS })).items;
  const lead = near.length > 0 ? ' The nearest ids:' : ' The latest posts:';
  throw new UnclearPost(
    `No post matches ${quoted}, so nothing changed.${hints.length > 0 ? lead : ''}`,
    hints,
  );
}

/** A person may have copied the key from either post's link. An id that a program passes on is exact. */
async function refuseSharedKey(key: string, { collection, turn }: ToolContext): Promise<void> {
  const { message, command } = turn.run.request;
  const typed = message.split(/[^\w.:~@/-]/).some((word) => [key, `${key}.`, `${key}:`].includes(word));
  const posts = typed && !command ? await collection.postsWithKey(key) : [];
  if (posts.length < 2) return;
  const names = posts.map(({ author }) => `${key}@${author.did}`).join(' or ');
  throw new UnclearPost(`Several authors have a post ${key}, so nothing changed. Say ${names}.`, posts);
}

/** All or nothing, and each post once. */
export async function findEachPost(references: string[], context: ToolContext): Promise<Post[]> {
  const posts = await Promise.all(references.map((reference) => findPost(reference, context)));
  return [...new Map(posts.map((post) => [post.id, post])).values()];
}

export function idsOf(posts: { id: string }[]): string[] {
  return posts.map((post) => post.id);
}

/** The public knows only of authors whose posts are shown. */
export async function findAuthor(name: string, { collection, turn }: ToolContext): Promise<Author> {
  const find = turn.caller.role === 'operator' ? collection.knownAuthor : collection.author;
  const author = await find(name.startsWith('did:') ? name : name.replace(/^@/, '').toLowerCase());
  if (!author) throw new UserError(`The collection has no author "${name}". Give a whole handle, or a DID.`);
  return author;
}

async function nearest(reference: string, { collection }: ToolContext): Promise<Post[]> {
  const key = reference.slice(reference.lastIndexOf('/') + 1);
  for (let length = Math.min(key.length - 1, LONGEST_HINT); length >= SHORTEST_HINT; length--) {
    const posts = await collection.resolve(key.slice(0, length));
    if (posts.length > 0) return posts;
  }
  return [];
}
