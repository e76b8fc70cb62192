import { z } from 'zod';
import { LONGEST_MUTE } from '../../lib/collection/mutes.ts';
import type { Author, Post } from '../../lib/collection/post.ts';
import type { Scene } from '../language/moderated.ts';
import { Resolver } from '../language/resolver.ts';
import type { ToolContext } from './tool.ts';

const MAX_IDS = 500;

const reference = z.string().trim().min(1).max(2000);
export const postId = reference.describe(`A post's id or link, or words such as "my last post".`);
export const postIds = z.array(postId).min(1).max(MAX_IDS);
export const watchId = reference.describe(
  `A watch's id, the id of any of its posts, or words of its name: "blue Aquis".`,
);
export const authorName = z.string().trim().min(1).max(300).describe('A handle, a DID, or "me".');
export const mutedWords = z
  .array(
    z
      .string()
      .trim()
      .min(1)
      .max(LONGEST_MUTE, `A phrase has at most ${LONGEST_MUTE} characters. Put commas between several`),
  )
  .min(1)
  .max(MAX_IDS);
export const periodWords = z
  .string()
  .trim()
  .max(100)
  .describe('In words: "2025", "last week", "since March", "2026-03-14".');

/** The fields of a list that pages. Its result names the `next_offset` while there is more. */
export function paging(usual: number, most: number): Record<'offset' | 'limit', z.ZodDefault<z.ZodInt>> {
  return { offset: z.int().min(0).default(0), limit: z.int().min(1).max(most).default(usual) };
}

export function resolverOf(context: ToolContext): Resolver {
  return new Resolver(context, context.turn.run.request, context.focus);
}

export function sceneOf(context: ToolContext): Scene {
  const { collection, ingest, focus = {}, turn } = context;
  const resolveHandle = (handle: string): Promise<string | null> => ingest.resolveHandle(handle);
  return {
    collection,
    focus,
    resolveHandle,
    resolver: resolverOf(context),
    subject: turn.run.request.subject,
  };
}

export function findPost(words: string, context: ToolContext): Promise<Post> {
  return resolverOf(context).post(words);
}

export function findEachPost(references: string[], context: ToolContext): Promise<Post[]> {
  return resolverOf(context).eachPost(references);
}

export function findAuthor(name: string, context: ToolContext): Promise<Author> {
  return resolverOf(context).author(name);
}

export function idsOf(items: { id: string }[]): string[] {
  return items.map(({ id }) => id);
}
