import { sayDay } from '../../../lib/base/time-zone.ts';
import type { WatchNames } from '../../../lib/classifier/classifier.ts';
import type { Collection } from '../../../lib/collection/collection.ts';
import { paths } from '../../../lib/collection/paths.ts';
import type { Author } from '../../../lib/collection/post.ts';
import type { Watch } from '../../../lib/collection/watch.ts';
import { bullets, counted, escapeMarkdown, link } from '../../replies/markdown.ts';
import type { Wording } from '../../replies/wording.ts';
import type { Focus } from '../focus.ts';
import type { Calendar } from '../periods.ts';
import type { Question } from '../questions.ts';

/** The watches that a name in a question stands for, or all of the owner's. */
export interface Subject {
  watches: Watch[];
  isNamed: boolean;
  /** Set when the name is just a brand. */
  brand?: string;
  /** Words that a post must have. */
  caption?: string;
}

/** A question with its names looked up. */
export interface Inquiry extends Subject {
  collection: Collection;
  wording: Wording;
  names: WatchNames;
  calendar: Calendar;
  /** Whose posts it is about. Undefined means everyone's. */
  owner?: Author;
  isAsker: boolean;
  maySeePrivateNotes: boolean;
}

export interface Answer {
  reply: string;
  focus?: Focus;
  /** It was not understood. */
  isDeclined?: true;
}

export type Asked<Topic> = Extract<Question, { topic: Topic }>;

export const LONGEST_LIST = 50;
export const NAMED_IN_A_COUNT = 10;
export const CARDS = 5;

export const inWords = (items: string[]): string => new Intl.ListFormat('en-GB').format(items);
export const countWatches = (count: number, kind = ''): string =>
  counted(count, `${kind} watch`.trim(), `${kind} watches`.trim());
export const about = (watches: Watch[]): Focus => ({ watches: watches.map(({ id }) => id) });
export const capital = (text: string): string => text.replace(/^the /, 'The ');

/** With no "@", nobody is notified of a question about them. */
export function who({ owner, isAsker }: Inquiry, one: string, you = one): string {
  return isAsker ? `You ${you}` : `${owner ? escapeMarkdown(owner.handle) : 'The gallery'} ${one}`;
}

export function whose({ owner, isAsker }: Inquiry): string {
  return isAsker ? 'Your' : `${owner ? escapeMarkdown(owner.handle) : 'The gallery'}'s`;
}

export function title(watch: Watch, { owner, wording }: Inquiry): string {
  return wording.watchTitle(watch, watch.owner.did !== owner?.did);
}

export function day(time: number, { calendar }: Inquiry): string {
  return sayDay(calendar.dayOf(time));
}

export function toGallery(
  label: string,
  { owner, brand, wording }: Inquiry,
  page: 'posts' | 'watches' = 'watches',
): string {
  const root = owner ? paths.author(owner.handle) : '';
  const filter = brand && wording.watchName({ brand }) ? `?brand=${encodeURIComponent(brand)}` : '';
  if (filter && !owner) return link(label, wording.url(paths.brand(`${brand}`)));
  return link(label, wording.url((page === 'watches' ? `${root}/watches` : root || '/') + filter));
}

export function kindOf({ brand, isNamed, wording }: Inquiry): string {
  return (brand && wording.watchName({ brand })) || (isNamed ? 'such' : '');
}

export function listed(rows: string[], total = rows.length): string {
  const shown = rows.slice(0, LONGEST_LIST);
  return bullets(
    total > shown.length ? [...shown, `… and ${counted(total - shown.length, 'more', 'more')}`] : shown,
  );
}

export function noSuchWatch(inquiry: Inquiry, more = ' yet'): Answer {
  const kind = kindOf(inquiry);
  const label = kind === 'such' ? 'such watch' : `${kind} watches`.trim();
  return {
    reply: `${who(inquiry, 'has', 'have')} no ${toGallery(label, { ...inquiry, brand: undefined })}${more}.`,
  };
}
