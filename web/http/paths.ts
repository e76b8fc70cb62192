import { paths } from '../../lib/collection/paths.ts';
import type { Author } from '../../lib/collection/post.ts';

export function overviewPath(author?: Author): string {
  return `${author ? paths.author(author.handle) : ''}/overview`;
}

/** Leaves out what is empty, and the first page's number, so that a view has one address. */
export function withQuery(path: string, values: Record<string, string | number | null | undefined>): string {
  const query = new URLSearchParams();
  for (const [name, value] of Object.entries(values)) {
    if (value && !(name === 'page' && value === 1)) query.set(name, `${value}`);
  }
  return query.size > 0 ? `${path}?${query}` : path;
}
