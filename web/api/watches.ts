import { stringify } from 'csv-stringify/sync';
import type { Page, Range } from '../../lib/collection/collection.ts';
import { STATUSES, WATCH_SORTS, type Watch } from '../../lib/collection/watch.ts';
import { HttpError } from '../http-error.ts';
import { findWatch } from '../lookup.ts';
import { absoluteUrl } from '../paths.ts';
import { brandIn, choiceIn, handleIn, pageIn, pageSizeIn, type RouteRequest, rangeOf } from '../query.ts';
import { collection, site } from '../site.ts';

const WATCHES_PER_CHUNK = 200;

/** A watch's public fields, in JSON and as the CSV's columns. */
const FIELDS = {
  id: ({ id }) => id,
  ownerHandle: ({ owner }) => owner.handle,
  brand: ({ brand }) => brand,
  model: ({ model }) => model,
  nickname: ({ nickname }) => nickname,
  reference: ({ reference }) => reference,
  year: ({ year }) => year,
  strap: ({ strap }) => strap,
  notes: ({ notes }) => notes,
  status: ({ status }) => status,
  postCount: ({ postCount }) => postCount,
  firstAt: ({ firstAt }) => new Date(firstAt).toISOString(),
  lastAt: ({ lastAt }) => new Date(lastAt).toISOString(),
  coverUrl: ({ cover }, base) => absoluteUrl(base, cover.picture.fullsize),
  statusAt: ({ statusAt }) => statusAt,
} satisfies Record<string, (watch: Watch, base: string) => string | number | null>;

function toItem(watch: Watch, base: string): object {
  return Object.fromEntries(Object.entries(FIELDS).map(([name, read]) => [name, read(watch, base)]));
}

async function watchesIn(query: URLSearchParams, range: Range): Promise<Page<Watch>> {
  const [handle, brand] = [handleIn(query, { atSign: true }), brandIn(query)];
  const [status, sort] = [choiceIn(query, 'status', STATUSES), choiceIn(query, 'sort', WATCH_SORTS)];
  const author = handle ? await collection().author(handle) : undefined;
  if (author === null || site().classifierOff) return { items: [], total: 0 };
  return collection().watches({ did: author?.did, brand, status, sort, ...range });
}

export async function pageOfWatches({ base, query }: RouteRequest): Promise<object> {
  const [page, pageSize] = [pageIn(query), pageSizeIn(query)];
  const { items, total } = await watchesIn(query, rangeOf(page, pageSize));
  return {
    watches: items.map((watch) => toItem(watch, base)),
    totalCount: total,
    hasMore: page * pageSize < total,
  };
}

export async function oneWatch({ base, params: { id = '' } }: RouteRequest): Promise<object> {
  const watch = await findWatch(id);
  if (!watch) throw new HttpError(404, 'There is no watch with that id.');
  const { worn, seenIn } = await collection().wearLog(watch.id);
  const [postIds, seenInPostIds] = [worn, seenIn].map((log) => log.map(({ postId }) => postId));
  return { ...toItem(watch, base), postIds, seenInPostIds };
}

/** The byte order mark tells Excel that this is UTF-8. A cell that it would run as a formula gets a leading `'`. */
export async function* watchesCsv({ base, query }: RouteRequest): AsyncGenerator<string> {
  const options = {
    columns: Object.keys(FIELDS),
    escape_formulas: true,
    record_delimiter: 'windows',
    quoted_string: true,
  } as const;
  for (let page = 1, more = true; more; page++) {
    const { items, total } = await watchesIn(query, rangeOf(page, WATCHES_PER_CHUNK));
    const rows = items.map((watch) => toItem(watch, base));
    yield stringify(rows, { ...options, header: page === 1, bom: page === 1 });
    more = page * WATCHES_PER_CHUNK < total;
  }
}
