import { brandKey } from '../../collection/classification.ts';
import type { Catalogue } from '../catalogue/catalogue.ts';
import { findHits } from '../reading/hits.ts';
import { findMentions, type Mention } from '../reading/mentions.ts';
import { Passage } from '../reading/passage.ts';
import { coloursOf, traitsIn } from '../reading/traits.ts';
import { gather } from '../text/gather.ts';
import { isSlip } from '../text/speller.ts';
import { isUnspaced, wordsOf } from '../text/tokens.ts';

/** A watch that an author has posted, known by its first post. */
export interface Watch {
  id: string;
  at: number;
  brand: string;
  model: string | null;
  /** When its first post got its verdict. */
  judgedAt: string | undefined;
  /** Its first post's verdict is one for review, so a link to it cannot be sure. */
  isDoubtful: boolean;
  brandKey: string;
  /** The words of its lines, as the catalogue names them. */
  lineWords: string[];
  /** Every word that it is called by, the brand's aside. */
  words: string[];
  code: string | undefined;
  colours: string[];
  traits: string[];
}

export function lineWordsOf({ lines }: Pick<Mention, 'lines'>): string[] {
  const all: string[] = [];
  for (const { isRange, words } of lines) if (!isRange) all.push(...words);
  return all;
}

export function codeKey(code: string): string {
  return wordsOf(code).join('');
}

/** The single words that the watch answers to. */
export function callNames({ brand, words }: Watch): string[] {
  return [...wordsOf(brand), codeKey(brand), ...words];
}

export function initialsOf({ brand, lineWords }: Watch): string[] {
  const initials = [wordsOf(brand), lineWords, lineWords.slice(-2)].map((words) =>
    words.map((word) => word.charAt(0)).join(''),
  );
  return initials.filter((letters) => /^[a-z]{2,3}$/.test(letters));
}

/** "Navi" and "Navvy" for a Navitimer, "Hruodlnd" for a Hruodland, and "SD" for a Sea-Dweller. */
export function isShortFor(word: string, watch: Watch): boolean {
  const stem = word.replace(/(.)\1?(?:y|ie)$/, '$1');
  const fits = (name: string): boolean =>
    (stem.length >= 3 && name.length > stem.length + 1 && name.startsWith(stem)) ||
    (word.length > 4 && isSlip(word, name));
  return initialsOf(watch).includes(word) || callNames(watch).some(fits);
}

/** The names may be a model's or an operator's, so they are read afresh, and the first post adds its details. */
export function describeWatch(
  catalogue: Catalogue,
  names: Pick<Watch, 'id' | 'at' | 'brand' | 'model' | 'judgedAt' | 'isDoubtful'>,
  post: Passage,
): Watch {
  const brand = catalogue.brand(names.brand);
  const key = brand?.key ?? brandKey(names.brand);
  const ofBrand = (passage: Passage): Mention[] =>
    findMentions(
      passage,
      findHits(passage, (name) => !name.line && name.brand.key === key),
    ).filter((mention) => mention.brand.key === key && mention.role === 'shown');
  const title = new Passage(catalogue, { text: `${names.brand} ${names.model ?? ''}`, alt: '' });
  const [told] = ofBrand(post);
  const named = ofBrand(title);
  // A model's name leaves out its range, by which the author may yet call it.
  const ranges = told?.lines.filter(({ isRange }) => isRange) ?? [];
  const lines = [...named.flatMap((mention) => mention.lines), ...ranges];
  const modelWords = (names.model ?? '')
    .split(/\s+/)
    .flatMap((part) => (isUnspaced({ raw: part }) ? [part] : [...wordsOf(part), codeKey(part)]));
  const code = named.find((mention) => mention.code)?.code ?? told?.code;
  const lineTraits = lines.flatMap(({ traits }) => traits);
  const namedColours = title
    .cues('colour')
    .filter(
      ({ start, end }) =>
        !lines.some(({ words }) => words.includes(title.tokens[start]?.word ?? '') && end - start === 1),
    );
  const colours = [
    ...gather(namedColours, ({ sense }) => sense),
    ...(told && namedColours.length === 0 ? coloursOf(post, told) : []),
    ...lineTraits.filter((trait) => catalogue.isColour(trait)),
  ];
  const said = traitsIn(post);
  return {
    brandKey: key,
    lineWords: lineWordsOf({ lines }),
    words: [...new Set([...modelWords, ...lines.flatMap(({ words }) => words)])].filter(Boolean),
    code: code && codeKey(code),
    // Failing a colour beside its name, one elsewhere in the post is probably the watch's.
    colours: [
      ...new Set(
        colours.length > 0
          ? colours
          : said.filter((trait) => catalogue.isColour(trait) && !modelWords.includes(trait)),
      ),
    ],
    traits: [
      ...new Set([...colours, ...said, ...title.senses('trait'), ...lineTraits, ...(brand?.traits ?? [])]),
    ],
    ...names,
  };
}
