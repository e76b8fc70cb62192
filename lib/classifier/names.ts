import type { Catalogue } from './catalogue/catalogue.ts';
import type { Term, WatchNames } from './classifier.ts';
import { memoByWord } from './text/memo.ts';
import { type Token, tokenize, wordsOf } from './text/tokens.ts';

const LONGEST_BRAND_WORDS = 6;
/** Too short for a telephone number, and with no room for a word. */
const SHORT_REFERENCE = /^(?=.{1,9}$)[A-Z]{0,4}(?:-[A-Z]?)?\d[\d.]*(?:-\d)?(?:[A-Z]{1,2}\d{0,2})?$/;

const LONGEST_MEMOISED = 40;
const DESCRIBING = ['colour', 'trait'];

export function watchNames(catalogue: Catalogue): WatchNames {
  // Every watch's name is cut up again for each question.
  const ofName = memoByWord((name) => terms(catalogue, name));
  return {
    spell: (brand) => catalogue.brand(brand)?.name ?? brand.trim(),
    split: (name) => split(catalogue, name),
    publicName: (brand, model) => publicName(catalogue, brand, model ?? ''),
    terms: (text) => (text.length <= LONGEST_MEMOISED ? ofName(text) : terms(catalogue, text)),
    line: ({ brand, model }) => lineOf(catalogue, brand ?? '', model ?? ''),
  };
}

function split(catalogue: Catalogue, name: string): ReturnType<WatchNames['split']> {
  const words = name.trim().split(/\s+/);
  const whole = words.join(' ');
  // "Speedmaster Reduced" and "G-Shock Mudman" leave their brands out.
  const opening = catalogue.names.at(tokenize(whole), 0)[0]?.meanings ?? [];
  const line = opening.every(({ line }) => line) && opening.find(({ strength }) => strength === 'sure');
  if (line) {
    const lead = `${line.brand.key} `;
    return {
      brand: line.brand.name,
      model: whole.slice(whole.toLowerCase().startsWith(lead) ? lead.length : 0),
    };
  }
  for (let count = Math.min(words.length, LONGEST_BRAND_WORDS); count > 0; count--) {
    const brand = catalogue.brand(words.slice(0, count).join(' '));
    if (brand) return { brand: brand.name, model: words.slice(count).join(' ') || null };
  }
  return { brand: words[0] ?? '', model: words.slice(1).join(' ') || null };
}

function publicName(catalogue: Catalogue, written: string, model: string): string | null {
  const brand = catalogue.brand(written);
  if (!brand) return null;
  const tokens = tokenize(model);
  const listed = tokens.flatMap((_, place) =>
    [
      ...catalogue.names
        .at(tokens, place)
        .filter(({ meanings }) => meanings.some((name) => name.brand === brand)),
      ...catalogue.cues
        .at(tokens, place)
        .filter(({ meanings }) => meanings.some(({ kind }) => kind === 'variant' || kind === 'colour')),
    ].flatMap(({ end }) => tokens.slice(place, end).map(({ word }) => word)),
  );
  const isListed = (word: string): boolean =>
    /^[\p{L}\p{N}.'&-]+$/u.test(word) && wordsOf(word).every((part) => listed.includes(part));
  return [
    brand.name,
    ...model.split(' ').filter((word) => SHORT_REFERENCE.test(word) || isListed(word)),
  ].join(' ');
}

function terms(catalogue: Catalogue, text: string): Term[] {
  const isListed = (word: string): boolean =>
    catalogue.names.vocabulary.has(word) || catalogue.cues.vocabulary.has(word);
  // Without the s of "Seiko's".
  const written = tokenize(text).filter(
    ({ word, gap }, place) => word !== 's' || place === 0 || gap.trim() !== gap,
  );
  const singulars = written.map((token) => {
    const forms = [
      token.word.replace(/s$/, ''),
      token.word.replace(/es$/, ''),
      token.word.replace(/ies$/, 'y'),
    ];
    const word = forms.find((form) => form !== token.word && isListed(form));
    return word ? { ...token, word } : token;
  });
  const found: Term[] = [];
  for (let place = 0; place < written.length; ) {
    const asWritten = readingAt(catalogue, written, place);
    const singular = readingAt(catalogue, singulars, place);
    const isBetter = singular.end > asWritten.end || (singular.cue?.end === asWritten.end && !asWritten.cue);
    const { tokens, name, cue, end } = isBetter ? singular : asWritten;
    const words = tokens.slice(place, Math.max(end, place + 1)).map(({ word }) => word);
    const senseOf = (wanted: string): string | undefined => {
      const meaning = cue?.end === end ? cue.meanings.find(({ kind }) => kind === wanted) : undefined;
      return meaning && (meaning.sense ?? words.join(' '));
    };
    const [colour, trait] = [senseOf('colour'), senseOf('trait')];
    const meanings = name?.end === end ? name.meanings : catalogue.references(words.join(''));
    const names = meanings.map(({ brand, line, strength }) => {
      const traits = [...brand.traits, ...(line?.traits ?? [])];
      const colours = line?.traits.filter(catalogue.isColour) ?? [];
      return { brand: brand.name, line: line?.words ?? null, traits, colours, isSure: strength === 'sure' };
    });
    const isKnown = Boolean(colour ?? trait) || meanings.some(({ strength }) => strength !== 'paired');
    found.push({ words, names, colour, trait, isKnown });
    place += words.length;
  }
  return found;
}

/** The longest name, and the longest colour or style, that start at a token. */
function readingAt(catalogue: Catalogue, tokens: Token[], place: number) {
  const [name] = catalogue.names.at(tokens, place);
  const cue = catalogue.cues
    .at(tokens, place)
    .find(({ meanings }) => meanings.some(({ kind }) => DESCRIBING.includes(kind)));
  return { tokens, name, cue, end: Math.max(name?.end ?? place, cue?.end ?? place) };
}

function lineOf(catalogue: Catalogue, brand: string, model: string): string {
  const own = catalogue.names.at(tokenize(model), 0).flatMap(({ meanings }) => meanings);
  const line = own.findLast(
    (name) => name.line && !name.line.isRange && name.brand === catalogue.brand(brand),
  )?.line;
  return `${brand} ${line?.name ?? model}`.trim();
}
