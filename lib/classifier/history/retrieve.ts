import { distinctiveWords, type ParsedPost } from '../mentions/parsed-post.ts';
import { traitsIn } from '../mentions/traits.ts';
import { filterMap } from '../text/memo.ts';
import { compoundEnd, isCapitalised, isNumber, isUnspaced } from '../text/tokens.ts';
import type { History, KnownWatch } from './history.ts';

/** A watch that a post brings to mind. */
export interface RetrievedWatch {
  watch: KnownWatch;
  score: number;
  /** The weightiest first. */
  clues: [Clue, ...Clue[]];
}

/** Scores. `faint` links a post that is plainly of some watch, and `enough` any post. */
export const RETRIEVAL = { faint: 0.7, enough: 1.1, strong: 3, taught: 100 };

const TRAIT_WEIGHTS = [
  ['heirloom', 1.5],
  ['trait', 1.2],
  ['colour', 0.8],
] as const;

/** The "one" of Diver One and the "ii" of Mark II name nothing by themselves. */
const NAME_PARTS = new Set(['one', 'ii', 'iii', 'day', 'time', 'date', 'no', 'not', 'watch', 'first']);

/** A word's weight is shared among the watches that it fits. */
interface Clue {
  source: string;
  word: string;
  watches: KnownWatch[];
  weight: number;
}

/** Scores an author's watches by what a post shares with them. Best first. */
export function retrieveWatches(post: ParsedPost, history: History): RetrievedWatch[] {
  if (history.newest().length === 0) return [];
  const rare = distinctiveWords(post);
  const clues = taughtClues(post, history, rare).concat(
    nameClues(post, history),
    codeClues(post, history),
    sequelClues(post, history),
    traitClues(post, history),
    keywordClues(post, history, rare),
    settingClues(post, history),
    reusedWordClues(post, history, rare),
  );
  for (const clue of clues) clue.weight /= Math.sqrt(clue.watches.length || 1);
  const found = new Map<KnownWatch, RetrievedWatch>();
  for (const clue of clues.sort((one, other) => other.weight - one.weight)) {
    for (const watch of clue.watches) {
      const known = found.get(watch);
      if (!known) found.set(watch, { watch, score: clue.weight, clues: [clue] });
      else if (!known.clues.some(({ word }) => word === clue.word)) {
        known.clues.push(clue);
        known.score += clue.weight;
      }
    }
  }
  return [...found.values()].sort((one, other) => other.score - one.score || other.watch.at - one.watch.at);
}

function taughtClues({ tokens }: ParsedPost, history: History, rare: string[]): Clue[] {
  if (!history.hasLessons) return [];
  return filterMap([...tokens.map(({ word }) => word), ...rare], (word) => {
    const watch = history.taught(word);
    return watch ? { source: 'lesson', word, watches: [watch], weight: RETRIEVAL.taught } : undefined;
  });
}

/** A word of a watch's name, its first letters ("the Navi") or its initials ("the SD"). */
function nameClues(post: ParsedPost, history: History): Clue[] {
  return filterMap(post.spelt, (token, place) => {
    const { word, raw } = token;
    const isStyle = post.isCue(place) && post.is(place, 'trait', 'variant');
    if (word.length < 2 || (post.isCue(place) && !isStyle)) return undefined;
    const familiarity = isNumber(word) ? 'common' : post.catalogue.english.familiarity(word);
    const watches = history.called(word);
    const next = post.spelt[place + 1];
    // Two words of a name in a row are telling, however plain each is.
    const ofBoth = next?.gap === ' ' ? watches.filter(({ words }) => words.includes(next.word)) : [];
    if (ofBoth.length > 0) return { source: 'name', word, watches: ofBoth, weight: 3 };
    if (NAME_PARTS.has(word)) return undefined;
    if (watches.length === 0) {
      const isShort =
        familiarity === 'unknown' ||
        (familiarity === 'known' && /(?:y|ie)$/.test(word)) ||
        (raw.length < 4 && raw === raw.toUpperCase());
      const shortened = isShort && !isStyle ? history.shortenedTo(word) : [];
      return shortened.length > 0
        ? {
            source: 'short',
            word,
            watches: shortened,
            weight: post.isDefinite(place) || word.length > 5 ? 2.5 : 1,
          }
        : undefined;
    }
    const rarity =
      familiarity === 'unknown' && word.length > 2 && !isStyle
        ? 3
        : familiarity !== 'common' || /^\d{3}/.test(word)
          ? 1.5
          : 0.5;
    return {
      source: rarity > 1 ? 'name' : 'plain-name',
      word,
      watches,
      weight: rarity + (post.isDefinite(place) ? 1.2 : 0) + (isCapitalised(token) && place > 0 ? 0.5 : 0),
    };
  });
}

/** "AM2" or "T-200": letters and digits that are several tokens. */
function codeClues({ tokens }: ParsedPost, history: History): Clue[] {
  return filterMap(tokens, (_, start) => {
    const end = compoundEnd(tokens, start);
    if (end === start + 1) return undefined;
    const words = tokens.slice(start, end).map(({ word }) => word);
    const word = words.join('');
    return words.some(isNumber)
      ? { source: 'name', word, watches: history.called(word), weight: 3 }
      : undefined;
  });
}

/** "Day two" and "still on my wrist" go on from the post before. */
function sequelClues(post: ParsedPost, history: History): Clue[] {
  const [cue] = post.cues('sequel');
  return cue
    ? [{ source: 'sequel', word: post.quote(cue), watches: history.lastShown().slice(0, 1), weight: 2 }]
    : [];
}

function traitClues(post: ParsedPost, history: History): Clue[] {
  const traits = traitsIn(post);
  const clues: Clue[] = [];
  for (const [kind, weight] of TRAIT_WEIGHTS) {
    for (const cue of post.cues(kind)) {
      if (!cue.sense || !traits.includes(cue.sense)) continue;
      const isOfWatch = post.near(cue, 2, 'part', 'watch') || post.tokens[cue.end]?.word === 'one';
      const emphasis = (post.isDefinite(cue.start) ? 1.7 : 1) * (isOfWatch ? 1.7 : 1);
      clues.push({
        source: kind,
        word: cue.sense,
        watches: history.withTrait(cue.sense),
        weight: weight * emphasis,
      });
    }
  }
  return clues;
}

/** What the catalogue says that a line is known for: "lightning" for a Milgauss. */
function keywordClues(post: ParsedPost, history: History, rare: string[]): Clue[] {
  const clueOf = (word: string): Clue | undefined => {
    const watches = history.withTrait(word);
    if (watches.length === 0) return undefined;
    const isPlain = post.catalogue.english.familiarity(word) === 'common';
    return { source: isPlain ? 'plain-lore' : 'lore', word, watches, weight: isPlain ? 1 : 2 };
  };
  // The rare words lack cues ("hesalite") and a last s ("Elvis"). Traits and colours have clues of their own.
  const others = filterMap(post.tokens, ({ word }, place) => {
    const clue = post.isCue(place) || word.endsWith('s') ? clueOf(word) : undefined;
    return clue && !post.is(place, 'trait', 'colour', 'heirloom', 'filler') ? clue : undefined;
  });
  return filterMap(rare, clueOf).concat(others);
}

/** Snorkelling calls for the diver, and an airport for the GMT. */
function settingClues({ tokens, catalogue }: ParsedPost, history: History): Clue[] {
  return filterMap(tokens, ({ word }) => {
    const trait = catalogue.settings.get(word);
    return trait ? { source: 'setting', word, watches: history.withTrait(trait), weight: 0.7 } : undefined;
  });
}

/** A word that the author has used of one watch and of no other. */
function reusedWordClues(post: ParsedPost, history: History, rare: string[]): Clue[] {
  return filterMap(rare, (word) => {
    const earlierPosts = history.saying(word);
    if (earlierPosts.length === 0) return undefined;
    const last = earlierPosts.find(({ watchId }) => watchId);
    const watch = last && history.watch(last.id);
    if (!watch || earlierPosts.some(({ watchId }) => watchId && watchId !== last.watchId)) return undefined;
    const place = post.tokens.findIndex((token) => token.word === word);
    const isCalled = place >= 0 && post.isDefinite(place) && !post.ledBy(place, 'preposition');
    const isName = isUnspaced({ raw: word }) || (post.isEnglish && !post.catalogue.english.has(word));
    const isTelling = isName || earlierPosts.some(({ corrected }) => corrected);
    const isPlain =
      word.length < 4
        ? post.catalogue.english.has(word)
        : post.catalogue.english.familiarity(word) === 'common';
    const weight = isPlain ? (isCalled ? 0.7 : 0.1) : (isTelling ? 1.4 : 0.7) + (isCalled ? 1.2 : 0);
    const source = isPlain ? 'plain-echo' : isCalled ? 'called' : post.isEnglish ? 'echo' : 'foreign-echo';
    const share = earlierPosts.filter(({ watchId }) => watchId).length / earlierPosts.length;
    return { source, word, watches: [watch], weight: weight * share };
  });
}
