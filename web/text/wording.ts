import { findTag } from '../../lib/base/hashtags.ts';
import { showsOneWatch, type WatchMeta } from '../../lib/collection/classification.ts';
import type { Author, Picture, Post } from '../../lib/collection/post.ts';
import { masthead } from '../masthead.ts';
import { site } from '../site.ts';
import { KIND_NAMES } from './kinds.ts';
import { printable } from './rich-text.ts';

const HEADLINE_LENGTH = 70;
const GRAPHEMES = new Intl.Segmenter();

export function siteName(): string {
  return site().siteTitle ?? `#${masthead().collected[0]}`;
}

export function authorName({ displayName, handle }: Author): string {
  return printable(displayName).trim() || handle;
}

/** With the classifier off this is an art gallery, even if the database remembers verdicts. */
export function classificationOf(post: Post): WatchMeta | null {
  return site().classifierOff ? null : post.meta;
}

/** `other` says nothing about a post, so it has no name here. */
export function kindNameOf(post: Post): string | undefined {
  const kind = classificationOf(post)?.kind;
  return kind && kind !== 'other' ? KIND_NAMES[kind].one : undefined;
}

/** The brand and model of the one watch that a post shows. */
export function watchOf(post: Post): { brand: string | null; model: string | null; name: string } | null {
  const meta = classificationOf(post);
  if (!meta || !showsOneWatch(meta)) return null;
  const [brand = null, model = null] = [meta.brand, meta.model].map((part) => part && printable(part));
  const name = [brand, model].filter(Boolean).join(' ');
  return name ? { brand, model, name } : null;
}

/**
 * The text on one line. The gallery's own hashtags are left out where they stand apart from the
 * sentences: among the tags that open or close a line.
 */
export function captionOf(post: Post): string {
  const { collected, shown } = masthead();
  const lines = printable(post.text).split('\n');
  return lines
    .flatMap((line) => withoutLooseTag(line.match(/\S+/g) ?? [], [...collected, ...shown]))
    .join(' ');
}

function withoutLooseTag(words: string[], hashtags: string[]): string[] {
  const isProse = (word: string): boolean => !/^[#＃]/.test(word) && /[\p{L}\p{N}]/u.test(word);
  const [first, last] = [words.findIndex(isProse), words.findLastIndex(isProse)];
  // "#WristCheck is fun" starts a sentence, and "#WristCheck New strap" does not.
  const opens = !/^\p{Ll}/u.test(words[first] ?? '');
  return words.filter(
    (word, at) => !/^[#＃]/.test(word) || !findTag(word, hashtags) || (at < last && (at > first || !opens)),
  );
}

/** What a title calls a post: its watch and its first words, else its author. */
export function headlineOf(post: Post): string {
  const parts = [watchOf(post)?.name, shorten(captionOf(post))].filter(Boolean);
  return parts.join(': ') || `Post by @${post.author.handle}`;
}

function shorten(text: string): string {
  if (text.length <= HEADLINE_LENGTH) return text;
  const space = text.lastIndexOf(' ', HEADLINE_LENGTH);
  const end =
    space > HEADLINE_LENGTH / 2 ? space : GRAPHEMES.segment(text).containing(HEADLINE_LENGTH)?.index;
  return `${text.slice(0, end)}…`;
}

/** A post's pictures, each with its author's description or, failing that, a plain one. */
export function picturesOf(post: Post): Picture[] {
  return post.pictures.map((picture, position) => ({
    ...picture,
    alt:
      printable(picture.alt).trim() ||
      `Picture ${position + 1} of ${post.pictures.length} by ${authorName(post.author)}`,
  }));
}

export function heroOf(post: Post): Picture | undefined {
  return picturesOf(post)[post.hero];
}
