import type { Change, Page } from '../../lib/collection/collection.ts';
import type { Post } from '../../lib/collection/post.ts';
import type { Outcome, ToolContext } from './tool.ts';

const MOST_REPORTED = 25;

export function changed(changes: Change[], { wording }: ToolContext): Outcome & { data: object } {
  const now = changes
    .slice(0, MOST_REPORTED)
    .map(({ id, after }) => (after ? wording.facts(after) : { id, removed: true }));
  return {
    data: { changed: changes.length, now, entry: changes[0]?.entry },
    reply: changes.length === 0 ? 'Nothing changed: it was already so.' : undefined,
    changes: wording.changes(changes),
  };
}

export function listed(heading: string, { items, total }: Page<Post>, { wording }: ToolContext): Outcome {
  return {
    data: { total, posts: items.map((post) => wording.factsAndText(post)) },
    reply: `${heading}\n\n${wording.list(items, total)}`.trim(),
  };
}

/** The posts that a plan is about. A person who approves sees every one. */
export function named(posts: Post[], { wording }: ToolContext): string {
  return posts.map((post) => wording.name(post)).join(', ');
}
