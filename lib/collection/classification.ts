import { z } from 'zod';

export const KINDS = ['unique-watch', 'follow-on', 'family', 'event', 'other'] as const;
export const kindSchema = z.enum(KINDS);
export type Kind = z.infer<typeof kindSchema>;

/** Verdicts below this confidence wait in the review queue. */
export const REVIEW_BELOW = 0.6;

/** Fields of rpj/watches' eBay and Reddit cards. We keep them, and an override without a kind patches them. */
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
  /** `catalogue`, a model's id or `operator`. Rows from rpj/watches have none. */
  source?: string;
  reason?: string;
}

/** The classifier's answer, before any override. */
export interface Verdict extends WatchMeta {
  /** The catalogue answered in a model's place, and the model should still have its say. */
  provisional?: boolean;
}

export interface Judged {
  id: string;
  verdict: Verdict;
}

export function showsOneWatch(classification: Pick<Classification, 'kind'> | null): boolean {
  return classification?.kind === 'unique-watch' || classification?.kind === 'follow-on';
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
