import type { Collection } from '../collection/collection.ts';
import type { Post } from '../collection/post.ts';

/** People's corrections as `eval` reads them, oldest first, with the first post of each watch that they refer to. */
export async function* labelLines(collection: Collection): AsyncGenerator<string> {
  const posts = new Map<string, Post>();
  for await (const page of collection.allPages()) {
    for (const post of page) if (post.corrected) posts.set(post.id, post);
  }
  const firsts = new Set([...posts.values()].flatMap(({ meta }) => meta?.references_post_id ?? []));
  for (const post of await collection.posts([...firsts])) posts.set(post.id, post);
  const oldestFirst = [...posts.values()].sort((one, other) => one.sortAt - other.sortAt);
  for (const { id, author, sortAt, text, pictures, meta } of oldestFirst) {
    if (!meta) continue;
    const { kind, brand, model, references_post_id } = meta;
    const post = {
      id,
      author: author.did,
      createdAt: new Date(sortAt),
      text,
      alt: pictures.map(({ alt }) => alt),
    };
    yield `${JSON.stringify({ ...post, kind, brand, model, references_post_id })}\n`;
  }
}
