import { type Status, type Watch, type WatchSort, watchName } from '../../lib/collection/watch.ts';
import { printable } from './rich-text.ts';

export const STATUS_NAMES: Record<Status, { one: string; shelf: string }> = {
  owned: { one: 'Owned', shelf: 'In the box' },
  borrowed: { one: 'Borrowed', shelf: 'Borrowed' },
  sold: { one: 'Sold', shelf: 'Past watches' },
};

export const SORT_NAMES: Record<WatchSort, string> = {
  worn: 'Most worn',
  unworn: 'Longest unworn',
  newest: 'Newest',
  name: 'A to Z',
};

export function nameOf(watch: Watch): string {
  return printable(watchName(watch));
}
