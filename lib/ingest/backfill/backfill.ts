import { createHash } from 'node:crypto';
import { messageOf, UserError } from '../../base/errors.ts';
import { REFUSALS } from '../admit.ts';
import { Intake, type Taken, type TakeOptions } from '../intake.ts';
import type { IngestParts } from '../parts.ts';
import { SearchWentBlank } from '../search-back.ts';
import type { BackfillSource } from './sources.ts';

const PLACE_TTL_SECONDS = 30 * 86_400;

/** Counts are for the whole job, across interruptions. */
export interface BackfillReport {
  resumed: boolean;
  read: number;
  stored: number;
  /** Already in the collection. */
  known: number;
  keptOut: number;
  /** Why each named post was kept out. */
  refusals: { uri: string; reason: string }[];
  /** Named posts that Bluesky does not show. */
  missing: string[];
}

export interface BackfillOptions extends TakeOptions {
  onProgress(report: BackfillReport): void;
}

/** Imports older posts. Its place is saved after each page, and the same job goes on from there. */
export async function backfill(
  parts: IngestParts,
  source: BackfillSource,
  { untagged = false, onProgress }: BackfillOptions,
): Promise<BackfillReport> {
  const { redis, keys, settings } = parts;
  const job = JSON.stringify([source.name, settings.hashtag, settings.handles, untagged]);
  const key = keys.backfill(createHash('sha256').update(job).digest('hex').slice(0, 16));
  const saved: { place?: string; report?: BackfillReport } = JSON.parse((await redis.get(key)) ?? '{}');
  const report: BackfillReport = saved.report
    ? { ...saved.report, resumed: true }
    : { resumed: false, read: 0, stored: 0, known: 0, keptOut: 0, refusals: [], missing: [] };

  const intake = new Intake(parts);
  try {
    for await (const { views, missing = [], place } of source.from(saved.place)) {
      for (const taken of await intake.take(views, { untagged })) count(report, taken, source.named);
      report.missing.push(...missing);
      if (place) await redis.set(key, JSON.stringify({ place, report }), 'EX', PLACE_TTL_SECONDS);
      onProgress(report);
    }
  } catch (error) {
    // The posts at the saved place may be gone, and then no later run could go on from it.
    if (error instanceof SearchWentBlank) await redis.del(key);
    if (!(error instanceof UserError) || report.read === 0) throw error;
    throw new UserError(
      `${messageOf(error)}\n${report.stored} stored so far. Run the same command to go on.`,
    );
  }
  await redis.del(key);
  return report;
}

function count(report: BackfillReport, { uri, outcome, refusal }: Taken, named = false): void {
  report.read++;
  if (outcome === 'stored' || outcome === 'restored') report.stored++;
  else if (outcome === 'updated' || outcome === 'unchanged') report.known++;
  else {
    report.keptOut++;
    const reason = refusal
      ? REFUSALS[refusal]
      : 'was removed or withdrawn, or its author is blocked or has opted out';
    if (named) report.refusals.push({ uri, reason: `The post ${reason}.` });
  }
}
