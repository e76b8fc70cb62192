import type { Name } from '../catalogue/catalogue.ts';
import type { Watch } from './watch.ts';

/** A post and the watch that it showed, if any. */
export interface Sighting {
  id: string;
  at: number;
  watchId: string | null;
  corrected: boolean;
  edition: string | undefined;
  /** Its post has since been removed or put again. */
  isVoid: boolean;
}

/** An author's history up to one post. Lists are short, and newest first. */
export interface Past {
  /** The watch that a post showed. */
  watch(postId: string): Watch | undefined;
  ofBrand(brandKey: string, modelWord?: string): Watch[];
  /** By a word of its brand or model. */
  called(word: string): Watch[];
  /** By the start of such a word, a slip in it, or its initials. */
  shortenedTo(word: string): Watch[];
  withTrait(trait: string): Watch[];
  newest(): Watch[];
  lastShown(): Watch[];
  lastShownAt(watch: Watch): number;
  /** The posts that used a word. */
  saying(word: string): Sighting[];
  /** Whether an operator's correction has tied any name to a watch. */
  hasLessons: boolean;
  /** The watch that an operator's correction tied a name to. */
  taught(name: string): Watch | undefined;
  owns(name: Pick<Name, 'brand' | 'line'>): boolean;
}
