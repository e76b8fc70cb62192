import { z } from 'zod';
import { foldTag } from '../bluesky/post-view.ts';
import type { IngestDeps } from './deps.ts';
import type { Intake } from './intake.ts';
import { SearchWentBlank, searchBack } from './search-back.ts';

/** Search can index a post late, behind newer ones. */
const OVERLAP_MS = 10 * 60_000;
const MOST_PAGES_PER_BEAT = 400;
const MOST_GAPS = 10;

const gapSchema = z.object({ from: z.number(), until: z.number() });

/** Every post up to `newest` has been read, but for the gaps, which are newest first. Times are milliseconds. */
const markSchema = z.object({
  newest: z.number(),
  gaps: z.array(gapSchema),
  importedUpTo: z.number().optional(),
});
type Mark = z.infer<typeof markSchema>;

/** A stretch of time to read, from its end backwards. With no `until`, it ends now. */
interface Span {
  from: number;
  until?: number;
}

/** What one beat has used of its limits. Posts that an earlier beat left staged count too. */
type Usage = { staged: Set<string>; pages: number };

const markKey = ({ keys, settings }: IngestDeps): string => keys.searchMark(foldTag(settings.hashtag));

export async function searchMark(deps: IngestDeps): Promise<Mark | null> {
  const json = await deps.redis.get(markKey(deps));
  return json ? markSchema.parse(JSON.parse(json)) : null;
}

/** One beat's search: stages the hashtag's new posts, and moves the mark. A failure is thrown after what was read has been saved. */
export async function searchHashtag(intake: Intake): Promise<void> {
  const { settings, redis, keys, logger } = intake.deps;
  const used = { staged: new Set(await redis.hkeys(keys.stagedPosts)), pages: 0 };
  const earlier = await markAfterImport(intake.deps);
  const mark: Mark = earlier ?? { newest: 0, gaps: [] };
  const spans: Span[] = [
    { from: earlier ? mark.newest - OVERLAP_MS : Number.MAX_SAFE_INTEGER },
    ...mark.gaps,
  ];
  try {
    while (spans[0] && used.staged.size < settings.ingest.postsPerBeat && used.pages < MOST_PAGES_PER_BEAT) {
      if (await readSpan(intake, spans[0], mark, used)) spans.shift();
    }
  } finally {
    // A first search that failed leaves no mark, so that the next is still the first.
    if (earlier || spans.length === 0 || spans[0]?.until !== undefined) {
      await redis.set(markKey(intake.deps), JSON.stringify({ ...mark, gaps: gapsOf(spans) }));
    }
  }
  if (!earlier && !settings.sample) {
    logger.info(
      `The first search took the latest posts with #${settings.hashtag}. For older ones, run: wristcheck backfill --since YYYY-MM-DD`,
    );
  }
}

/** Shrinks the span as it goes. True when none of it is left. */
async function readSpan(intake: Intake, span: Span, mark: Mark, used: Usage): Promise<boolean> {
  const { source, settings, redis, keys } = intake.deps;
  const search = { hashtag: settings.hashtag, pageSize: settings.ingest.batchSize, until: span.until };
  try {
    for await (const { posts, edge } of searchBack(source, search)) {
      const { fresh, known } = await intake.partitionNewAndKnown(posts);
      const unread = fresh.filter(({ uri }) => !used.staged.has(uri));
      const admitted = unread.splice(0, settings.ingest.postsPerBeat - used.staged.size);
      await intake.ingest(known);
      if (admitted.length > 0)
        await redis.hset(keys.stagedPosts, new Map(admitted.map((view) => [view.uri, JSON.stringify(view)])));
      for (const { uri } of admitted) used.staged.add(uri);
      used.pages++;

      const dates = posts.map(({ sortAt }) => sortAt).filter((date) => date <= Date.now());
      mark.newest = Math.max(mark.newest, ...dates);
      if (edge === undefined) continue;
      span.until = Math.max(edge, ...unread.map(({ sortAt }) => sortAt));
      if (unread.length === 0 && edge < span.from) return true;
      if (unread.length > 0 || used.pages >= MOST_PAGES_PER_BEAT) return false;
    }
    return true;
  } catch (error) {
    // The posts at the gap's edge may really be gone, so the next try starts from higher up.
    if (error instanceof SearchWentBlank) span.until = Date.now();
    throw error;
  }
}

/** Search goes on from the newest post of a backup or an rpj/watches database, even if it has run meanwhile. */
async function markAfterImport(deps: IngestDeps): Promise<Mark | null> {
  const [mark, importedUpTo] = await Promise.all([searchMark(deps), deps.collection.importedUpTo()]);
  if (importedUpTo === null || importedUpTo === mark?.importedUpTo) return mark;
  if (!mark) return { newest: Math.min(importedUpTo, Date.now()), gaps: [], importedUpTo };
  const since = importedUpTo < mark.newest ? [{ from: importedUpTo - OVERLAP_MS, until: mark.newest }] : [];
  return { newest: mark.newest, gaps: [...mark.gaps, ...since], importedUpTo };
}

/** A span that was never started is no gap: the mark has not moved past it. */
function gapsOf(spans: Span[]): Mark['gaps'] {
  const gaps = spans.flatMap(({ from, until }) => (until === undefined ? [] : [{ from, until }]));
  if (gaps.length <= MOST_GAPS) return gaps;
  const from = Math.min(...gaps.map((gap) => gap.from));
  return [{ from, until: Math.max(...gaps.map((gap) => gap.until)) }];
}
