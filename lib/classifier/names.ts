import type { Catalogue, Name } from './catalogue/catalogue.ts';
import type { WatchNames } from './classifier.ts';
import { ParsedPost } from './mentions/parsed-post.ts';
import { isCapitalised, tokenize, wordsOf } from './text/tokens.ts';

const LONGEST_BRAND_WORDS = 6;
/** Too short for a telephone number, and with no room for a word. */
const SHORT_REFERENCE = /^(?=.{1,9}$)[A-Z]{0,4}(?:-[A-Z]?)?\d[\d.]*(?:-\d)?(?:[A-Z]{1,2}\d{0,2})?$/;

export function watchNames(catalogue: Catalogue): WatchNames {
  return {
    spell: (brand) => catalogue.brand(brand)?.name ?? brand.trim(),
    split: (name) => split(catalogue, name),
    vouched: (brand, model) => vouched(catalogue, brand, model ?? ''),
    namedIn: (question) => namedIn(catalogue, question),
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

function vouched(catalogue: Catalogue, written: string, model: string): string | null {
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

function namedIn(catalogue: Catalogue, question: string): ReturnType<WatchNames['namedIn']> {
  const post = new ParsedPost(catalogue, { text: question, alt: '' });
  const found: Name[] = [];
  let end = 0;
  for (const [place, token] of post.spelt.entries()) {
    const [match] = place < end ? [] : (post.names[place] ?? []);
    if (!match) continue;
    const brandBefore = place === end && !found.at(-1)?.line ? found.at(-1)?.brand : undefined;
    const itsLine = match.meanings.find(({ brand, line }) => line && brand === brandBefore);
    const isMarked = token.change === 'plural' || (place > 0 && isCapitalised(token));
    const name =
      itsLine ??
      match.meanings.find(({ strength }) => strength === 'sure') ??
      match.meanings.find(({ line }) => !post.isCue(place) && isMarked && !line) ??
      match.meanings.find(({ strength }) => !post.isCue(place) && strength === 'cued');
    if (!name) continue;
    if (itsLine) found.pop();
    found.push(name);
    end = match.end;
  }
  return found.map(({ brand, line }) => ({ brand: brand.name, line: line?.name ?? null }));
}
