import { gather } from '../text/gather.ts';
import { memoOfLast } from '../text/memo.ts';
import type { Span } from '../text/tokens.ts';
import type { Mention } from './mentions.ts';
import type { CueMatch, Passage } from './passage.ts';

const STANDS_FOR_WATCH = /^(?:one|version)$/;

/** The colours of a post that are not a strap's or the scenery's. */
function coloursIn(passage: Passage): CueMatch[] {
  const isOfStrap = (cue: Span): boolean =>
    passage.followedBy(cue, 2, 'strap') ||
    (passage.near(cue, 2, 'strap', 'strap-maker') &&
      !passage.near(cue, 1, 'part') &&
      !passage.followedBy(cue, 1, 'watch'));
  return passage
    .cues('colour')
    .filter((cue) => !(isOfStrap(cue) || isOfScenery(passage, cue)) || namesFollow(passage, cue));
}

/** "with a yellow cuff" and "on grey slate", but not "a yellow dial", "in grey today" or "a blue one". */
function isOfScenery(passage: Passage, { start, end }: Span): boolean {
  const { tokens, catalogue } = passage;
  const thing = tokens[end]?.word ?? '';
  if (!passage.sameClause(start, end) || passage.isCue(end) || STANDS_FOR_WATCH.test(thing)) return false;
  const isPlaced = passage.ledBy(start, 'preposition') && tokens[start - 1]?.word !== 'in';
  return catalogue.english.has(thing) && (isPlaced || passage.is(start - 1, 'indefinite'));
}

function namesFollow(passage: Passage, { end }: Span): boolean {
  return !passage.isCue(end) && !!passage.names[end]?.length;
}

/** The colours that are said of the watch itself, and not of the lake behind it. The closest come first. */
export function coloursOf(passage: Passage, { spans, lines }: Mention): string[] {
  const { tokens } = passage;
  const isInName = ({ start }: Span): boolean =>
    lines.some(({ words }) => words.includes(tokens[start]?.word ?? ''));
  const adjoins = (cue: Span, span: Span): boolean => {
    if (tokens[cue.start]?.sentence !== tokens[span.start]?.sentence) return false;
    if (cue.end <= span.start) return span.start - cue.end <= 1 && passage.sameClause(cue.start, span.start);
    const isInColour = /^(?:in|en)$/.test(tokens[span.end]?.word ?? '') && cue.start - span.end <= 2;
    // ", green." and not ", green lake".
    return cue.start <= span.end
      ? cue.start < span.end ||
          !passage.sameClause(cue.start, cue.end) ||
          passage.sameClause(span.start, cue.start)
      : isInColour;
  };
  const colours = coloursIn(passage).filter((cue) => !isInName(cue));
  const beside = colours.filter((cue) => spans.some((span) => adjoins(cue, span)));
  const elsewhere = colours.filter(
    (cue) =>
      passage.near(cue, 2, 'part') ||
      STANDS_FOR_WATCH.test(tokens[cue.end]?.word ?? '') ||
      ((passage.is(cue.start - 1, 'article') || tokens[cue.start - 1]?.word === 'in') &&
        !passage.sameClause(cue.start, cue.end)),
  );
  return [...new Set(gather(beside.length > 0 ? beside : elsewhere, ({ sense }) => sense))];
}

/** Colours, kinds of watch and whose it was, in English whatever the post's language. */
export const traitsIn = memoOfLast((passage: Passage): string[] => {
  const colours = gather(coloursIn(passage), ({ sense }) => sense);
  return [...new Set([...colours, ...passage.senses('trait'), ...passage.senses('heirloom')])];
});
