import { memorableWords } from '../reading/memorable.ts';
import type { Passage } from '../reading/passage.ts';
import { traitsIn } from '../reading/traits.ts';
import { gather } from '../text/gather.ts';
import { compoundEnd, isCapitalised, isNumber, isUnspaced } from '../text/tokens.ts';
import type { Past } from './past.ts';
import type { Watch } from './watch.ts';

/** A watch that a post brings to mind. */
export interface Recollection {
  watch: Watch;
  score: number;
  /** The weightiest first. */
  clues: [Clue, ...Clue[]];
}

/** Scores. `faint` links a post that is plainly of some watch, and `enough` any post. */
export const RECALL = { faint: 0.7, enough: 1.1, strong: 3, taught: 100 };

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
  watches: Watch[];
  weight: number;
}

/** Scores an author's watches by what a post shares with them. Best first. */
export function recall(passage: Passage, past: Past): Recollection[] {
  if (past.newest().length === 0) return [];
  const rare = memorableWords(passage);
  const clues = taughtClues(passage, past, rare).concat(
    nameClues(passage, past),
    codeClues(passage, past),
    sequelClues(passage, past),
    traitClues(passage, past),
    loreClues(passage, past, rare),
    settingClues(passage, past),
    echoClues(passage, past, rare),
  );
  for (const clue of clues) clue.weight /= Math.sqrt(clue.watches.length || 1);
  const found = new Map<Watch, Recollection>();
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

function taughtClues({ tokens }: Passage, past: Past, rare: string[]): Clue[] {
  if (!past.hasLessons) return [];
  return gather([...tokens.map(({ word }) => word), ...rare], (word) => {
    const watch = past.taught(word);
    return watch ? { source: 'lesson', word, watches: [watch], weight: RECALL.taught } : undefined;
  });
}

/** A word of a watch's name, its first letters ("the Navi") or its initials ("the SD"). */
function nameClues(passage: Passage, past: Past): Clue[] {
  return gather(passage.spelt, (token, place) => {
    const { word, raw } = token;
    const isStyle = passage.isCue(place) && passage.is(place, 'trait', 'variant');
    if (word.length < 2 || (passage.isCue(place) && !isStyle)) return undefined;
    const familiarity = isNumber(word) ? 'common' : passage.catalogue.english.familiarity(word);
    const watches = past.called(word);
    const next = passage.spelt[place + 1];
    // Two words of a name in a row are telling, however plain each is.
    const ofBoth = next?.gap === ' ' ? watches.filter(({ words }) => words.includes(next.word)) : [];
    if (ofBoth.length > 0) return { source: 'name', word, watches: ofBoth, weight: 3 };
    if (NAME_PARTS.has(word)) return undefined;
    if (watches.length === 0) {
      const isShort =
        familiarity === 'unknown' ||
        (familiarity === 'known' && /(?:y|ie)$/.test(word)) ||
        (raw.length < 4 && raw === raw.toUpperCase());
      const shortened = isShort && !isStyle ? past.shortenedTo(word) : [];
      return shortened.length > 0
        ? {
            source: 'short',
            word,
            watches: shortened,
            weight: passage.isDefinite(place) || word.length > 5 ? 2.5 : 1,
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
      weight: rarity + (passage.isDefinite(place) ? 1.2 : 0) + (isCapitalised(token) && place > 0 ? 0.5 : 0),
    };
  });
}

/** "AM2" or "T-200": letters and digits that are several tokens. */
function codeClues({ tokens }: Passage, past: Past): Clue[] {
  return gather(tokens, (_, start) => {
    const end = compoundEnd(tokens, start);
    if (end === start + 1) return undefined;
    const words = tokens.slice(start, end).map(({ word }) => word);
    const word = words.join('');
    return words.some(isNumber) ? { source: 'name', word, watches: past.called(word), weight: 3 } : undefined;
  });
}

/** "Day two" and "still on my wrist" go on from the post before. */
function sequelClues(passage: Passage, past: Past): Clue[] {
  const [cue] = passage.cues('sequel');
  return cue
    ? [{ source: 'sequel', word: passage.quote(cue), watches: past.lastShown().slice(0, 1), weight: 2 }]
    : [];
}

function traitClues(passage: Passage, past: Past): Clue[] {
  const traits = traitsIn(passage);
  const clues: Clue[] = [];
  for (const [kind, weight] of TRAIT_WEIGHTS) {
    for (const cue of passage.cues(kind)) {
      if (!cue.sense || !traits.includes(cue.sense)) continue;
      const isOfWatch = passage.near(cue, 2, 'part', 'watch') || passage.tokens[cue.end]?.word === 'one';
      const emphasis = (passage.isDefinite(cue.start) ? 1.7 : 1) * (isOfWatch ? 1.7 : 1);
      clues.push({
        source: kind,
        word: cue.sense,
        watches: past.withTrait(cue.sense),
        weight: weight * emphasis,
      });
    }
  }
  return clues;
}

/** What the catalogue says that a line is known for: "lightning" for a Milgauss. */
function loreClues(passage: Passage, past: Past, rare: string[]): Clue[] {
  const clueOf = (word: string): Clue | undefined => {
    const watches = past.withTrait(word);
    if (watches.length === 0) return undefined;
    const isPlain = passage.catalogue.english.familiarity(word) === 'common';
    return { source: isPlain ? 'plain-lore' : 'lore', word, watches, weight: isPlain ? 1 : 2 };
  };
  // The rare words lack cues ("hesalite") and a last s ("Elvis"). Traits and colours have clues of their own.
  const others = gather(passage.tokens, ({ word }, place) => {
    const clue = passage.isCue(place) || word.endsWith('s') ? clueOf(word) : undefined;
    return clue && !passage.is(place, 'trait', 'colour', 'heirloom', 'filler') ? clue : undefined;
  });
  return gather(rare, clueOf).concat(others);
}

/** Snorkelling calls for the diver, and an airport for the GMT. */
function settingClues({ tokens, catalogue }: Passage, past: Past): Clue[] {
  return gather(tokens, ({ word }) => {
    const trait = catalogue.settings.get(word);
    return trait ? { source: 'setting', word, watches: past.withTrait(trait), weight: 0.7 } : undefined;
  });
}

/** A word that the author has used of one watch and of no other. */
function echoClues(passage: Passage, past: Past, rare: string[]): Clue[] {
  return gather(rare, (word) => {
    const sightings = past.saying(word);
    if (sightings.length === 0) return undefined;
    const last = sightings.find(({ watchId }) => watchId);
    const watch = last && past.watch(last.id);
    if (!watch || sightings.some(({ watchId }) => watchId && watchId !== last.watchId)) return undefined;
    const place = passage.tokens.findIndex((token) => token.word === word);
    const isCalled = place >= 0 && passage.isDefinite(place) && !passage.ledBy(place, 'preposition');
    const isName = isUnspaced({ raw: word }) || (passage.isEnglish && !passage.catalogue.english.has(word));
    const isTelling = isName || sightings.some(({ corrected }) => corrected);
    const isPlain =
      word.length < 4
        ? passage.catalogue.english.has(word)
        : passage.catalogue.english.familiarity(word) === 'common';
    const weight = isPlain ? (isCalled ? 0.7 : 0.1) : (isTelling ? 1.4 : 0.7) + (isCalled ? 1.2 : 0);
    const source = isPlain ? 'plain-echo' : isCalled ? 'called' : passage.isEnglish ? 'echo' : 'foreign-echo';
    const share = sightings.filter(({ watchId }) => watchId).length / sightings.length;
    return { source, word, watches: [watch], weight: weight * share };
  });
}
