import { LRUCache } from 'lru-cache';
import pLimit from 'p-limit';
import type { Author } from '../../lib/collection/post.ts';
import type { Watch } from '../../lib/collection/watch.ts';
import { HttpError } from '../http-error.ts';
import { findAuthor, findYear } from '../lookup.ts';
import type { RouteRequest } from '../query.ts';
import { collection, site } from '../site.ts';
import { counted } from '../text/counts.ts';
import { authorName, siteName } from '../text/wording.ts';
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
  return preview(author, 'Watch box', [counted(total, 'watch')], items);
}

export async function yearPreview(request: RouteRequest): Promise<Buffer> {
  const author = await authorIn(request);
  const review = await findYear(request.params.year ?? '', author);
  if (!review) throw new HttpError(404, 'Nothing was posted in that year.');
  const { year, wornCount, arrived, left, mostWorn } = review;
  const counts = [
    counted(wornCount, 'watch worn'),
    counted(arrived.total, 'arrived'),
    counted(left.total, 'left'),
  ];
  const watches = mostWorn.map(({ watch }) => watch);
  return preview(
    author,
    `${year} in review`,
    counts.filter((count) => !count.startsWith('0')),
    watches,
  );
}

async function authorIn({ params: { handle } }: RouteRequest): Promise<Author | undefined> {
  const author = handle ? await findAuthor(handle) : undefined;
  if (author === null || site().classifierOff) throw new HttpError(404, 'There is no such page to preview.');
  return author;
}

function preview(
  author: Author | undefined,
  title: string,
  counts: string[],
  watches: Watch[],
): Promise<Buffer> {
  const names = author ? [authorName(author), `@${author.handle}`] : [siteName(), `#${site().hashtag}`];
  const text = {
    eyebrow: names.find((name) => name.length <= MAX_NAME_LENGTH && canDraw(name)) ?? '',
    title,
    counts,
  };
  const context = { text, urls: watches.slice(0, MAX_COVERS).map(({ cover }) => cover.picture.thumb) };
  const key = JSON.stringify(context);
  if (limit.pendingCount >= MAX_WAITING && !drawn.has(key)) {
    throw new HttpError(503, 'Too many previews are being drawn. Try again shortly.', { 'Retry-After': '5' });
  }
  return drawn.forceFetch(key, { context });
}
