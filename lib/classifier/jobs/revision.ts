import type { Verdict } from '../../collection/classification.ts';
import type { Collection } from '../../collection/collection.ts';
import type { Post } from '../../collection/post.ts';
import type { History } from '../history/history.ts';
import { CATALOGUE, type Prediction, SURE_FROM, verdictOf } from '../prediction.ts';
import { PAGE } from './index-cache.ts';

export interface Policy {
  /** A model is to have the last word. */
  hasModel: boolean;
  /** Every verdict is to be made again, not only those that the history has overtaken. */
  afresh: boolean;
}

const COMPARED = ['kind', 'brand', 'model', 'references_post_id', 'confidence'] as const;

/** Rows from rpj/watches name no source, and are a model's too. */
export function isByModel({ meta, corrected }: Post): boolean {
  return meta !== null && !corrected && meta.source !== CATALOGUE;
}

export async function countModelVerdicts(collection: Collection): Promise<number> {
  let count = 0;
  let cursor: string | undefined;
  do {
    const page = await collection.pageAfter({}, cursor, PAGE);
    count += page.items.filter(isByModel).length;
    ({ cursor } = page);
  } while (cursor);
  return count;
}

/** The verdict to record now that the catalogue has read a post, or null to leave the post as it is. */
export function revise(
  { meta }: Post,
  prediction: Prediction,
  history: History,
  { hasModel, afresh }: Policy,
): Verdict | null {
  const provisional = hasModel && !prediction.taught;
  const verdict = { ...verdictOf(prediction, CATALOGUE), ...(provisional && { provisional }) };
  if (!meta) return verdict;
  if (meta.source === CATALOGUE) {
    return afresh || COMPARED.some((field) => meta[field] !== prediction[field]) ? verdict : null;
  }
  // A model's answer is the better one to show until the model has answered again.
  if (afresh) return provisional ? { ...meta, provisional } : verdict;
  // A model called this watch new, and could not have known of the older post that has come since.
  const first = history.watch(prediction.references_post_id ?? '');
  const isOvertaken = meta.kind === 'unique-watch' && (first?.judgedAt ?? '') > meta.classified_at;
  return isOvertaken && prediction.confidence >= SURE_FROM ? verdict : null;
}
