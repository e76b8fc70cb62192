import { Phrases } from '../text/phrases.ts';
import type { English } from '../text/speller.ts';
import { tokenize, wordsOf } from '../text/tokens.ts';
import { type SourceFile, sourceLines } from './entries.ts';

/** The sections of cues.txt, which says what each one means. */
const CUE_KINDS = [
  'article',
  'indefinite',
  'mine',
  'preposition',
  'filler',
  'and',
  'decoy',
  'strap-maker',
  'strap',
  'part',
  'watch',
  'watches',
  'count',
  'new',
  'acquired',
  'long-ago',
  'another',
  'contrast',
  'again',
  'sequel',
  'wearing',
  'heirloom',
  'compared-next',
  'compared-last',
  'wish',
  'sale',
  'sold',
  'family',
  'group',
  'together',
  'plural',
  'event',
  'venue',
  'visit',
  'people',
  'borrowed',
  'topic',
  'object',
  'colour',
  'trait',
  'house',
  'maker',
  'variant',
  'setting',
  'homonym',
  'hashtag',
] as const;

export type CueKind = (typeof CUE_KINDS)[number];

export interface Cue {
  kind: CueKind;
  /** The English word that a line such as `blue = blau, 青` translates to. */
  sense?: string;
}

export interface Cues {
  phrases: Phrases<Cue>;
  /** Everyday words of any language. A decoy's words are not among them, since a decoy holds a name. */
  words: Set<string>;
  /** Without `#`, in lower case. */
  hashtags: Set<string>;
  homonyms: Set<string>;
  /** The trait that each word calls for. */
  settings: Map<string, string>;
}

export function parseCues(file: SourceFile, english: English): Cues {
  const words = new Set<string>();
  const hashtags = new Set<string>();
  const homonyms = new Set<string>();
  const settings = new Map<string, string>();
  const phrases = new Phrases<Cue>((word) => english.has(word));
  let kind: CueKind | undefined;
  for (const { content, indented, problem } of sourceLines(file)) {
    if (!indented) kind = CUE_KINDS.find((known) => known === content);
    if (!kind) throw problem(`"${content}" is not a section. The sections are ${CUE_KINDS.join(', ')}.`);
    if (!indented) continue;
    if (kind === 'hashtag') {
      for (const tag of content.split(',')) hashtags.add(tag.trim());
      continue;
    }
    if (kind === 'homonym') {
      for (const { word } of tokenize(content)) homonyms.add(word);
      continue;
    }
    if (kind === 'setting') {
      const [trait = '', ...others] = wordsOf(content);
      for (const word of others) settings.set(word, trait);
      continue;
    }
    const cue = { kind, sense: /^(\w+) =/.exec(content)?.[1] };
    for (const tokens of content.split(/[,=]/).map(tokenize)) {
      if (tokens.length > 0) phrases.add(tokens, cue);
      if (kind !== 'decoy' && kind !== 'strap-maker') for (const { word } of tokens) words.add(word);
    }
  }
  return { phrases, words, hashtags, homonyms, settings };
}
