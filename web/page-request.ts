import { notFound } from 'next/navigation';
import type { Author } from '../lib/collection/post.ts';
import { findAuthor } from './lookup.ts';
import { pageIn } from './query.ts';

/** What Next hands a page. */
export interface PageProps<Segment extends string = never> {
  params: Promise<Record<Segment, string> & { handle?: string }>;
  searchParams: Promise<Record<string, string | string[] | undefined>>;
}

type PageRequest<Segment extends string> = Record<Segment, string> & {
  query: URLSearchParams;
  page: number;
  /** On a page under `/{handle}`. */
  author?: Author;
};

export async function readRequest<Segment extends string>(
  props: PageProps<Segment>,
): Promise<PageRequest<Segment>> {
  const params = await props.params;
  const values = Object.entries(await props.searchParams);
  const query = new URLSearchParams(values.map(([name, value]) => [name, [value].flat()[0] ?? '']));
  const author = params.handle ? ((await findAuthor(params.handle)) ?? notFound()) : undefined;
  return { ...params, query, page: pageIn(query), author };
}
