import type { Collection } from '../../lib/collection/collection.ts';
import type { AuthorRequest } from './author-request.ts';
import { isBy, type Message, nameOf } from './event.ts';

const WHICH_POST = 'Which post? Say "remove my post" in a reply to it, or with its link.';
const NOT_YOURS = 'I can remove a post only when its author asks, so nothing has changed.';

/** Carries out a request for the author's own posts, and gives the reply. `subject` is what "my post" stands under. */
export async function grantRequest(
  collection: Collection,
  request: AuthorRequest,
  author: Message['author'],
  subject: string | undefined,
): Promise<string> {
  switch (request.type) {
    case 'opt-out':
      await collection.exclude(author.did, 'opted-out', nameOf(author));
      return 'Done: your posts are out of the gallery, and I will collect no more of them. Say "opt in" to change that.';
    case 'opt-in':
      await collection.include(author.did, 'opted-out', nameOf(author));
      return 'Done: you are opted in, so your tagged posts can appear in the gallery.';
    case 'remove':
      if (!request.post && !subject && !request.saysMine) return WHICH_POST;
      return removeOwnPost(collection, author, request.post ?? subject);
  }
}

async function removeOwnPost(
  collection: Collection,
  author: Message['author'],
  reference: string | undefined,
): Promise<string> {
  const found = await postsMeant(collection, author.did, reference);
  const [post, another] = found.filter(({ uri }) => isBy(uri, author.did));
  if (another) return WHICH_POST;
  if (!post && found.length > 0) return NOT_YOURS;
  if (!post) return reference ? 'That post is not in the gallery.' : 'The gallery has no post of yours.';
  await collection.remove([post.id], nameOf(author), { byAuthor: true });
  return 'Done: your post is removed from the gallery, and it will stay out.';
}

async function postsMeant(
  collection: Collection,
  did: string,
  reference: string | undefined,
): Promise<{ id: string; uri: string }[]> {
  // An author who has a single post means that one.
  if (!reference) return (await collection.page({ did }, { offset: 0, limit: 2 })).items;
  // A post that is only hidden may come back, so it can be removed too.
  const id = await collection.identify(reference);
  const known = id === null ? null : await collection.inspect(id);
  if (!known) return collection.resolve(reference);
  return known.post || known.erased === 'expired' ? [known] : [];
}
