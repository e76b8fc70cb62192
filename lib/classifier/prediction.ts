import type { Classification, Kind, Verdict } from '../collection/classification.ts';
import type { KnownWatch } from './history/history.ts';

/** A verdict before it is dated and given its source. */
export interface Prediction extends Classification {
  confidence: number;
  /** One line. */
  reason: string;
  /** It follows from an operator's correction, so no model is asked. */
  taught?: boolean;
}

export function noWatch(
  kind: Exclude<Kind, 'unique-watch' | 'follow-on'>,
  confidence: number,
  reason: string,
): Prediction {
  return { kind, brand: null, model: null, references_post_id: null, confidence, reason };
}

/** From this confidence on, a verdict counts as sure. */
export const SURE_FROM = 0.8;

/** The source of a verdict that no model gave. */
export const CATALOGUE = 'catalogue';

export function verdictOf({ taught: _, ...prediction }: Prediction, source: string): Verdict {
  return { ...prediction, classified_at: new Date().toISOString(), source };
}

export function followOn({ id, brand, model }: KnownWatch, confidence: number, reason: string): Prediction {
  return { kind: 'follow-on', brand, model, references_post_id: id, confidence, reason };
}
