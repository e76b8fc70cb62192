import type { History, KnownWatch } from '../history/history.ts';
import { fitsOf, isSameModel, type Subject } from '../history/match.ts';
import { RETRIEVAL, type RetrievedWatch, retrieveWatches } from '../history/retrieve.ts';
import { findHits, passedOver } from '../mentions/hits.ts';
import { findMentions, type Mention, namesModel, saysNew } from '../mentions/mentions.ts';
import { type ParsedPost, weigh } from '../mentions/parsed-post.ts';
import { guessMentions } from '../mentions/unknown-brand.ts';
import { isUnspaced } from '../text/tokens.ts';
import { type Clues, eventClues, familyClues } from './scene.ts';

/** All that the rules find in a post and its author's history, before any of it is weighed. */
export interface Evidence {
  post: ParsedPost;
  history: History;
  mentions: Mention[];
  shown: Mention[];
  /** A watch that is shown is named beyond doubt, so nothing need be guessed. */
  isPlain: boolean;
  /** The likeliest of those shown. */
  subject: Subject | undefined;
  /** Every name that could be the post's watch, those shown first. */
  subjects: Subject[];
  retrieved: RetrievedWatch[];
  lastShown: KnownWatch[];
  newest: KnownWatch[];
  family: Clues;
  event: Clues;
}

const MOST_SUBJECTS = 6;

export function gatherEvidence(post: ParsedPost, history: History): Evidence {
  const hits = findHits(post, history.owns);
  const mentions = findMentions(post, hits);
  const isPlain = mentions.some(({ role, basis }) => role === 'shown' && basis === 'named');
  const guesses = isPlain ? [] : guessMentions(post, mentions);
  const retrieved = retrieveWatches(post, history);
  const shown = shownIn(post, mentions, guesses, retrieved);
  const faint = passedOver(post, hits, history.owns).flatMap((hit) =>
    findMentions(post, [hit]).map(
      (mention): Mention => ({
        ...mention,
        basis: 'faint',
        guess: {
          facts: { strength: history.owns(hit) ? 'owned' : `${hit.strength}-${hit.line ? 'line' : 'brand'}` },
          isLikely: false,
        },
      }),
    ),
  );
  const unshown = [...mentions, ...faint, ...guesses].filter((mention) => !shown.includes(mention));
  const likeliest = subjectsOf(post, shown, history);
  const [subject] = likeliest;
  return {
    post,
    history,
    mentions,
    shown,
    isPlain,
    subject,
    subjects: [...likeliest, ...subjectsOf(post, unshown, history)].slice(0, MOST_SUBJECTS),
    retrieved,
    lastShown: [...new Set(history.lastShown())],
    newest: history.newest(),
    family: familyClues(post, shown, subject, history.owns),
    event: eventClues(post, mentions, subject),
  };
}

/** Up to here a post is a caption, and a bare brand in it is what the picture shows. */
const CAPTION_WORDS = 8;

/** The watches that a post seems to show. A doubtful name gives way to a watch that the post clearly recalls. */
export function shownIn(
  post: ParsedPost,
  mentions: Mention[],
  guesses: Mention[],
  [best]: RetrievedWatch[],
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
  const isRetrieved = best && best.score >= RETRIEVAL.strong && !saysNew(post, shown[0]);
  return isRetrieved && shown.every(({ brand }) => brand.key !== best.watch.brandKey) ? [] : shown;
}

/** First the watch that the alt text describes, else the one that is new, else the first named. */
export function subjectsOf(post: ParsedPost, shown: Mention[], history: History): Subject[] {
  const subjects = shown.map((mention) => {
    const fits = fitsOf(mention, history);
    const isKnown = fits.some(isSameModel);
    const isNew = saysNew(post, mention);
    const isMine = mention.spans.some(({ start }) => post.ledBy(start, 'mine', 'wearing'));
    const isFamiliar =
      !namesModel(mention) &&
      history.ofBrand(mention.brand.key).length > 0 &&
      mention.spans.some(
        (span) => post.isDefinite(span.start) && !post.near(span, 2, 'event', 'venue', 'visit'),
      );
    const weights: [boolean, number][] = [
      [isPictured(post, mention), 4],
      [isNew && !isKnown, 2],
      [post.ledBy(mention.spans[0].start, 'acquired', 'new'), 1.5],
      [mention.basis === 'named', 2],
      [namesModel(mention), 1],
      [mention.code !== undefined, 0.5],
      [post.near(mention.spans[0], 2, 'wearing'), 1],
    ];
    return { mention, fits, isNew, isOwn: isKnown || isMine || isFamiliar, weight: weigh(weights) };
  });
  return subjects.sort((one, other) => other.weight - one.weight);
}

/** Whether a post seems to be talk about its subject, with no such watch at hand. */
export function isTalkOf(post: ParsedPost, subject: Subject, history: History): boolean {
  const { mention, isNew, isOwn } = subject;
  if (isOwn || isNew || isPictured(post, mention)) return false;
  const [span] = mention.spans;
  const talk = [...post.cues('topic'), ...post.cues('wish')].find(
    (cue) =>
      !namesModel(mention) ||
      (post.sameSentence(cue, span) && (span.start > 0 || post.sameClause(cue.start, 0))),
  );
  if (talk) return true;
  // A collector who shows a watch for the first time says which it is, or says something of it.
  const isInPassing =
    !namesModel(mention) &&
    mention.lines.length + mention.extra.length === 0 &&
    !post.isDefinite(span.start) &&
    !isDescribed(post, subject) &&
    (history.ofBrand(mention.brand.key).length === 0 || post.ledBy(span.start, 'indefinite'));
  return (
    isInPassing &&
    history.newest().length > 0 &&
    post.tokens.filter((token) => !isUnspaced(token)).length > CAPTION_WORDS
  );
}

export function isDescribed(post: ParsedPost, { mention }: Subject): boolean {
  return (
    post.has('wearing', 'mine', 'strap', 'part', 'watch', 'heirloom', 'trait') || isPictured(post, mention)
  );
}

export function isPictured(post: ParsedPost, { spans }: Mention): boolean {
  return spans.some(({ start }) => start >= post.altStart);
}
