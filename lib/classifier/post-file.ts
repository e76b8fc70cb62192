import { stringify } from 'lossless-json';
import type { Logger } from 'pino';
import { z } from 'zod';
import { UserError } from '../base/errors.ts';
import { KINDS, kindSchema } from '../collection/classification.ts';
import { parseJson } from '../config/json.ts';
import { nameOf, readLines } from '../config/text-file.ts';

type Id = string | number | bigint;

const idSchema = z.union([z.string(), z.number(), z.bigint()], 'must be a string or a number').nullish();
const nameSchema = z.string('must be a string or null').nullable().default(null);

export const postSchema = z.object(
  {
    id: idSchema,
    author: idSchema.transform((author) =>
      author
        ?.toString()
        .normalize()
        .replace(/\p{Cf}/gu, '')
        .trim()
        .replace(/^@/, '')
        .toLowerCase(),
    ),
    createdAt: z.unknown().optional(),
    text: z.string('must be a string'),
    alt: z
      .union([z.string(), z.array(z.string())], 'must be a string or a list of strings')
      .nullish()
      .transform((alt) => [alt ?? []].flat().join('\n')),
  },
  'must be a JSON object such as {"text": "Seiko SKX007"}',
);

export const labelledPostSchema = postSchema.extend({
  kind: z.enum(kindSchema.options, `must be one of ${KINDS.join(', ')}`),
  brand: nameSchema,
  model: nameSchema,
  unidentified: z.boolean('must be true or false').optional(),
  references_post_id: idSchema.transform((id) => id?.toString() ?? null),
});

/** A post with no id goes by its line number. */
export type Numbered<Line> = Omit<Line, 'id'> & { id: Id };

/** Reads JSON Lines whole, so that a bad line is found before any model is paid. `-` is standard input. */
export async function readPostFile<Line extends z.infer<typeof postSchema>>(
  file: string,
  schema: z.ZodType<Line>,
): Promise<Numbered<Line>[]> {
  const posts: Numbered<Line>[] = [];
  let number = 0;
  for await (const text of readLines(file)) {
    number++;
    if (!text.trim()) continue;
    const where = `${nameOf(file)}, line ${number}`;
    if (/^[[{]$|^\[\s*\{/.test(text.trim())) {
      throw new UserError(
        `${where} starts a list or a longer object. Write one object a line, as \`jq -c '.[]'\` does for a list.`,
      );
    }
    const { success, data, error } = schema.safeParse(parseJson(text.trim(), nameOf(file), number));
    if (!success) {
      const [issue] = error.issues;
      throw new UserError(
        `${where}: ${issue?.path.length ? `"${issue.path.join('.')}"` : 'it'} ${issue?.message}.`,
      );
    }
    posts.push({ ...data, id: data.id ?? `${number}` });
  }
  return posts;
}

/**
 * A post is compared with those before it. One with no time stays after the line above it, and a time that
 * cannot be read counts as none.
 */
export function inTimeOrder<Post extends { id: Id; createdAt?: unknown }>(
  posts: Post[],
  logger: Logger,
): Post[] {
  const unread = posts.find(({ createdAt }) => createdAt && timeOf(createdAt) === undefined);
  if (unread) {
    logger.warn(
      `The createdAt of post ${unread.id}, ${stringify(unread.createdAt)}, is not a time such as 2026-01-31T09:30:00Z. Such posts are judged in the file's order.`,
    );
  }
  let time = -Number.MAX_VALUE;
  return posts
    .map((post) => {
      time = timeOf(post.createdAt) ?? time;
      return { post, time };
    })
    .sort((a, b) => a.time - b.time)
    .map(({ post }) => post);
}

/** Takes a date that starts with its year, since 01/02/2026 may be either, or Unix seconds or milliseconds. */
function timeOf(createdAt: unknown): number | undefined {
  const written = String(createdAt).trim();
  if (/^\d{9,13}(\.\d+)?$/.test(written)) return +written < 1e11 ? +written * 1000 : +written;
  return (/^\d{4}[-/]\d\d?[-/]\d/.test(written) && Date.parse(written)) || undefined;
}
