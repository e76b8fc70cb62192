import type { Catalogue } from '../catalogue/catalogue.ts';
import { findMentions, isShown, type Mention } from '../mentions/mentions.ts';
import { distinctiveWords, ParsedPost } from '../mentions/parsed-post.ts';
import { isCapitalised, isNumber, isUnspaced, type Span } from '../text/tokens.ts';
import { type History, type KnownWatch, lineWordsOf, type WatchDetails } from './history.ts';
import { clearMatch, matchesFor } from './match.ts';

// What a person has said of an author's watches. A lesson is a key, such as "strap jubilee", that leads to one.

export interface Lesson {
  watch: KnownWatch;
  /** The words of the post that it is about. */
  words: string;
}

/** In a longer caption, two words in a row are seldom what told the person which watch it was. */
const SHORT_CAPTION = 8;
/** In tokens. A reference such as 310.30.42.50.01.002 has six. */
const LONGEST_GIVEN_NAME = 8;
const ANY_STRAP = /^(?:straps?|bands?|bracelet|shoes|armband|correa|cinturino|pulseira|bandje)$/;

/**
 * The keys that a corrected post teaches. `firstOf` is the watch whose first post it is. If it named that rightly,
 * the name teaches nothing, and may fit the author's other watches too.
 */
export function keysTaughtBy(post: ParsedPost, firstOf: KnownWatch | undefined): string[] {
  const mentions = findMentions(post, () => false).filter(({ role }) => role === 'shown');
  const [mention] = mentions;
  const keys = [
    ...captionKeys(post),
    ...(mention && !(firstOf && namesRightly(mention, firstOf)) ? nameKeys(post, mention) : []),
  ];
  if (mentions.some(isShown)) return keys;
  const phrases = post.altStart <= SHORT_CAPTION ? phraseKeys(post) : [];
  return [...keys, ...nicknameKeys(post), ...strapKeys(post).map(([exact]) => exact), ...phrases];
}

function namesRightly(mention: Mention, { brandKey, lineWords, words }: KnownWatch): boolean {
  const said = lineWordsOf(mention);
  const isOtherLine = lineWords.length > 0 && said.length > 0 && !said.some((word) => words.includes(word));
  return mention.brand.key === brandKey && !isOtherLine;
}

/** The keys that a watch's record teaches. */
export function keysGivenBy(catalogue: Catalogue, { nickname, reference, strap }: WatchDetails): string[] {
  const parse = (text: string | null): ParsedPost => new ParsedPost(catalogue, { text: text ?? '', alt: '' });
  const names = [nickname, reference].map(parse).map((name) => {
    const start = name.tokens.length > 1 && name.is(0, 'article', 'mine') ? 1 : 0;
    return `given ${wordsAt(name, { start, end: name.tokens.length }).join('')}`;
  });
  return [...names.filter((key) => key !== 'given '), ...strapKeys(parse(strap)).map(([exact]) => exact)];
}

/** The watches that a post calls by a nickname or reference from their records. */
export function givenNamesIn(post: ParsedPost, history: History): Lesson[] {
  const found: Lesson[] = [];
  for (let start = 0; history.hasLessons && start < post.tokens.length; start++) {
    let key = 'given ';
    for (let end = start + 1; end <= start + LONGEST_GIVEN_NAME && post.sameClause(start, end - 1); end++) {
      key += post.tokens[end - 1]?.word;
      const [watch] = history.taught(key);
      if (watch && isUsedAsName(post, { start, end }))
        found.push({ watch, words: post.quote({ start, end }) });
    }
  }
  return found;
}

/** The lesson that applies, unless the post is plainly about another watch. `mentions` come the surest first. */
export function lessonFor(post: ParsedPost, history: History, mentions: Mention[]): Lesson | undefined {
  const shown = mentions.find(isShown);
  const mention = shown ?? mentions.find(({ role, basis }) => role === 'shown' && basis === 'doubtful');
  const first = (keys: string[]): Lesson | undefined => {
    for (const key of keys) {
      const [watch, ...others] = history.taught(key);
      // A name or a strap may move to another watch. Words that were said of two say nothing.
      const isAmbiguous = /^(?:caption|phrase) /.test(key) && others.some((other) => other !== watch);
      if (watch && !isAmbiguous) return { watch, words: key.slice(key.indexOf(' ') + 1) };
    }
    return undefined;
  };
  const isPictured = shown?.spans.some(({ start }) => start >= post.altStart);
  const sure =
    givenNamesIn(post, history).find(({ watch }) => !shown || shown.brand.key === watch.brandKey) ??
    first(isPictured ? [] : captionKeys(post));
  if (sure) return sure;
  const named = mention && first(nameKeys(post, mention));
  if (mention && named) {
    const matches = matchesFor(post, mention, history);
    const isOtherColour = matches[0]?.colour === 'same' && clearMatch(matches) !== named.watch;
    return isOtherColour ? undefined : named;
  }
  if (shown) return undefined;
  const words = distinctiveWords(post).concat(post.tokens.map(({ word }) => word));
  return first([...words.map((word) => `nickname ${word}`), ...strapKeys(post).flat(), ...phraseKeys(post)]);
}

/** A watch called Navy is "the navy" or "Navy today", but no "navy strap" or "navy suit". */
function isUsedAsName(post: ParsedPost, span: Span): boolean {
  const token = post.tokens[span.start];
  if (span.end - span.start > 1 || !post.catalogue.isOrdinary(token?.word ?? '')) return true;
  if (post.followedBy(span, 2, 'strap')) return false;
  const endsPhrase = !post.sameClause(span.start, span.end) || post.isCue(span.end);
  return post.isDefinite(span.start)
    ? endsPhrase || isCapitalised(token)
    : endsPhrase && isCapitalised(token);
}

function wordsAt({ tokens }: ParsedPost, { start, end }: Span): string[] {
  return tokens.slice(start, end).map(({ word }) => word);
}

function captionKeys(post: ParsedPost): string[] {
  const words = post.altStart > 0 ? wordsAt(post, { start: 0, end: post.altStart }) : post.emoji;
  return words.length > 0 ? [`caption ${words.join(' ')}`] : [];
}

/** A mention's very words, and its line's name, by which "Rolex Sub" and "Submariner" are one. */
function nameKeys({ spelt }: ParsedPost, { spans: [{ start, end }], lines }: Mention): string[] {
  const written = spelt.slice(start, end).map(({ word }) => word);
  const line = lines.filter(({ isRange }) => !isRange).flatMap(({ words }) => words);
  return [`name ${written.join(' ')}`, ...(line.length > 0 ? [`line ${line.join(' ')}`] : [])];
}

/** Words that are written as names are: "the tractor", "with Gertrude". A place follows "in the". */
function nicknameKeys(post: ParsedPost): string[] {
  const { tokens, catalogue } = post;
  const words = tokens.slice(0, post.altStart).filter((token, place) => {
    const { word } = token;
    if (token.inHashtag || word.length < 3 || isNumber(word) || post.isCue(place)) return false;
    if (post.ledBy(place, 'preposition') && tokens[place - 1]?.word !== 'with') return false;
    const isCalled =
      (isCapitalised(token) && tokens[place - 1]?.sentence === token.sentence) || /["“„«]/.test(token.gap);
    return isCalled || post.isDefinite(place) || (post.isEnglish && !catalogue.english.has(word));
  });
  const word = words[0]?.word ?? distinctiveWords(post).find((raw) => isUnspaced({ raw }));
  return word ? [`nickname ${word}`] : [];
}

/** For each strap, with its colour and without. */
function strapKeys(post: ParsedPost): [exact: string, loose: string][] {
  return [...post.cues('strap'), ...post.cues('strap-maker')].flatMap((cue) => {
    const name = wordsAt(post, cue).join(' ');
    const colour = post.covering(cue.start - 1, 'colour')?.sense;
    if (ANY_STRAP.test(name)) return [];
    return [[`strap ${colour ? `${colour} ${name}` : name}`, `strap ${name}`]];
  });
}

/** Two words in a row, of which neither is a word such as "the" or "today". */
function phraseKeys(post: ParsedPost): string[] {
  const isTelling = (place: number): boolean =>
    !isUnspaced(post.tokens[place]) &&
    !post.is(place, 'article', 'mine', 'preposition', 'and', 'filler', 'wearing');
  return post.tokens
    .slice(1, post.altStart)
    .flatMap((_, start) =>
      post.sameClause(start, start + 1) && isTelling(start) && isTelling(start + 1)
        ? `phrase ${wordsAt(post, { start, end: start + 2 }).join(' ')}`
        : [],
    );
}
