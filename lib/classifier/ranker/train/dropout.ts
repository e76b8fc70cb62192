import { seeded } from '../../../base/random.ts';
import { Catalogue } from '../../catalogue/catalogue.ts';
import { readShipped } from '../../catalogue/load.ts';

/** Short words that any new post would use too. */
const GRAMMAR = /^(?:article|indefinite|mine|preposition|and|count|colour|watch|watches|new|hashtag)\b/;

/**
 * The catalogue without a random share of its brands, lines and cues. It was written with the development posts in
 * view, so weights fitted on all of it would count on it to know every name and phrase.
 */
export function catalogueWithDropout(share: number, seed: number): Catalogue {
  const random = seeded(seed);
  const stays = (): boolean => random() >= share;
  const { brands, cues } = readShipped();
  // A brand with many lines is well known, and would never be missing.
  const entries = brands
    .filter(({ lines }) => lines.length > 12 || stays())
    .map((brand) => ({ ...brand, lines: brand.lines.filter(() => random() >= share / 3) }));
  const sections = cues.text
    .split(/\n(?=[a-z])/)
    .map((section) =>
      GRAMMAR.test(section)
        ? section
        : section.replace(/(?<=\n {2}.*), [^,\n]+/g, (phrase) => (stays() ? phrase : '')),
    );
  return new Catalogue(entries, { ...cues, text: sections.join('\n') });
}
