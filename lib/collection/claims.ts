import { CARD_FIELDS, showsOneWatch, type WatchMeta } from './classification.ts';
import { isByOperator, parseOverride } from './override.ts';
import { isShown, type PostRecord } from './record.ts';
import { nameOf, type WatchRecord } from './watch.ts';

// How the classification in effect follows from verdicts and overrides. No I/O.

/** What a post says of itself, before its watch is looked at: its override, or else its verdict. */
export function claimOf(record: PostRecord | undefined): WatchMeta | undefined {
  if (!record) return undefined;
  const override = parseOverride(record.override);
  let claim: WatchMeta;
  if (override?.kind) {
    const { overruled: _, ...row } = override;
    claim = {
      // Who only confirms a family shot leaves its members as they are.
      ...(override.kind === 'family' && record.verdict?.members && { members: record.verdict.members }),
      ...(row as Partial<WatchMeta>),
      kind: override.kind,
      brand: override.brand?.trim() || null,
      model: override.model?.trim() || null,
      references_post_id: override.kind === 'follow-on' ? (override.references_post_id ?? null) : null,
      confidence: override.confidence ?? 1,
      classified_at: override.classified_at ?? new Date(record.sortAt).toISOString(),
      source: isByOperator(override) ? 'operator' : 'author',
    };
  } else if (record.verdict) {
    const { provisional: _, ...verdict } = record.verdict;
    claim = verdict;
  } else return undefined;

  for (const field of CARD_FIELDS) {
    const patch = override?.[field];
    if (patch) claim[field] = patch;
    else if (patch !== undefined) delete claim[field];
  }
  return claim;
}

/** The watch that the post is in, or was last. It may have been merged since. */
export function lastWatchId(record: PostRecord | undefined): string | undefined {
  return record?.claimed?.override ?? record?.claimed?.verdict;
}

/** The classification in effect. Of a watch's posts, the earliest is `unique-watch`, and the others follow it. */
export function metaOf(record: PostRecord, watch: WatchRecord | undefined): WatchMeta | undefined {
  const claim = isShown(record) ? claimOf(record) : undefined;
  if (!claim || !showsOneWatch(claim) || !watch?.shown) return claim;
  const first = watch.shown.firstPostId === record.id ? null : watch.shown.firstPostId;
  // The first post has all of the watch's card fields, since rpj/watches looks only there.
  for (const field of CARD_FIELDS) {
    if (watch[field] && (!first || claim[field])) claim[field] = watch[field];
    else delete claim[field];
  }
  return {
    ...claim,
    kind: first ? 'follow-on' : 'unique-watch',
    ...nameOf(watch),
    ...(watch.given?.byAuthor && { named_by_author: true }),
    references_post_id: first,
  };
}

export interface CanonicalWatch {
  post_id: string;
  brand: string;
  model: string;
}

/** The post's row in the canonical list, if it is the first post of a watch with both names. */
export function canonicalWatchOf({ id, meta }: PostRecord): CanonicalWatch | null {
  if (meta?.kind !== 'unique-watch' || !meta.brand || !meta.model) return null;
  return { post_id: id, brand: meta.brand, model: meta.model };
}
