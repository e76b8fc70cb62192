import { distance } from 'fastest-levenshtein';
import type { Term, WatchNames } from '../../lib/classifier/classifier.ts';
import { brandKey } from '../../lib/collection/classification.ts';
import { type Watch, watchName } from '../../lib/collection/watch.ts';
import type { Knowledge } from './phrases.ts';
import { wordsOf } from './words.ts';

export interface NameMatch {
  watches: Watch[];
  /** When none fits: those that a slip of the finger, or a colour that is not known, keeps out. */
  near: Watch[];
  /** Every word is one that the catalogue or some watch has, so "none" is an answer. */
  isKnown: boolean;
  /** It went by a colour or a style, which other watches may have without saying so. */
  isRough: boolean;
  /** Set when the name is just a brand. */
  brand?: string;
}

/** What a watch can be called. */
interface Profile {
  watch: Watch;
  words: string[];
  traits: string[];
  colours: string[];
}

/** After a colour in a caption, these say that it is the watch's. */
const COLOURED_PARTS = ['dial', 'dialled', 'dialed', 'face', 'sunburst', 'bezel', 'one'];
const MAX_CAPTION_READS = 60;
const SHORTEST_SLIP = 4;

/** Finds the watches that every word of a name fits: brand, model, nickname, reference, year, colour or style. */
export async function matchName(
  name: string,
  watches: Watch[],
  names: WatchNames,
  captionsOf: (watch: Watch) => Promise<string[]>,
): Promise<NameMatch> {
  const terms = names.terms(name);
  const profiles = watches.map((watch) => profileOf(watch, names));
  const [first, second] = terms;
  if (!first) return { watches: [], near: [], isKnown: false, isRough: false };
  // A Grand Seiko is no Seiko.
  const brands = second ? [] : first.names.filter(({ line }) => !line);
  const brand = brands.find(
    (each) => each.isSure || watches.some((watch) => watch.brand === each.brand),
  )?.brand;
  const run = terms.flatMap(({ words }) => words).join('');
  const colours = terms.flatMap((term) => (term.colour ? [term] : []));
  const fitting = profiles.filter((profile) =>
    brand
      ? brandKey(profile.watch.brand ?? '') === brandKey(brand)
      : terms.every((term) => term.colour || fits(term, profile)) || hasRun(profile.words, run),
  );

  const uncoloured = colours.length > 0 ? fitting.filter(({ colours }) => colours.length === 0) : [];
  await Promise.all(
    uncoloured.slice(0, MAX_CAPTION_READS).map(async (profile) => {
      const texts = [profile.watch.notes ?? '', ...(await captionsOf(profile.watch))];
      profile.colours = texts.flatMap((text) => coloursIn(names.terms(text), profile.words));
    }),
  );
  const isColoured = ({ colours: own, words }: Profile): boolean =>
    colours.every(
      (term) =>
        own.includes(term.colour ?? '') ||
        // "The black BB58" is a Black Bay 58 that has no other colour.
        (own.length === 0 && colours.length < terms.length && hasRun(words, term.words.join(''))),
    );
  const found = fitting.filter(isColoured);
  const near =
    fitting.length > 0
      ? fitting.filter((profile) => profile.colours.length === 0 && colours.length < terms.length)
      : profiles.filter((profile) => terms.every((term) => fits(term, profile) || isSlip(term, profile)));
  return {
    watches: found.map(({ watch }) => watch),
    near: found.length > 0 ? [] : near.map(({ watch }) => watch),
    isKnown: terms.every((term) => term.isKnown || profiles.some((profile) => fits(term, profile))),
    brand,
    isRough: terms.some((term) => term.colour || term.trait),
  };
}

const knowledge = new WeakMap<Watch[], Omit<Knowledge, 'calendar'>>();

/** What these watches and their owners are called, so that no name is read as other words. */
export function knowledgeOf(watches: Watch[]): Omit<Knowledge, 'calendar'> {
  const known = knowledge.get(watches);
  if (known) return known;
  const textsOf = (name: string): string[] => wordsOf(name).map(({ text }) => text);
  const names = [...new Set(watches.flatMap((watch) => [watchName(watch), watch.nickname ?? '']))].map(
    textsOf,
  );
  const pairs = new Set(names.flatMap((words) => words.slice(1).map((word, at) => `${words[at]} ${word}`)));
  const nameWords = new Set(names.flat());
  const handles = new Map<string | undefined, string | undefined>();
  for (const { handle, displayName } of new Map(watches.map(({ owner }) => [owner.did, owner])).values()) {
    for (const word of new Set([handle.split('.')[0], textsOf(displayName)[0]]))
      handles.set(word, handles.has(word) ? undefined : handle);
  }
  knowledge.set(watches, {
    areInName: (first, second) =>
      pairs.has(`${first} ${second}`) || /^div(?:e|ing) watch/.test(`${first} ${second}`),
    handleOf: (word) => (nameWords.has(word) ? undefined : handles.get(word)),
  });
  return knowledgeOf(watches);
}

/** Whether these words are a watch's whole name, or its nickname. */
export function isCalled({ brand, model, nickname }: Watch, name: string): boolean {
  const keys = [name, name.replace(/^(?:the|my) /i, '')].map(brandKey);
  return [model && `${brand} ${model}`, nickname].some((own) => own && keys.includes(brandKey(own)));
}

function profileOf(watch: Watch, names: WatchNames): Profile {
  const { brand, model, nickname, reference, year } = watch;
  const terms = [brand, model, nickname, reference, year].flatMap((part) =>
    part ? names.terms(`${part}`) : [],
  );
  const known = terms.flatMap(
    (term) => term.names.find((name) => brandKey(name.brand) === brandKey(brand ?? '')) ?? [],
  );
  return {
    watch,
    words: [...terms.flatMap(({ words }) => words), ...known.flatMap(({ line }) => line ?? [])],
    traits: [...terms.flatMap(({ trait }) => trait ?? []), ...known.flatMap(({ traits }) => traits)],
    colours: [...terms.flatMap(({ colour }) => colour ?? []), ...known.flatMap(({ colours }) => colours)],
  };
}

function fits({ words, names, trait }: Term, profile: Profile): boolean {
  const isOwn = (word: string): boolean => profile.words.includes(word);
  const run = words.join('');
  return (
    words.every(isOwn) ||
    [run, run.replace(/s$/, ''), run.replace(/es$/, '')].some((form) => hasRun(profile.words, form)) ||
    profile.traits.includes(trait ?? '') ||
    names.some(
      ({ brand, line }) =>
        brandKey(brand) === brandKey(profile.watch.brand ?? '') && (line ?? []).every(isOwn),
    )
  );
}

/** Whether neighbouring words, run together, spell this: "gshock", "speed master". */
function hasRun(words: string[], run: string): boolean {
  return words.some((_, start) => {
    let joined = '';
    for (let at = start; at < words.length && joined.length < run.length; at++) joined += words[at];
    return run !== '' && joined === run;
  });
}

function isSlip({ words, isKnown }: Term, profile: Profile): boolean {
  const typed = words.join('');
  if (isKnown || typed.length < SHORTEST_SLIP || /\d/.test(typed)) return false;
  const letters = (word: string): string => [...word].sort().join('');
  return profile.words.some(
    (word) =>
      word.startsWith(typed) ||
      letters(word) === letters(typed) ||
      distance(word, typed) <= (typed.length > 6 ? 2 : 1),
  );
}

/** "Blue dial", "the blue Aquis", "Aquis in blue": not a blue sky, or a blue strap. */
function coloursIn(terms: Term[], own: string[]): string[] {
  const isOwn = (term?: Term): boolean => term?.words.some((word) => own.includes(word)) ?? false;
  return terms.flatMap(({ colour }, at) => {
    const [next, before] = [terms[at + 1], terms[at - 1]];
    const isIts =
      isOwn(next) ||
      COLOURED_PARTS.includes(next?.words[0] ?? '') ||
      (before?.words[0] === 'in' && isOwn(terms[at - 2]));
    return colour && isIts ? [colour] : [];
  });
}
