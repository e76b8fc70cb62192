import { z } from 'zod';
import { foldTag } from '../bluesky/hashtags.ts';
import type { Intake } from './intake.ts';
import type { IngestParts } from './parts.ts';
import { SearchWentBlank, searchBack } from './search-back.ts';
import type { Staging } from './staging.ts';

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
export type Mark = z.infer<typeof markSchema>;

/** A stretch of time to read, from its end backwards. With no `until`, it ends now. */
interface Span {
  from: number;
  until?: number;
}

/** What one beat has used of its limits. Posts that an earlier beat left staged count too. */
interface Spent {
  staged: Set<string>;
  pages: number;
}

/** Stages the hashtag's new posts, and keeps the mark that says which have been read. */
export class HashtagSearch {
  readonly #parts: IngestParts;
  readonly #intake: Intake;
  readonly #staging: Staging;
  readonly #key: string;

  constructor(parts: IngestParts, intake: Intake, staging: Staging) {
    this.#parts = parts;
    this.#intake = intake;
    this.#staging = staging;
    this.#key = parts.keys.searchMark(foldTag(parts.settings.hashtag));
  }

  async mark(): Promise<Mark | null> {
    const json = await this.#parts.redis.get(this.#key);
    return json ? markSchema.parse(JSON.parse(json)) : null;
  }

  /** One beat's search. A failure is thrown after what was read has been saved. */
  async run(): Promise<void> {
    const { settings, redis, logger } = this.#parts;
    const spent = { staged: new Set(await this.#staging.uris()), pages: 0 };
    const earlier = await this.#markAfterImport();
    const mark: Mark = earlier ?? { newest: 0, gaps: [] };
    const spans: Span[] = [
      { from: earlier ? mark.newest - OVERLAP_MS : Number.MAX_SAFE_INTEGER },
      ...mark.gaps,
    ];
    try {
      while (
        spans[0] &&
        spent.staged.size < settings.ingest.postsPerBeat &&
        spent.pages < MOST_PAGES_PER_BEAT
      ) {
        if (await this.#read(spans[0], mark, spent)) spans.shift();
      }
    } finally {
      // A first search that failed leaves no mark, so that the next is still the first.
      if (earlier || spans.length === 0 || spans[0]?.until !== undefined) {
        await redis.set(this.#key, JSON.stringify({ ...mark, gaps: gapsOf(spans) }));
      }
    }
    if (!earlier && !settings.sample) {
      logger.info(
        `The first search took the latest posts with #${settings.hashtag}. For older ones, run: wristcheck backfill --since YYYY-MM-DD`,
      );
    }
  }

  /** Shrinks the span as it goes. True when none of it is left. */
  async #read(span: Span, mark: Mark, spent: Spent): Promise<boolean> {
    const { source, settings } = this.#parts;
    const search = { hashtag: settings.hashtag, pageSize: settings.ingest.batchSize, until: span.until };
    try {
      for await (const { posts, edge } of searchBack(source, search)) {
        const { fresh, known } = await this.#intake.sift(posts);
        const unread = fresh.filter(({ uri }) => !spent.staged.has(uri));
        const taken = unread.splice(0, settings.ingest.postsPerBeat - spent.staged.size);
        await this.#intake.take(known);
        await this.#staging.add(taken);
        for (const { uri } of taken) spent.staged.add(uri);
        spent.pages++;

        const dates = posts.map(({ sortAt }) => sortAt).filter((date) => date <= Date.now());
        mark.newest = Math.max(mark.newest, ...dates);
        if (edge === undefined) continue;
        span.until = Math.max(edge, ...unread.map(({ sortAt }) => sortAt));
        if (unread.length === 0 && edge < span.from) return true;
        if (unread.length > 0 || spent.pages >= MOST_PAGES_PER_BEAT) return false;
      }
      return true;
    } catch (error) {
      // The posts at the gap's edge may really be gone, so the next try starts from higher up.
      if (error instanceof SearchWentBlank) span.until = Date.now();
      throw error;
    }
  }

  /** Search goes on from the newest post of a backup or an rpj/watches database, even if it has run meanwhile. */
  async #markAfterImport(): Promise<Mark | null> {
    const [mark, importedUpTo] = await Promise.all([this.mark(), this.#parts.collection.importedUpTo()]);
    if (importedUpTo === null || importedUpTo === mark?.importedUpTo) return mark;
    if (!mark) return { newest: Math.min(importedUpTo, Date.now()), gaps: [], importedUpTo };
    const since = importedUpTo < mark.newest ? [{ from: importedUpTo - OVERLAP_MS, until: mark.newest }] : [];
    return { newest: mark.newest, gaps: [...mark.gaps, ...since], importedUpTo };
  }
}

/** A span that was never started is no gap: the mark has not moved past it. */
function gapsOf(spans: Span[]): Mark['gaps'] {
  const gaps = spans.flatMap(({ from, until }) => (until === undefined ? [] : [{ from, until }]));
  if (gaps.length <= MOST_GAPS) return gaps;
  return [
    { from: Math.min(...gaps.map(({ from }) => from)), until: Math.max(...gaps.map(({ until }) => until)) },
  ];
}
