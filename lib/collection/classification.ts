import { z } from 'zod';

export const KINDS = ['unique-watch', 'follow-on', 'family', 'event', 'other'] as const;
export const kindSchema = z.enum(KINDS);
export type Kind = z.infer<typeof kindSchema>;

/** Verdicts below this confidence wait in the review queue. */
export const REVIEW_BELOW = 0.6;

/** Where a watch's prices are looked for, in the names of rpj/watches. An override without a kind patches them. */
export const CARD_FIELDS = ['search_query', 'product_url', 'reddit_query'] as const;
export type CardField = (typeof CARD_FIELDS)[number];

/** What a post shows, in the field names of rpj/watches. */
export interface Classification {
  kind: Kind;
  brand: string | null;
  model: string | null;
  references_post_id: string | null;
}

/** The classification in effect: a row of `__doodles:watch-meta`. */
export interface WatchMeta extends Classification, Partial<Record<CardField, string>> {
  confidence: number;
  classified_at: string;
  /** `catalogue`, a model's id, `operator` or `author`. Rows from rpj/watches have none. */
  source?: string;
  /** The watch's name is its author's own words, whoever put this post in it. */
  named_by_author?: true;
  reason?: string;
  /** The post shows a watch, but which is a guess. Its kind is `other`. */
  unidentified?: true;
  /** The guesses, best first. They are for a person, and never public. */
  suggestions?: Suggestion[];
  /** The watches in a family shot. Here and below, the id of a watch or of a post that shows it. */
  members?: string[];
  /** The watch that the post says was sold. It is a suggestion for a person. */
  sold?: string;
  /** The catalogue's prediction, beside a model's. */
  catalogue?: Classification & { confidence: number };
}

export interface Suggestion {
  /** Null for a watch that the author has not shown before. */
  watchId: string | null;
  brand: string;
  model: string | null;
  confidence: number;
}

/** The classifier's answer, before any override. */
export interface Verdict extends WatchMeta {
  /** The catalogue answered in a model's place, and the model should still have its say. */
  provisional?: boolean;
}

export interface PostVerdict {
  id: string;
  verdict: Verdict;
}

export function showsOneWatch(classification: Pick<Classification, 'kind'> | null | undefined): boolean {
  return classification?.kind === 'unique-watch' || classification?.kind === 'follow-on';
}

/** For a post that no person has corrected. */
export function needsReview({ confidence, unidentified, sold }: WatchMeta): boolean {
  return confidence < REVIEW_BELOW || Boolean(unidentified || sold);
}

/** "unique-watch Tudor Pelagos", for logs and the terminal. */
export function inShort(
  classification: (Pick<Classification, 'kind'> & Partial<Classification>) | null | undefined,
): string {
  if (!classification) return 'unclassified';
  return [classification.kind, classification.brand, classification.model].filter(Boolean).join(' ');
}

/** Spellings that differ only in case, accents, spacing, punctuation or "and" are one brand. */
export function brandKey(brand: string): string {
  const folded = brand
    .normalize('NFKD')
    .toLowerCase()
    .replace(/[\u0300-\u036f]|\band\b/g, '');
  return folded.replace(/[^\p{L}\p{N}\p{M}]/gu, '') || brand.trim();
}
