import type { Verdict, WatchMeta } from './classification.ts';
import { parseOverride } from './override.ts';
import {
  type Author,
  type IncomingPost,
  type Picture,
  type Post,
  type PostAddress,
  parsePostUri,
} from './post.ts';

/** Bluesky no longer returns the post, or returns it with a label or a wish that keeps it out. */
export type Absence = 'absent' | 'withheld';
export const EXCLUSIONS = ['blocked', 'opted-out'] as const;
export type Exclusion = (typeof EXCLUSIONS)[number];
/** Which new posts wait for a moderator. */
export const HOLDS = ['new authors', 'everything'] as const;
export type Hold = (typeof HOLDS)[number];
export type Erasure = 'deleted' | 'expired' | 'removed';

/** The author's own words and pictures: what erasing a post takes away. */
export interface Content extends Omit<IncomingPost, 'uri' | 'sortAt' | 'hashtags'> {
  /** Came from an rpj/watches list, and has not been fetched since. */
  imported?: true;
  /** Fields of an rpj/watches entry that we don't use. */
  extra?: Record<string, unknown>;
}

/** All that is known of one post. Every index and every rpj/watches row is derived from it. */
export interface PostRecord {
  /** First in the JSON: scripts read the author's DID from it. */
  uri: string;
  id: string;
  sortAt: number;
  hashtags?: string[] | undefined;
  /** Derived, and only while the gallery has several hashtags: those whose pages list the post. */
  shownUnder?: string[] | undefined;
  /** `content.author` is the name in the rpj/watches rows. Readers get the author's current one. */
  content?: Content | undefined;
  erased?: Erasure | undefined;
  /** Each reason why the post is not shown, and since when. */
  hidden: Partial<Record<Absence | Exclusion | 'held' | 'hashtag-removed', number>>;
  /** The hold that it arrived under. It is held until it is released, as it is while it has muted words. */
  waits?: Hold | undefined;
  /** Set once it is released: the keys of the muted words that it had then. */
  released?: string[] | undefined;
  removedPictures?: number[] | undefined;
  /** The rpj/watches lists that hold the post while it is shown. */
  prefixes: string[];
  verdict?: Verdict | undefined;
  /** The post's fields in the operators' hashes, as written there. */
  override?: string | undefined;
  hero?: string | undefined;
  /** The watch that each claim put the post in. It outlives the claim, so that the post's id stays an address. */
  claimed?: { verdict?: string; override?: string } | undefined;
  /** These three are derived from the highest claim and its watches. Only a shown post has them. */
  watchIds?: string[] | undefined;
  watchWords?: string | undefined;
  meta?: WatchMeta | undefined;
}

export type ShownRecord = PostRecord & { content: Content };

export function isShown(record: PostRecord | undefined): record is ShownRecord {
  return record?.content !== undefined && Object.keys(record.hidden).length === 0;
}

/** It is held, and nothing else keeps it out of sight. */
export function isHeld(record: PostRecord | undefined): record is PostRecord & { content: Content } {
  return record?.content !== undefined && Object.keys(record.hidden).join() === 'held';
}

/** It cannot be stored again. */
export function isGone({ erased }: PostRecord): boolean {
  return erased === 'removed' || erased === 'deleted';
}

export function heroOf({ hero, content: { pictures } }: ShownRecord): Picture {
  const chosen = /^\s*\d+\s*$/.test(hero ?? '') ? Number(hero) : 0;
  return pictures.find(({ index }) => index === chosen) ?? (pictures[0] as Picture);
}

export function isCorrected(record: PostRecord): boolean {
  return parseOverride(record.override)?.kind !== undefined;
}

export function authorDid({ uri }: Pick<PostRecord, 'uri'>): string {
  return uri.slice('at://'.length, uri.indexOf('/', 'at://'.length));
}

/** The ids that a post may have: the bare one, and the one it gets when another account's post has that. */
export function possibleIds({ did, rkey }: PostAddress): [string, string] {
  return [rkey, `${rkey}@${did}`];
}

export function possibleIdsOf(uri: string): string[] {
  const address = parsePostUri(uri);
  return address ? possibleIds(address) : [];
}

/** The content under its author's current handle. A new display name alone is no reason to rewrite the rows. */
export function listedUnder(content: Content | undefined, author: Author | null): Content | undefined {
  return content && author && content.author.handle !== author.handle ? { ...content, author } : content;
}

export function toPost(record: ShownRecord, author: Author = record.content.author): Post {
  const { cid, text, facets, pictures, createdAt } = record.content;
  const corrected = isCorrected(record);
  return {
    id: record.id,
    uri: record.uri,
    ...(cid && { cid }),
    author,
    text,
    ...(facets && { facets }),
    pictures,
    createdAt,
    sortAt: record.sortAt,
    meta: record.meta ?? null,
    watchIds: record.watchIds ?? [],
    corrected,
    provisional: !corrected && record.verdict?.provisional === true,
    hero: pictures.indexOf(heroOf(record)),
  };
}

/** Oldest first, and by id within a millisecond, as Redis orders an index. */
export function byTime(a: Pick<PostRecord, 'sortAt' | 'id'>, b: Pick<PostRecord, 'sortAt' | 'id'>): number {
  return a.sortAt - b.sortAt || Number(a.id > b.id) - Number(a.id < b.id);
}
