import { UserError } from '../../lib/base/errors.ts';
import type { Account, Collection, HeldPost } from '../../lib/collection/collection.ts';
import { decode } from '../../lib/collection/paths.ts';
import { type Post, parsePostUri } from '../../lib/collection/post.ts';
import { batches } from '../../lib/collection/store.ts';
import { Unclear } from '../errors.ts';
import type { Focus } from './focus.ts';
import type { Resolver } from './resolver.ts';
import { MAX_READ } from './select.ts';
import { looksLikeId, numberIn, ordinalIn } from './words.ts';

// The posts and accounts that a moderator means, whether the gallery shows them or not.

const DID = /^did:[a-z]+:[\w.:%-]+$/;
const HANDLE = /^[a-z\d-]+(?:\.[a-z\d-]+)+$/;
const PROFILE = /(?:\/profile\/|^at:\/\/)([^/?#]+)/;
const LOOKED_UP_AT_ONCE = 5;
const NOT_HELD = 'No such post is held, so nothing was released. Say "held" to see those that are.';
const ALL = { offset: 0, limit: MAX_READ };

export interface Scene {
  collection: Collection;
  resolver: Resolver;
  focus: Focus;
  /** The post that a mention stands under. */
  subject: string | undefined;
  resolveHandle(handle: string): Promise<string | null>;
}

/** All that the references mean, each post once. `held` is every held post, and `them` the last list. */
export async function moderatedPosts(references: string[], scene: Scene): Promise<Post[]> {
  let reading: Promise<Post[]> | undefined;
  const held = (): Promise<Post[]> =>
    (reading ??= scene.collection.held(ALL).then(({ items }) => items.map(({ post }) => post)));
  const found = await Promise.all(references.map((reference) => postsMeant(reference, held, scene)));
  return [...new Map(found.flat().map((post) => [post.id, post])).values()];
}

async function postsMeant(reference: string, held: () => Promise<Post[]>, scene: Scene): Promise<Post[]> {
  const { collection, resolver, focus, subject } = scene;
  if (reference === 'held') return held();
  if (reference === 'them') return lastList(scene);
  const word = reference.replace(/^(?:the|number) | one$/gi, '').toLowerCase();
  const place = focus.numbered ? (numberIn(word) ?? ordinalIn(word)) : undefined;
  if (place && !focus.posts?.[place - 1]) throw new UserError(`The last list has no number ${place}.`);
  const only = focus.posts?.length === 1 ? focus.posts[0] : undefined;
  const address = place ? focus.posts?.[place - 1] : reference === 'this' ? (subject ?? only) : reference;
  const id = address && (await collection.identify(address));
  const known = id ? await collection.inspect(id) : null;
  if (known?.post && (place || known.hiddenFor.length > 0)) return [known.post];

  const start = word.replace(/(?:…|\.{3})$/, '');
  const starting =
    !known && looksLikeId(start) ? (await held()).filter((post) => post.id.startsWith(start)) : [];
  if (starting.length === 0) return resolver.eachPost([reference]);
  if (starting.length + (await collection.resolve(reference)).length === 1) return starting;
  throw new UserError(
    `${resolver.quote(reference)} matches several posts, so nothing changed. Give more of the id.`,
  );
}

/** All of the last list, and not only the page of it that was shown. */
async function lastList({ collection, focus: { search, numbered, posts = [] } }: Scene): Promise<Post[]> {
  if (search) return (await collection.search(search, ALL)).items;
  if (numbered) return (await collection.held(ALL)).items.map(({ post }) => post);
  if (posts.length > 0) return collection.posts(posts);
  throw new Unclear('I cannot tell which you mean. First say "search WORDS" or "held", or name them.');
}

/** The accounts that the names mean, and the handles that no account has. */
export async function moderatedAccounts(
  names: string[],
  scene: Scene,
): Promise<{ accounts: Account[]; unknown: string[] }> {
  const found: Account[][] = [];
  for (const some of batches(names, LOOKED_UP_AT_ONCE))
    found.push(...(await Promise.all(some.map((name) => accountsMeant(name, scene)))));
  const accounts = new Map(found.flat().map(({ did, handle }) => [did, { did, handle }]));
  return { accounts: [...accounts.values()], unknown: names.filter((_, at) => !found[at]?.length) };
}

async function accountsMeant(name: string, scene: Scene): Promise<Account[]> {
  const { collection, resolver, subject, focus } = scene;
  const isThis = /^(?:this|that)\b/i.test(name) || (name === 'them' && subject !== undefined);
  // The post above need not be in the collection.
  const typed = (isThis && parsePostUri(subject ?? '')?.did) || decode(PROFILE.exec(name)?.[1] ?? name);
  const account = DID.test(typed) ? typed : typed.replace(/^@/, '').toLowerCase();
  if (DID.test(account)) return [(await collection.knownAuthor(account)) ?? { did: account }];
  if (HANDLE.test(account)) {
    const known = await collection.knownAuthor(account);
    const did = known ? known.did : await scene.resolveHandle(account);
    return did ? [known ?? { did, handle: account }] : [];
  }
  const isPlace = focus.numbered && (numberIn(account) || /\bone$/.test(account));
  if (!isThis && !isPlace && !looksLikeId(name) && name !== 'them' && name !== 'held')
    return [await resolver.author(name)];
  const posts = await moderatedPosts([isThis ? 'this' : name], scene);
  if (posts.length === 0) throw new UserError('That list has no posts, so nothing changed.');
  return posts.map(({ author }) => author);
}

/** The held posts that the references mean. A handle means its author's. Any other post is refused. */
export async function heldPosts(references: string[], scene: Scene): Promise<HeldPost[]> {
  const { collection, resolver } = scene;
  const handles = references.map((each) => each.replace(/^@|['’]s posts?$/g, '').toLowerCase());
  const isHandle = (at: number): boolean => HANDLE.test(handles[at] ?? '');
  const posts = await moderatedPosts(
    references.filter((_, at) => !isHandle(at)),
    scene,
  ).catch((error: unknown) => {
    // Its candidates are posts that are shown.
    throw error instanceof Unclear ? new UserError(NOT_HELD) : error;
  });
  const all = references.some((_, at) => isHandle(at)) ? (await collection.held(ALL)).items : [];
  const theirs = all.filter(({ post }) => handles.includes(post.author.handle));
  const held = await collection.heldAmong([
    ...new Set([...posts, ...theirs.map(({ post }) => post)].map(({ id }) => id)),
  ]);
  const ids = new Set(held.map(({ post }) => post.id));
  const other = posts.find(({ id }) => !ids.has(id));
  if (other)
    throw new UserError(`The post ${resolver.quote(other.id)} is not held, so nothing was released.`);
  if (held.length === 0) throw new UserError(NOT_HELD);
  return held;
}
