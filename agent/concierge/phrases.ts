import type { Post } from '../../lib/collection/post.ts';
import { counted, escapeMarkdown } from '../replies/markdown.ts';
import type { Inquiry, Owner } from './inquiry.ts';

const dates = new Intl.DateTimeFormat('en-GB', { dateStyle: 'long', timeZone: 'UTC' });

export function dayOf({ sortAt }: Post): string {
  return dates.format(sortAt);
}

export function watchCount(count: number, kind = ''): string {
  return counted(count, `${kind} watch`.trim(), `${kind} watches`.trim());
}

/** Plain text, unlike the rest. */
export function watchName({ meta, corrected }: Post, { wording }: Inquiry): string {
  return wording.watchName(meta ?? {}, corrected) || 'watch';
}

/** A display name can say anything. With no "@", nobody is notified of a question about them. */
export function authorName({ handle }: Post['author']): string {
  return escapeMarkdown(handle);
}

/** "You have", "Ann has" or "The gallery has". */
export function has(owner: Owner | undefined): string {
  if (!owner) return 'The gallery has';
  return owner.isAsker ? 'You have' : `${authorName(owner)} has`;
}

/** "Your", "Ann's" or "The gallery's". */
export function whose(owner: Owner | undefined): string {
  if (!owner) return "The gallery's";
  return owner.isAsker ? 'Your' : `${authorName(owner)}'s`;
}

export function listed(items: string[]): string {
  return new Intl.ListFormat('en-GB').format(items);
}
