import { isCapitalised, isNumber, isUnspaced } from '../text/tokens.ts';
import { findHits } from './hits.ts';
import { memorableWords } from './memorable.ts';
import { findMentions, type Mention } from './mentions.ts';
import type { Passage } from './passage.ts';

/** Keys for a mention: its very words, and its line's name, by which "Rolex Sub" and "Submariner" are one. */
export function keysFor({ spelt }: Passage, { spans: [{ start, end }], lines }: Mention): string[] {
  const written = spelt.slice(start, end).map(({ word }) => word);
  const line = lines.filter(({ isRange }) => !isRange).flatMap(({ words }) => words);
  return [written.join(' '), ...(line.length > 0 ? [`line ${line.join(' ')}`] : [])];
}

/**
 * What the author may be calling the watch in a post that an operator had to correct: the name that the
 * catalogue mistook, or else words that are written as names are ("the tractor", "Bluey").
 * A first post that names `ownBrand` was not mistaken, and its name may fit the author's other watches too.
 */
export function nicknamesIn(passage: Passage, ownBrand: string | undefined): string[] {
  const { tokens, catalogue } = passage;
  const hits = findHits(passage, () => false);
  const shown = findMentions(passage, hits).filter(({ role }) => role === 'shown');
  const named = shown[0] && shown[0].brand.key !== ownBrand ? keysFor(passage, shown[0]) : [];
  const ranked = tokens.slice(0, passage.altStart).flatMap((token, place) => {
    const { word } = token;
    const isTaken = shown.some(({ spans }) => spans.some(({ start, end }) => place >= start && place < end));
    if (isTaken || token.inHashtag || word.length < 3 || isNumber(word) || passage.isCue(place)) return [];
    const familiarity = catalogue.english.familiarity(word);
    const isCalled = isCapitalised(token) && tokens[place - 1]?.sentence === token.sentence;
    const signs = [
      familiarity === 'unknown' && passage.isEnglish ? 2 : 0,
      isCalled || /["“„«]/.test(token.gap) ? 2 : 0,
      passage.ledBy(place, 'article', 'mine', 'wearing') ? 2 : 0,
      familiarity === 'common' ? -1 : 0,
      passage.ledBy(place, 'preposition') ? -2 : 0,
    ];
    return { word, score: signs.reduce((sum, sign) => sum + sign) };
  });
  const best = Math.max(shown.length > 0 ? 4 : 1, ...ranked.map(({ score }) => score));
  const pairs = shown.length === 0 ? memorableWords(passage).filter((word) => isUnspaced({ raw: word })) : [];
  return [
    ...named,
    ...ranked.filter(({ score }) => score === best).map(({ word }) => word),
    ...pairs.slice(0, 1),
  ];
}
