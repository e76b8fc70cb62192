import { type Fitting, fitsOf, isSameModel } from './history/match.ts';
import type { Past } from './history/past.ts';
import { RECALL, type Recollection } from './history/recall.ts';
import { type Mention, namesModel } from './reading/mentions.ts';
import { saysNew } from './reading/newness.ts';
import type { Passage } from './reading/passage.ts';
import { weigh } from './reading/weigh.ts';
import { isUnspaced } from './text/tokens.ts';

/** What the post says of a watch that it may be mainly about. */
export interface Subject {
  mention: Mention;
  fits: Fitting[];
  isNew: boolean;
  /** Called "my", worn, or known from the author's earlier posts. */
  isOwn: boolean;
}

/** Up to here a post is a caption, and a bare brand in it is what the picture shows. */
const CAPTION_WORDS = 8;

/** The watches that a post seems to show. A doubtful name gives way to a watch that the post clearly recalls. */
export function shownIn(
  passage: Passage,
  mentions: Mention[],
  guesses: Mention[],
  [best]: Recollection[],
): Mention[] {
  // To the owner of a Poljot Strela, "the Strela" is no brand.
  const isCallName = (mention: Mention): boolean =>
    !namesModel(mention) &&
    !!best?.watch.words.includes(mention.brand.key) &&
    best.watch.brandKey !== mention.brand.key;
  const listed = mentions.filter((mention) => mention.role === 'shown' && !isCallName(mention));
  if (listed.some(({ basis }) => basis === 'named')) return listed;
  const guess = guesses.find((each) => each.guess?.isLikely);
  const shown =
    guess && listed.every(({ spans }) => spans[0].start > guess.spans[0].start) ? [guess] : listed;
  const isRecalled = best && best.score >= RECALL.strong && !saysNew(passage, shown[0]);
  return isRecalled && shown.every(({ brand }) => brand.key !== best.watch.brandKey) ? [] : shown;
}

/** First the watch that the alt text describes, else the one that is new, else the first named. */
export function subjectsOf(passage: Passage, shown: Mention[], past: Past): Subject[] {
  const subjects = shown.map((mention) => {
    const fits = fitsOf(mention, past);
    const isKnown = fits.some(isSameModel);
    const isNew = saysNew(passage, mention);
    const isMine = mention.spans.some(({ start }) => passage.ledBy(start, 'mine', 'wearing'));
    const isFamiliar =
      !namesModel(mention) &&
      past.ofBrand(mention.brand.key).length > 0 &&
      mention.spans.some(
        (span) => passage.isDefinite(span.start) && !passage.near(span, 2, 'event', 'venue', 'visit'),
      );
    const weights: [boolean, number][] = [
      [isPictured(passage, mention), 4],
      [isNew && !isKnown, 2],
      [passage.ledBy(mention.spans[0].start, 'acquired', 'new'), 1.5],
      [mention.basis === 'named', 2],
      [namesModel(mention), 1],
      [mention.code !== undefined, 0.5],
      [passage.near(mention.spans[0], 2, 'wearing'), 1],
    ];
    return { mention, fits, isNew, isOwn: isKnown || isMine || isFamiliar, weight: weigh(weights) };
  });
  return subjects.sort((one, other) => other.weight - one.weight);
}

/** Whether a post seems to be talk about its subject, with no such watch at hand. */
export function isTalkOf(passage: Passage, subject: Subject, past: Past): boolean {
  const { mention, isNew, isOwn } = subject;
  if (isOwn || isNew || isPictured(passage, mention)) return false;
  const [span] = mention.spans;
  const talk = [...passage.cues('topic'), ...passage.cues('wish')].find(
    (cue) =>
      !namesModel(mention) ||
      (passage.sameSentence(cue, span) && (span.start > 0 || passage.sameClause(cue.start, 0))),
  );
  if (talk) return true;
  // A collector who shows a watch for the first time says which it is, or says something of it.
  const isInPassing =
    !namesModel(mention) &&
    mention.lines.length + mention.extra.length === 0 &&
    !passage.isDefinite(span.start) &&
    !isDescribed(passage, subject) &&
    (past.ofBrand(mention.brand.key).length === 0 || passage.ledBy(span.start, 'indefinite'));
  return (
    isInPassing &&
    past.newest().length > 0 &&
    passage.tokens.filter((token) => !isUnspaced(token)).length > CAPTION_WORDS
  );
}

export function isDescribed(passage: Passage, { mention }: Subject): boolean {
  return (
    passage.has('wearing', 'mine', 'strap', 'part', 'watch', 'heirloom', 'trait') ||
    isPictured(passage, mention)
  );
}

export function isPictured(passage: Passage, { spans }: Mention): boolean {
  return spans.some(({ start }) => start >= passage.altStart);
}
