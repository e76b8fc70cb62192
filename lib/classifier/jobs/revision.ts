import { isDeepStrictEqual } from 'node:util';
import type { Verdict } from '../../collection/classification.ts';
import type { Collection } from '../../collection/collection.ts';
import type { Post } from '../../collection/post.ts';
import type { History } from '../history/history.ts';
import type { NeedsModel } from '../llm/ask.ts';
import { CATALOGUE, type Prediction, SURE_FROM, verdictOf } from '../prediction.ts';

export interface Policy {
  /** Undefined with no model. */
  needsModel: NeedsModel | undefined;
  /** Every verdict is to be made again, not only those that the history has overtaken. */
  afresh: boolean;
}

const COMPARED = [
  'kind',
  'brand',
  'model',
  'references_post_id',
  'confidence',
  'suggestions',
  'members',
  'sold',
] as const;

/** Rows from rpj/watches name no source, and are a model's too. */
export function isByModel({ meta, corrected }: Post): boolean {
  return meta !== null && !corrected && meta.source !== CATALOGUE;
}

export async function countModelVerdicts(collection: Collection): Promise<number> {
  let count = 0;
  for await (const page of collection.allPages()) count += page.filter(isByModel).length;
  return count;
}

/** The verdict to record now that the catalogue has read a post, or null to leave the post as it is. */
export function revise(
  { meta }: Post,
  prediction: Prediction,
  history: History,
  { needsModel, afresh }: Policy,
): Verdict | null {
  const provisional = needsModel?.(prediction);
  const verdict = { ...verdictOf(prediction, CATALOGUE), ...(provisional && { provisional }) };
  if (!meta) return verdict;
  if (meta.source === CATALOGUE) {
    return afresh || COMPARED.some((field) => !isDeepStrictEqual(meta[field], prediction[field]))
      ? verdict
      : null;
  }
  // A model's answer is the better one to show until the model has answered again.
  if (afresh) return needsModel && !prediction.taught ? { ...meta, provisional: true } : verdict;
  // A model called this watch new, and could not have known of the older post that has come since.
  const first = history.watch(prediction.references_post_id ?? '');
  const isOvertaken = meta.kind === 'unique-watch' && (first?.classifiedAt ?? '') > meta.classified_at;
  return isOvertaken && prediction.confidence >= SURE_FROM ? verdict : null;
}
