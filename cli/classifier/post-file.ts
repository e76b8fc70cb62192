import { z } from 'zod';
import { KINDS, kindSchema } from '../../collection/classification.ts';
import { messageOf, Problem } from '../../config/problem.ts';
import { nameOf, readLines } from '../../config/text-file.ts';

const idSchema = z.union([z.string(), z.number()], 'must be a string or a number').nullish();
const nameSchema = z.string('must be a string or null').nullable().default(null);

export const postSchema = z.object(
  {
    id: idSchema,
    author: idSchema.transform((author) => author?.toString()),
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
  references_post_id: idSchema.transform((id) => id?.toString() ?? null),
});

/** A post with no id goes by its line number. */
export type Numbered<Line> = Omit<Line, 'id'> & { id: string | number };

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
    const { success, data, error } = schema.safeParse(parseJson(text, where));
    if (!success) {
      const [issue] = error.issues;
      throw new Problem(
        `${where}: ${issue?.path.length ? `"${issue.path.join('.')}"` : 'it'} ${issue?.message}.`,
      );
    }
    posts.push({ ...data, id: data.id ?? `${number}` });
  }
  return posts;
}

function parseJson(text: string, where: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    throw new Problem(`${where} is not JSON (${messageOf(error)}). Write one object a line.`);
  }
}
