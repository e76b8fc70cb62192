import { LRUCache } from 'lru-cache';
import pLimit from 'p-limit';
import type { Author, Picture, Post } from '../../lib/collection/post.ts';
import type { Watch } from '../../lib/collection/watch.ts';
import { HttpError, unavailable } from '../http-error.ts';
import { findAuthor, findWeek, findYear } from '../lookup.ts';
import { tagged } from '../masthead.ts';
import type { RouteRequest } from '../query.ts';
import { collection, site } from '../site.ts';
import { counted, countsOfWeek, inWords } from '../text/counts.ts';
import { authorName, heroOf, siteName } from '../text/wording.ts';
import { canDraw, decodeCover, drawPreview, MAX_COVERS, type PreviewText } from './draw.ts';
import { loadPicture } from './pictures.ts';

/** A preview that lacks a picture is kept only this long. */
const RETRY_MS = 60_000;
const MAX_WAITING = 20;
const MAX_NAME_LENGTH = 60;
const limit = pLimit(2);

/** By what a preview shows, so a change elsewhere in the collection draws nothing again. */
const drawn = new LRUCache<string, Buffer, { text: PreviewText; urls: string[] }>({
  max: 100,
  ignoreFetchAbort: true,
  fetchMethod: (_key, _stale, { context: { text, urls }, options }) =>
    limit(async () => {
      const loaded = await Promise.allSettled(
        urls.map((url) => loadPicture(url, site().appViewUrl).then(decodeCover)),
      );
      const covers = loaded.flatMap((cover) => (cover.status === 'fulfilled' ? cover.value : []));
      if (covers.length < urls.length) options.ttl = RETRY_MS;
      return drawPreview(text, covers);
    }),
});

export async function boxPreview(request: RouteRequest): Promise<Buffer> {
  const author = await authorIn(request);
  const { items, total } = await collection().watches({
    did: author?.did,
    status: 'owned',
    offset: 0,
    limit: MAX_COVERS,
  });
  return preview(author, 'Watch box', [counted(total, 'watch')], items.map(coverOf));
}

export async function yearPreview(request: RouteRequest): Promise<Buffer> {
  const author = await authorIn(request);
  const review = await findYear(request.params.year ?? '', author);
  if (!review) throw new HttpError(404, 'Nothing was posted in that year.');
  const { year, wornCount, arrived, left, mostWorn } = review;
  const counts = inWords({ 'watch worn': wornCount, arrived: arrived.total, left: left.total });
  const covers = mostWorn.map(({ watch }) => coverOf(watch));
  return preview(author, `${year} in review`, counts, covers);
}

export async function weekPreview({ params }: RouteRequest): Promise<Buffer> {
  const week = await findWeek(params.week);
  const roundUp = week && (await collection().roundUp(week));
  if (!roundUp?.posts.total) throw new HttpError(404, 'Nothing was posted in that week.');
  const isNew = ({ meta }: Post): number => Number(meta?.kind === 'unique-watch');
  return preview(
    undefined,
    `Week ${roundUp.week.number}, ${roundUp.week.year}`,
    inWords(countsOfWeek(roundUp, !site().classifierOff)).slice(0, 3),
    roundUp.posts.items.toSorted((a, b) => isNew(b) - isNew(a)).flatMap((post) => heroOf(post) ?? []),
  );
}

const coverOf = ({ cover }: Watch): Picture => cover.picture;

async function authorIn({ params: { handle } }: RouteRequest): Promise<Author | undefined> {
  const author = handle ? await findAuthor(handle) : undefined;
  if (author === null || site().classifierOff) throw new HttpError(404, 'There is no such page to preview.');
  return author;
}

function preview(
  author: Author | undefined,
  title: string,
  counts: string[],
  covers: Picture[],
): Promise<Buffer> {
  const names = author ? [authorName(author), `@${author.handle}`] : [siteName(), tagged()];
  const text = {
    eyebrow: names.find((name) => name.length <= MAX_NAME_LENGTH && canDraw(name)) ?? '',
    title,
    counts,
  };
  const context = { text, urls: covers.slice(0, MAX_COVERS).map(({ thumb }) => thumb) };
  const key = JSON.stringify(context);
  if (limit.pendingCount >= MAX_WAITING && !drawn.has(key)) {
    throw unavailable('Too many previews are being drawn.');
  }
  return drawn.forceFetch(key, { context });
}
