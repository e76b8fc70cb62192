import { RE2JS } from 're2js';
import { messageOf, UserError } from '../../base/errors.ts';
import { emojiIn, wordsOf } from '../text/tokens.ts';

/**
 * How much a name says by itself: `sure` is enough (`!Speedmaster`), `cued` needs a hint from the sentence
 * (`?Tank`), and `paired` needs its brand, its model or an author who owns one (`~Hamburg`).
 */
export type Strength = 'sure' | 'cued' | 'paired';

export interface Spelling {
  /** Unmarked, it follows from how ordinary the words are. */
  strength: Strength | undefined;
  form: string | RegExp;
}

export interface Entry {
  name: string;
  /** What people call it when they do not name it: diver, russian. */
  traits: string[];
  spellings: Spelling[];
}

export interface BrandEntry extends Entry {
  lines: Entry[];
}

export interface SourceFile {
  path: string;
  text: string;
}

export interface SourceLine {
  content: string;
  indented: boolean;
  problem: (cause: string) => UserError;
}

const ENTRY = /^([^=()]+)(?:\(([^()]*)\)\s*)?(?:=(.*))?$/;
/** A comma, unless it is inside a pattern's `{2,3}`. */
const ALIAS_SEPARATOR = /[,、，](?!\d*\})/;
const STRENGTHS: Record<string, Strength> = { '!': 'sure', '?': 'cued', '~': 'paired' };

/** The lines that say something: not blank, not a `#` comment. */
export function sourceLines({ path, text }: SourceFile): SourceLine[] {
  return text.split(/\r\n|\r|\n/).flatMap((line, index) => {
    const content = line.replace(/\s#(?:\s.*)?$|^\s*#.*/s, '').trim();
    const problem = (cause: string): UserError => new UserError(`${path}, line ${index + 1}: ${cause}`);
    return content ? { content, indented: /^\s/.test(line), problem } : [];
  });
}

/** Reads the format that docs/classifier.md describes: a brand, then its model lines, indented. */
export function parseBrands(file: SourceFile): BrandEntry[] {
  const brands: BrandEntry[] = [];
  for (const line of sourceLines(file)) {
    const entries = line.content
      .split(';')
      .filter((entry) => entry.trim())
      .map((entry) => parseEntry(entry.trim(), line));
    const brand = brands.at(-1);
    if (!line.indented) brands.push(...entries.map((entry) => ({ ...entry, lines: [] })));
    else if (brand) brand.lines.push(...entries);
    else throw line.problem('a model comes before any brand. Write the brand above it, not indented.');
  }
  return brands;
}

function parseEntry(text: string, line: SourceLine): Entry {
  const [, head = '', traits = '', aliases = ''] = ENTRY.exec(text) ?? [];
  const name = head
    .replace(/^[!?~]/, '')
    .trim()
    .replace(/\s+/g, ' ');
  if (wordsOf(name).length === 0 || /[:,{}"]|^[-/]/.test(name)) {
    throw line.problem(`cannot read "${text}". Write: Name = other spelling, nickname, /reference pattern/`);
  }
  const spellings = [head, ...aliases.split(ALIAS_SEPARATOR)].map((alias) => alias.trim()).filter(Boolean);
  return {
    name,
    traits: [...wordsOf(traits), ...emojiIn(traits)],
    spellings: spellings.map((alias) => parseSpelling(alias, line)),
  };
}

function parseSpelling(text: string, line: SourceLine): Spelling {
  const strength = STRENGTHS[text.charAt(0)];
  const form = strength ? text.slice(1).trim() : text;
  if (!form.startsWith('/')) return { strength, form };
  if (!/^\/.+\/$/.test(form)) throw line.problem(`the pattern ${form} needs a closing slash.`);
  return { strength, form: parsePattern(form, line) };
}

/** Patterns run on strangers' captions, so one that could backtrack badly gets RE2, which takes linear time. */
function parsePattern(written: string, line: SourceLine): RegExp {
  let pattern: RegExp;
  try {
    // Unchecked pattern: it is the catalogue's own, and is made safe below.
    pattern = new RegExp(`^(?:${written.slice(1, -1)})$`, 'i');
  } catch (error) {
    throw line.problem(`the pattern ${written} is not a regular expression (${messageOf(error)}).`);
  }
  const repeatsAGroup = /\)[*+{]/.test(written);
  const repeats = written.match(/[*+]|,\d*\}/g)?.length ?? 0;
  if (!repeatsAGroup && repeats <= 2) return pattern;
  try {
    const linear = RE2JS.compile(RE2JS.translateRegExp(pattern.source), RE2JS.CASE_INSENSITIVE);
    return Object.assign(pattern, { test: (code: string) => linear.test(code) });
  } catch (error) {
    throw line.problem(
      `the pattern ${written} could take too long on some captions (${messageOf(error)}). Write it with no lookaround or backreference, or with fewer repeats.`,
    );
  }
}
