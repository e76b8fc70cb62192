import { brandKey, CARD_FIELDS, type CardField } from './classification.ts';
import { cardFieldsOf } from './override.ts';
import type { Author, Picture } from './post.ts';

export const STATUSES = ['owned', 'sold', 'borrowed'] as const;
export type Status = (typeof STATUSES)[number];

/** Most posts, longest since it was worn, latest arrival, A to Z. */
export const WATCH_SORTS = ['worn', 'unworn', 'newest', 'name'] as const;
export type WatchSort = (typeof WATCH_SORTS)[number];

/** The most characters in each text of a watch. */
export const LONGEST = {
  brand: 120,
  model: 120,
  nickname: 120,
  reference: 120,
  strap: 120,
  notes: 4000,
  privateNotes: 4000,
};

export interface WatchName {
  brand: string | null;
  model: string | null;
}

/** What only a person can know of a watch. */
export interface Details extends Record<CardField, string> {
  nickname: string;
  reference: string;
  year: number;
  strap: string;
  notes: string;
  privateNotes: string;
  status: Status;
  /** YYYY-MM-DD */
  statusAt: string;
  /** `index` is the picture's. */
  cover: { postId: string; index: number };
}

export const DETAILS = [
  'nickname',
  'reference',
  'year',
  'strap',
  'notes',
  'privateNotes',
  'status',
  'statusAt',
  'cover',
  ...CARD_FIELDS,
] as const satisfies (keyof Details)[];

export const PUBLIC_TEXTS = ['nickname', 'reference', 'strap', 'notes'] as const;

/** What follows from a watch's shown posts, its family shots left out. */
export interface Wear {
  postCount: number;
  firstPostId: string;
  firstAt: number;
  lastPostId: string;
  lastAt: number;
  cover: { postId: string; picture: Picture };
}

export interface WatchRecord extends Optional<Details> {
  /** The author of its first post. First in the JSON: scripts read it. */
  did: string;
  id: string;
  /** The post whose id it took. */
  madeFor: string;
  /** As the classifier has it. */
  name: WatchName;
  /** A person's name for it, and the post whose override row holds that. */
  given?: (WatchName & { by: string; byAuthor?: true }) | undefined;
  /** The details that an operator has set or cleared, which its author cannot change. */
  byOperator?: (keyof Details)[] | undefined;
  /** Its posts show the watch `into`, because of a claim on the post `by`. That watch got the details in `gave`. */
  merged?: { into: string; by: string; byPerson: boolean; gave: (keyof Details)[] } | undefined;
  /** It has had details, or an author's name for it, since they were last erased, so the undo stack may hold some. */
  described?: true | undefined;
  /** Derived. A watch without it is not public. A claim on the `lead` post is about the whole watch. */
  shown?: (Wear & { lead: string }) | undefined;
}

type Optional<Fields> = { [Name in keyof Fields]?: Fields[Name] | undefined };
type Nullable<Fields> = { [Name in keyof Fields]: Fields[Name] | null };
type PublicDetails = Nullable<Omit<Details, 'privateNotes' | 'status' | 'cover' | CardField>>;

/** A watch as readers see it. It never holds the private notes. */
export interface Watch extends WatchName, PublicDetails, Wear, Partial<Record<CardField, string>> {
  id: string;
  owner: Author;
  status: Status;
  /** A person gave the name. */
  named: boolean;
  /** The texts that are its author's words, and so a stranger's. */
  byAuthor: ('name' | (typeof PUBLIC_TEXTS)[number])[];
}

/** A field that is left out stays. Null or an empty text clears it. */
export type WatchPatch = Optional<
  PublicDetails & {
    brand: string;
    model: string | null;
    privateNotes: string | null;
    status: Status;
    /** `position` counts from 0. Without it, the post's hero. */
    cover: { postId: string; position?: number | undefined } | null;
  }
>;

export function nameOf({ given, name }: WatchRecord): WatchName {
  const { brand, model } = given ?? name;
  return { brand, model };
}

export function watchName({ brand, model }: WatchName): string {
  return [brand, model].filter(Boolean).join(' ') || 'Unnamed watch';
}

/** The same brand, and one model is the start of the other. */
export function namesAgree(one: WatchName, other: WatchName): boolean {
  const [model = '', longer = ''] = [one, other].map((name) => brandKey(name.model ?? '')).sort();
  return brandKey(one.brand ?? '') === brandKey(other.brand ?? '') && longer.startsWith(model);
}

export function hasDetails(watch: WatchRecord): boolean {
  return DETAILS.some((detail) => watch[detail] !== undefined);
}

/** A person has said something of it, which no prediction may undo. */
export function isCurated(watch: WatchRecord): boolean {
  return watch.given !== undefined || hasDetails(watch);
}

/** Null if it is not public. */
export function toWatch(record: WatchRecord | undefined, owner: Author | undefined): Watch | null {
  if (!record?.shown || !owner) return null;
  const { lead: _, ...wear } = record.shown;
  const { id, nickname = null, reference = null, year = null, strap = null, notes = null } = record;
  const { status = 'owned', statusAt = null } = record;
  const details = { nickname, reference, year, strap, notes, status, statusAt, ...cardFieldsOf(record) };
  const { given, byOperator = [] } = record;
  const byAuthor: Watch['byAuthor'] = PUBLIC_TEXTS.filter(
    (text) => record[text] && !byOperator.includes(text),
  );
  if (given?.byAuthor) byAuthor.push('name');
  return { id, owner, ...nameOf(record), named: given !== undefined, byAuthor, ...details, ...wear };
}
