import type { CardField, Kind, Suggestion, Verdict, WatchMeta } from '../collection/classification.ts';

/** What a post shows, before it is dated and given its source. */
export interface Prediction extends Omit<WatchMeta, 'classified_at' | 'source' | CardField> {
  /** The chance that it is right. For an unidentified post, that of the best suggestion, up to 0.5. */
  confidence: number;
  /** One line. */
  reason: string;
  /** It follows from a person's correction, so no model is asked. */
  taught?: boolean;
}

/** From this confidence on, a prediction counts as sure. */
export const SURE_FROM = 0.8;

export const MAX_SUGGESTIONS = 3;

/** The source of a prediction that no model gave. */
export const CATALOGUE = 'catalogue';

export function noWatch(
  kind: Exclude<Kind, 'unique-watch' | 'follow-on'>,
  confidence: number,
  reason: string,
): Prediction {
  return { kind, brand: null, model: null, references_post_id: null, confidence, reason };
}

export function unidentified(
  suggestions: Suggestion[],
  reason = 'Its words do not say which watch it shows.',
): Prediction {
  const confidence = Math.min(suggestions[0]?.confidence ?? 0.01, 0.5);
  return { ...noWatch('other', confidence, reason), unidentified: true, suggestions };
}

export function suggestionOf({ references_post_id, brand, model, confidence }: Prediction): Suggestion {
  return { watchId: references_post_id, brand: brand ?? '', model, confidence };
}

export function followOn(
  { id, brand, model }: { id: string; brand: string; model: string | null },
  confidence: number,
  reason: string,
): Prediction {
  return { kind: 'follow-on', brand, model, references_post_id: id, confidence, reason };
}

export function verdictOf({ taught: _, ...prediction }: Prediction, source: string): Verdict {
  return { ...prediction, classified_at: new Date().toISOString(), source };
}
