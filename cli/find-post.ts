import { UserError } from '../lib/base/errors.ts';
import type { Collection, Inspection } from '../lib/collection/collection.ts';
import { watchIdOf } from '../lib/collection/post.ts';
import type { Watch } from '../lib/collection/watch.ts';

/** The post, shown or not, that a whole id, a URL or an AT URI names. A script's prefix must never match more. */
export async function findPost(collection: Collection, reference: string): Promise<Inspection> {
  const id = await collection.identify(reference);
  const found = id === null ? null : await collection.inspect(id);
  if (found) return found;
  const similar = (await collection.resolve(reference)).map((post) => post.id);
  const hint = similar.length > 0 ? ` Give a whole id, such as ${similar.join(', ')}.` : '';
  throw new UserError(`There is no post ${reference} in the collection.${hint}`);
}

/** The one watch that a post shows now. */
export async function watchIn(collection: Collection, { post }: Inspection): Promise<Watch | null> {
  const id = post && watchIdOf(post);
  return id ? collection.watch(id) : null;
}
