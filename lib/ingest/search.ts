import { z } from 'zod';
import { foldTag } from '../base/hashtags.ts';
import { LARGEST_PAGE } from '../bluesky/xrpc.ts';
import { collectedHashtags, type IngestDeps } from './deps.ts';
import type { Intake } from './intake.ts';
import { SearchWentBlank, searchBack } from './search-back.ts';

/** Search can index a post late, behind newer ones. */
const OVERLAP_MS = 10 * 60_000;
const USUAL_PAGE = 25;
const MAX_PAGES_PER_BEAT = 400;
const MAX_GAPS = 10;

const gapSchema = z.object({ from: z.number(), until: z.number() });

/** Every post up to `newest` has been read, but for the gaps, which are newest first. Times are milliseconds. */
const markSchema = z.object({
  newest: z.number(),
  gaps: z.array(gapSchema),
  importedUpTo: z.number().optional(),
  /** Where an overlap that was put off begins. */
  overlapFrom: z.number().optional(),
});
type Mark = z.infer<typeof markSchema>;

/** A stretch of time to read, from its end backwards. With no `until`, it ends now. */
interface Span {
  from: number;
  until?: number;
}

/** What one beat has used of its limits. Posts that an earlier beat left staged count too. */
type Usage = { staged: Set<string>; mostStaged: number; pagesLeft: number };

async function readMark({ redis, keys }: IngestDeps, hashtag: string): Promise<Mark | null> {
  const json = await redis.get(keys.searchMark(foldTag(hashtag)));
  return json ? markSchema.parse(JSON.parse(json)) : null;
}

/** The newest post that search has seen of any hashtag, and whether it has left older ones unread. */
export async function searchProgress(deps: IngestDeps): Promise<{ newest: number; catchingUp: boolean }> {
  const marks = await Promise.all((await collectedHashtags(deps)).map((tag) => readMark(deps, tag)));
  return {
    newest: Math.max(0, ...marks.map((mark) => mark?.newest ?? 0)),
    catchingUp: marks.some((mark) => mark?.gaps.length),
  };
}

/** One beat's search. Each hashtag gets its share of the beat's limits, and one that fails stops no other. */
export async function searchHashtags(intake: Intake): Promise<void> {
  const { settings, redis, keys } = intake.deps;
  const hashtags = await collectedHashtags(intake.deps);
  const staged = new Set(await redis.hkeys(keys.stagedPosts));
  const failures: unknown[] = [];
  for (const [done, hashtag] of hashtags.entries()) {
    const share = Math.ceil((settings.ingest.postsPerBeat - staged.size) / (hashtags.length - done));
    const used = {
      staged,
      mostStaged: staged.size + share,
      pagesLeft: MAX_PAGES_PER_BEAT / hashtags.length,
    };
    await searchHashtag(intake, hashtag, used).catch((error: unknown) => failures.push(error));
  }
  if (failures.length > 0) throw failures[0];
}

/** Stages the hashtag's new posts, and moves its mark. A failure is thrown after what was read has been saved. */
async function searchHashtag(intake: Intake, hashtag: string, used: Usage): Promise<void> {
  const { settings, redis, keys, logger } = intake.deps;
  const earlier = await markAfterImport(intake.deps, hashtag);
  const mark: Mark = earlier ?? { newest: 0, gaps: [] };
  // Posts that were never read come before those that were, so the overlap waits until the gaps are closed.
  const { overlapFrom = mark.newest - OVERLAP_MS } = mark;
  const hasGaps = mark.gaps.length > 0;
  const latest: Span = { from: !earlier ? Number.MAX_SAFE_INTEGER : hasGaps ? mark.newest : overlapFrom };
  const spans = [latest, ...mark.gaps];
  try {
    while (spans[0] && used.staged.size < used.mostStaged && used.pagesLeft > 0) {
      if (await readSpan(intake, hashtag, spans[0], mark, used)) spans.shift();
    }
  } finally {
    // A first search that failed leaves no mark, so that the next is still the first.
    if (earlier || spans.length === 0 || spans[0]?.until !== undefined) {
      if (hasGaps) mark.overlapFrom = overlapFrom;
      else if (latest.until !== undefined) delete mark.overlapFrom;
      await redis.set(keys.searchMark(foldTag(hashtag)), JSON.stringify({ ...mark, gaps: gapsOf(spans) }));
    }
  }
  if (!earlier && !settings.sample) {
    logger.info(
      `The first search took the latest posts with #${hashtag}. For older ones, run: wristcheck backfill --since YYYY-MM-DD`,
    );
  }
}

/** Shrinks the span as it goes. True when none of it is left. */
async function readSpan(
  intake: Intake,
  hashtag: string,
  span: Span,
  mark: Mark,
  used: Usage,
): Promise<boolean> {
  const { source, settings, redis, keys } = intake.deps;
  // A gap is likely to be long, and Bluesky limits calls, not posts.
  const pageSize = settings.ingest.batchSize ?? (span.until ? LARGEST_PAGE : USUAL_PAGE);
  const search = { hashtag, pageSize, until: span.until };
  try {
    for await (const { posts, edge } of searchBack(source, search)) {
      const { fresh, known } = await intake.partitionNewAndKnown(posts);
      const unread = fresh.filter(({ uri }) => !used.staged.has(uri));
      const admitted = unread.splice(0, used.mostStaged - used.staged.size);
      await intake.ingest(known);
      if (admitted.length > 0)
        await redis.hset(keys.stagedPosts, new Map(admitted.map((view) => [view.uri, JSON.stringify(view)])));
      for (const { uri } of admitted) used.staged.add(uri);
      used.pagesLeft--;

      const dates = posts.map(({ sortAt }) => sortAt).filter((date) => date <= Date.now());
      mark.newest = Math.max(mark.newest, ...dates);
      if (edge === undefined) continue;
      span.until = Math.max(edge, ...unread.map(({ sortAt }) => sortAt));
      if (unread.length === 0 && edge < span.from) return true;
      if (unread.length > 0 || used.pagesLeft <= 0) return false;
    }
    return true;
  } catch (error) {
    // The posts at the gap's edge may really be gone, so the next try starts from higher up.
    if (error instanceof SearchWentBlank) span.until = Date.now();
    throw error;
  }
}

/** Search goes on from the newest post of a backup or an rpj/watches database, even if it has run meanwhile. */
async function markAfterImport(deps: IngestDeps, hashtag: string): Promise<Mark | null> {
  const [mark, importedUpTo] = await Promise.all([readMark(deps, hashtag), deps.collection.importedUpTo()]);
  if (importedUpTo === null || importedUpTo === mark?.importedUpTo) return mark;
  if (!mark) return { newest: Math.min(importedUpTo, Date.now()), gaps: [], importedUpTo };
  const since = importedUpTo < mark.newest ? [{ from: importedUpTo - OVERLAP_MS, until: mark.newest }] : [];
  return { ...mark, gaps: [...mark.gaps, ...since], importedUpTo };
}

/** A span that was never started is no gap: the mark has not moved past it. */
function gapsOf(spans: Span[]): Mark['gaps'] {
  const gaps = spans.flatMap(({ from, until }) => (until === undefined ? [] : [{ from, until }]));
  if (gaps.length <= MAX_GAPS) return gaps;
  const from = Math.min(...gaps.map((gap) => gap.from));
  return [{ from, until: Math.max(...gaps.map((gap) => gap.until)) }];
}
