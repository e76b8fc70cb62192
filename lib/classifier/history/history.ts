import { brandKey } from '../../collection/classification.ts';
import type { Watch } from '../../collection/watch.ts';
import type { Catalogue, Name } from '../catalogue/catalogue.ts';
import { findMentions, type Mention } from '../mentions/mentions.ts';
import { ParsedPost } from '../mentions/parsed-post.ts';
import { coloursOf, type Details, detailsIn, offersForSale, traitsIn } from '../mentions/traits.ts';
import { filterMap } from '../text/memo.ts';
import { isSlip } from '../text/speller.ts';
import { isUnspaced, wordsOf } from '../text/tokens.ts';

/** What the classifier reads of a watch's record. */
export type WatchDetails = Pick<
  Watch,
  'brand' | 'model' | 'named' | 'nickname' | 'reference' | 'strap' | 'status' | 'statusAt'
>;

/** A watch that an author has posted, known by its first post. */
export interface KnownWatch {
  id: string;
  at: number;
  brand: string;
  model: string | null;
  /** When its first post got its verdict. */
  classifiedAt: string | undefined;
  brandKey: string;
  /** The words of its lines, as the catalogue names them. */
  lineWords: string[];
  /** Every word that it is called by, the brand's aside. */
  words: string[];
  code: string | undefined;
  colours: string[];
  traits: string[];
  /** What its first post said. */
  details: Details;
  wasForSale: boolean;
  /** The end of the day on which it was sold. */
  soldAt: number | undefined;
}

export function lineWordsOf({ lines }: Pick<Mention, 'lines'>): string[] {
  const all: string[] = [];
  for (const { isRange, words } of lines) if (!isRange) all.push(...words);
  return all;
}

export function codeKey(code: string): string {
  return wordsOf(code).join('');
}

/** The single words that the watch answers to. */
export function callNames({ brand, words }: KnownWatch): string[] {
  return [...wordsOf(brand), codeKey(brand), ...words];
}

export function initialsOf({ brand, lineWords }: KnownWatch): string[] {
  const initials = [wordsOf(brand), lineWords, lineWords.slice(-2)].map((words) =>
    words.map((word) => word.charAt(0)).join(''),
  );
  return initials.filter((letters) => /^[a-z]{2,3}$/.test(letters));
}

/** "Navi" and "Navvy" for a Navitimer, "Hruodlnd" for a Hruodland, and "SD" for a Sea-Dweller. */
export function isShortFor(word: string, watch: KnownWatch): boolean {
  const stem = word.replace(/(.)\1?(?:y|ie)$/, '$1');
  const fits = (name: string): boolean =>
    (stem.length >= 3 && name.length > stem.length + 1 && name.startsWith(stem)) ||
    (word.length > 4 && isSlip(word, name));
  return initialsOf(watch).includes(word) || callNames(watch).some(fits);
}

/** The names may be a model's or an operator's, so they are read afresh, and the first post adds its details. */
export function describeWatch(
  catalogue: Catalogue,
  names: Pick<KnownWatch, 'id' | 'at' | 'brand' | 'model' | 'classifiedAt'>,
  post: ParsedPost,
  record: WatchDetails | undefined,
): KnownWatch {
  const brand = catalogue.brand(names.brand);
  const key = brand?.key ?? brandKey(names.brand);
  const ofBrand = (post: ParsedPost): Mention[] =>
    findMentions(post, (name) => !name.line && name.brand.key === key).filter(
      (mention) => mention.brand.key === key && mention.role === 'shown',
    );
  const title = new ParsedPost(catalogue, { text: `${names.brand} ${names.model ?? ''}`, alt: '' });
  const [told] = ofBrand(post);
  const named = ofBrand(title);
  // A model's name leaves out its range, by which the author may yet call it.
  const ranges = told?.lines.filter(({ isRange }) => isRange) ?? [];
  const lines = [...named.flatMap((mention) => mention.lines), ...ranges];
  const modelWords = (names.model ?? '')
    .split(/\s+/)
    .flatMap((part) => (isUnspaced({ raw: part }) ? [part] : [...wordsOf(part), codeKey(part)]));
  const code = record?.reference ?? named.find((mention) => mention.code)?.code ?? told?.code;
  const lineTraits = lines.flatMap(({ traits }) => traits);
  const namedColours = title
    .cues('colour')
    .filter(
      ({ start, end }) =>
        !lines.some(({ words }) => words.includes(title.tokens[start]?.word ?? '') && end - start === 1),
    );
  const colours = [
    ...filterMap(namedColours, ({ sense }) => sense),
    ...(told && namedColours.length === 0 ? coloursOf(post, told) : []),
    ...lineTraits.filter((trait) => catalogue.isColour(trait)),
  ];
  const said = traitsIn(post);
  return {
    brandKey: key,
    lineWords: lineWordsOf({ lines }),
    words: [...new Set([...modelWords, ...lines.flatMap(({ words }) => words)])].filter(Boolean),
    code: code && codeKey(code),
    // Failing a colour beside its name, one elsewhere in the post is probably the watch's.
    colours: [
      ...new Set(
        colours.length > 0
          ? colours
          : said.filter((trait) => catalogue.isColour(trait) && !modelWords.includes(trait)),
      ),
    ],
    traits: [
      ...new Set([...colours, ...said, ...title.senses('trait'), ...lineTraits, ...(brand?.traits ?? [])]),
    ],
    details: detailsIn(post),
    wasForSale: offersForSale(post),
    soldAt: record?.status === 'sold' ? Date.parse(`${record.statusAt}T23:59:59Z`) : undefined,
    ...names,
  };
}

/** A post and the watch that it showed, if any. */
export interface EarlierPost {
  id: string;
  at: number;
  watchId: string | null;
  contentHash: string | undefined;
  /** Its post has since been removed or put again. */
  isRemoved: boolean;
}

/** An author's history up to one post. Lists are short, and newest first. */
export interface History {
  /** The watch that a post showed. */
  watch(postId: string): KnownWatch | undefined;
  ofBrand(brandKey: string, modelWord?: string): KnownWatch[];
  /** By a word of its brand or model. */
  called(word: string): KnownWatch[];
  /** By the start of such a word, a slip in it, or its initials. */
  shortenedTo(word: string): KnownWatch[];
  withTrait(trait: string): KnownWatch[];
  newest(): KnownWatch[];
  lastShown(): KnownWatch[];
  lastShownAt(watch: KnownWatch): number;
  /** The posts that used a word. */
  postsUsing(word: string): EarlierPost[];
  /** Whether it was sold before this post. */
  isSold(watch: KnownWatch): boolean;
  /** Whether a person has tied any words to a watch. */
  hasLessons: boolean;
  /** The watches that people have tied a key of lessons.ts to. */
  taught(key: string): KnownWatch[];
  owns(name: Pick<Name, 'brand' | 'line'>): boolean;
}
