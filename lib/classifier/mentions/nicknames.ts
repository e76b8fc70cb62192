import { isCapitalised, isNumber, isUnspaced } from '../text/tokens.ts';
import { findHits } from './hits.ts';
import { findMentions, type Mention } from './mentions.ts';
import { distinctiveWords, type ParsedPost } from './parsed-post.ts';

/** Keys for a mention: its very words, and its line's name, by which "Rolex Sub" and "Submariner" are one. */
export function keysFor({ spelt }: ParsedPost, { spans: [{ start, end }], lines }: Mention): string[] {
  const written = spelt.slice(start, end).map(({ word }) => word);
  const line = lines.filter(({ isRange }) => !isRange).flatMap(({ words }) => words);
  return [written.join(' '), ...(line.length > 0 ? [`line ${line.join(' ')}`] : [])];
}

/**
 * What the author may be calling the watch in a post that an operator had to correct: the name that the
 * catalogue mistook, or else words that are written as names are ("the tractor", "Bluey").
 * A first post that names `ownBrand` was not mistaken, and its name may fit the author's other watches too.
 */
export function nicknamesIn(post: ParsedPost, ownBrand: string | undefined): string[] {
  const { tokens, catalogue } = post;
  const hits = findHits(post, () => false);
  const shown = findMentions(post, hits).filter(({ role }) => role === 'shown');
  const named = shown[0] && shown[0].brand.key !== ownBrand ? keysFor(post, shown[0]) : [];
  const ranked = tokens.slice(0, post.altStart).flatMap((token, place) => {
    const { word } = token;
    const isTaken = shown.some(({ spans }) => spans.some(({ start, end }) => place >= start && place < end));
    if (isTaken || token.inHashtag || word.length < 3 || isNumber(word) || post.isCue(place)) return [];
    const familiarity = catalogue.english.familiarity(word);
    const isCalled = isCapitalised(token) && tokens[place - 1]?.sentence === token.sentence;
    const clues = [
      familiarity === 'unknown' && post.isEnglish ? 2 : 0,
      isCalled || /["“„«]/.test(token.gap) ? 2 : 0,
      post.ledBy(place, 'article', 'mine', 'wearing') ? 2 : 0,
      familiarity === 'common' ? -1 : 0,
      post.ledBy(place, 'preposition') ? -2 : 0,
    ];
    return { word, score: clues.reduce((sum, clue) => sum + clue) };
  });
  const best = Math.max(shown.length > 0 ? 4 : 1, ...ranked.map(({ score }) => score));
  const pairs = shown.length === 0 ? distinctiveWords(post).filter((word) => isUnspaced({ raw: word })) : [];
  return [
    ...named,
    ...ranked.filter(({ score }) => score === best).map(({ word }) => word),
    ...pairs.slice(0, 1),
  ];
}
