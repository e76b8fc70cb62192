import { findTag } from '../lib/base/hashtags.ts';
import type { Range } from '../lib/collection/collection.ts';
import { HttpError } from './http-error.ts';
import { masthead } from './masthead.ts';

export const POSTS_PER_PAGE = 50;
const MAX_PAGE_SIZE = 1000;
export const MAX_QUERY_LENGTH = 200;

export interface RouteRequest {
  /** What absolute links start with. */
  base: string;
  path: string;
  /** As they stand in the URL, not decoded. */
  params: Record<string, string>;
  query: URLSearchParams;
  /** Who asks, as the rate limit counts them. */
  client: string;
  userAgent: string;
}

/** Anything but a whole number from 1 up means the default, as in rpj/watches. */
export function positive(text: string | null, otherwise: number): number {
  const value = Number.parseInt(text ?? '', 10);
  // No collection is this long, and a larger number would reach Redis in a notation that it refuses.
  return value >= 1 ? Math.min(value, 1e9) : otherwise;
}

export function pageIn(query: URLSearchParams): number {
  return positive(query.get('page'), 1);
}

export function pageSizeIn(query: URLSearchParams): number {
  const size = positive(query.get('pageSize'), POSTS_PER_PAGE);
  if (size > MAX_PAGE_SIZE) {
    throw new HttpError(400, `pageSize is at most ${MAX_PAGE_SIZE}. To get every post, leave out paginate.`);
  }
  return size;
}

export function rangeOf(page: number, limit = POSTS_PER_PAGE): Range {
  return { offset: (page - 1) * limit, limit };
}

/** The routes of rpj/watches refuse a leading `@`, as they did there. */
export function handleIn(query: URLSearchParams, { atSign = false } = {}): string | undefined {
  const handle = atSign ? query.get('handle')?.replace(/^@/, '') : query.get('handle');
  if (!handle) return undefined;
  // An author whose handle does not resolve goes by their DID.
  if (/^did:[a-z]+:[\w.:%-]{1,253}$/.test(handle)) return handle;
  if (!/^[\w.-]+$/.test(handle)) {
    throw new HttpError(
      400,
      'Invalid handle format. Only alphanumeric characters, dots, hyphens, and underscores are allowed.',
    );
  }
  if (handle.length > 253 || /[^.]{64}/.test(handle)) {
    throw new HttpError(400, 'The handle is too long: at most 253 characters, and 63 between dots.');
  }
  return handle.toLowerCase();
}

export function brandIn(query: URLSearchParams): string | undefined {
  const brand = query.get('brand')?.trim();
  if (brand && brand.length > MAX_QUERY_LENGTH) {
    throw new HttpError(400, `The brand is too long: at most ${MAX_QUERY_LENGTH} characters.`);
  }
  return brand || undefined;
}

/** For a page, which refuses no filter. */
export function shortenedBrandIn(query: URLSearchParams): string | undefined {
  return query.get('brand')?.trim().slice(0, MAX_QUERY_LENGTH) || undefined;
}

/** With or without `#`, and as the gallery spells it if it has it. One that it does not have matches no post. */
export function tagIn(query: URLSearchParams): string | undefined {
  const tag = query
    .get('tag')
    ?.trim()
    .replace(/^[#＃]/, '')
    .slice(0, MAX_QUERY_LENGTH)
    .toWellFormed();
  return tag ? (findTag(tag, masthead().shown) ?? tag) : undefined;
}

export function choiceIn<Choice extends string>(
  query: URLSearchParams,
  name: string,
  choices: readonly Choice[],
): Choice | undefined {
  const value = query.get(name);
  const choice = choices.find((each) => each === value);
  if (value && !choice) throw new HttpError(400, `Unknown ${name}. Use one of: ${choices.join(', ')}.`);
  return choice;
}

export function wordsIn(query: URLSearchParams): string {
  return query.get('q')?.trim() ?? '';
}
