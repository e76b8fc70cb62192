import { CARD_FIELDS, type WatchMeta } from './classification.ts';
import { parseOverride } from './override.ts';
import { byTime, isShown, type PostRecord } from './record.ts';

// How the classification in effect follows from verdicts and overrides. No I/O.

/** What a post says of itself, before its watch is looked at: its override, or else its verdict. */
export function claimOf(record: PostRecord | undefined): WatchMeta | undefined {
  if (!record) return undefined;
  const override = parseOverride(record.override);
  let claim: WatchMeta;
  if (override?.kind) {
    claim = {
      ...(override as Partial<WatchMeta>),
      kind: override.kind,
      brand: override.brand?.trim() || null,
      model: override.model?.trim() || null,
      references_post_id: override.kind === 'follow-on' ? (override.references_post_id ?? null) : null,
      confidence: override.confidence ?? 1,
      classified_at: override.classified_at ?? new Date(record.sortAt).toISOString(),
      source: 'operator',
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

/** The post that this one claims to follow. */
export function linkOf(record: PostRecord | undefined): string | undefined {
  const claim = claimOf(record);
  return (claim?.kind === 'follow-on' && claim.references_post_id) || undefined;
}

/** Whether the post can stand as the first post of its follow-ons. */
export function canLead(record: PostRecord | undefined): record is PostRecord {
  return isShown(record) && claimOf(record)?.kind === 'unique-watch';
}

/**
 * The meta of each member, whose links all end at `root`. If the root cannot lead (it is gone, or no watch, or in
 * a cycle), `members` must be all of them, and the earliest shown one takes its place.
 */
export function metasUnder(root: PostRecord | undefined, members: PostRecord[]): (WatchMeta | undefined)[] {
  const first = canLead(root)
    ? root
    : members.filter((each) => isShown(each) && linkOf(each)).sort(byTime)[0];
  const rootClaim = claimOf(root);
  const names = rootClaim?.kind === 'unique-watch' ? rootClaim : claimOf(first);

  return members.map((member) => {
    const claim = isShown(member) ? claimOf(member) : undefined;
    if (!claim || !first || !names || !linkOf(member)) return claim;
    const leads = member.id === first.id;
    return {
      ...claim,
      kind: leads ? 'unique-watch' : 'follow-on',
      brand: names.brand,
      model: names.model,
      references_post_id: leads ? null : first.id,
    };
  });
}

export interface CanonicalWatch {
  post_id: string;
  brand: string;
  model: string;
}

/** The post's row in the canonical list, if it is the first post of a watch with both names. */
export function canonicalWatchOf({ id, meta }: PostRecord): CanonicalWatch | null {
  if (meta?.kind !== 'unique-watch' || meta.references_post_id || !meta.brand || !meta.model) return null;
  return { post_id: id, brand: meta.brand, model: meta.model };
}
