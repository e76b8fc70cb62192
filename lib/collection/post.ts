import { showsOneWatch, type WatchMeta } from './classification.ts';

export interface Author {
  did: string;
  /** Lower case. A label that can change: the DID is the identity. */
  handle: string;
  displayName: string;
}

export interface Picture {
  /** The N of `#imageN`: the picture's place in the post, from 0. Removing another picture leaves it as it is. */
  index: number;
  fullsize: string;
  thumb: string;
  alt: string;
  aspectRatio?: { width: number; height: number };
}

/** Rich text as Bluesky writes it. Offsets count UTF-8 bytes and are not checked; features are an open union. */
export interface Facet {
  index: { byteStart: number; byteEnd: number };
  features: { $type: string; uri?: string; tag?: string; did?: string }[];
}

/** What Bluesky says of a post that was admitted. */
export interface IncomingPost {
  /** `at://DID/app.bsky.feed.post/RKEY` */
  uri: string;
  /** Absent on posts from rpj/watches until they are fetched again. */
  cid?: string;
  author: Author;
  text: string;
  facets?: Facet[];
  pictures: Picture[];
  /** As the author's client wrote it. */
  createdAt: string;
  /** Milliseconds. The earlier of `createdAt` and when the post was first seen, so no date pins it on top. */
  sortAt: number;
  /** The hashtags that admitted it, folded. None if an operator named it. */
  hashtags?: string[];
}

/** A post as readers see it. */
export interface Post extends Omit<IncomingPost, 'hashtags'> {
  /** The record key, or `RKEY@DID` when another account's post had that key first. */
  id: string;
  /** For a follow-on, `references_post_id` is always the watch's first post, and that post is shown. */
  meta: WatchMeta | null;
  /** The watch that it shows, or the members of a family shot. */
  watchIds: string[];
  /** An operator chose the kind. */
  corrected: boolean;
  /** The catalogue classified it in a model's place, and the model should still have its say. */
  provisional: boolean;
  /** The position in `pictures` of the one that cards show. */
  hero: number;
}

export interface PostAddress {
  did: string;
  rkey: string;
}

const POST_URI = /^at:\/\/(did:[a-z]+:[\w.:%-]+)\/app\.bsky\.feed\.post\/([\w.:~-]{1,512})$/;

export function parsePostUri(uri: string): PostAddress | null {
  const [, did, rkey] = POST_URI.exec(uri) ?? [];
  return did && rkey ? { did, rkey } : null;
}

export function postUri({ did, rkey }: PostAddress): string {
  return `at://${did}/app.bsky.feed.post/${rkey}`;
}

/** The name of one picture in rpj/watches' lists, and the guid in its feed. */
export function entryUri(uri: string, pictureIndex: number): string {
  return `${uri}#image${pictureIndex}`;
}

/** The post on bsky.app, by DID so that the link outlives a handle change. */
export function blueskyUrl(post: Pick<IncomingPost, 'uri'>): string {
  return post.uri.replace('at://', 'https://bsky.app/profile/').replace('/app.bsky.feed.post/', '/post/');
}

/** The one watch that the post shows. A family shot has none. */
export function watchIdOf({ watchIds, meta }: Pick<Post, 'watchIds' | 'meta'>): string | null {
  return (showsOneWatch(meta) && watchIds[0]) || null;
}

/** The earliest shown post of that watch. */
export function firstPostIdOf({ id, meta }: Pick<Post, 'id' | 'meta'>): string | null {
  return showsOneWatch(meta) ? (meta?.references_post_id ?? id) : null;
}
