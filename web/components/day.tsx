import type { ReactNode } from 'react';
import type { Post } from '../../lib/collection/post.ts';

const DAYS = new Intl.DateTimeFormat('en-US', { dateStyle: 'medium', timeZone: 'UTC' });

export function Day({ post }: { post: Post }): ReactNode {
  return <time dateTime={new Date(post.sortAt).toISOString()}>{DAYS.format(post.sortAt)}</time>;
}
