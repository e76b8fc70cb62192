import { type Kind, kindSchema } from '../../../lib/collection/classification.ts';
import type { Page } from '../../../lib/collection/collection.ts';
import { paths } from '../../../lib/collection/paths.ts';
import type { Author, Post } from '../../../lib/collection/post.ts';
import { collection } from '../../collection.ts';
import { withQuery } from '../../http/paths.ts';
import { MAX_QUERY_LENGTH, pageIn, rangeOf } from '../../http/query.ts';
import { site } from '../../site.ts';

/** Which posts a gallery shows. */
export interface GalleryView {
  author?: Author;
  brand?: string;
  kind?: Kind;
  page: number;
}

/** A reader who mistypes a filter still gets a gallery. */
export function viewIn(query: URLSearchParams, author?: Author): GalleryView {
  const page = pageIn(query);
  if (site().classifierOff) return { author, page };
  const brand = query.get('brand')?.trim().slice(0, MAX_QUERY_LENGTH) || undefined;
  return { author, brand, kind: kindSchema.safeParse(query.get('kind')).data, page };
}

export function pathOf({ author, brand, kind, page }: GalleryView): string {
  return withQuery(author ? paths.author(author.handle) : '/', { brand, kind, page });
}

export function postsIn({ author, brand, kind, page }: GalleryView): Promise<Page<Post>> {
  return collection().page({ did: author?.did, brand, kind }, rangeOf(page));
}
