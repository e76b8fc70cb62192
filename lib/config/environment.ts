import { join } from 'node:path';
import { UserError } from '../base/errors.ts';
import { readTextFile } from './text-file.ts';
import { REFERENCE } from './values.ts';

/** The environment is full of other programs' short names, so only a longer one may be a slip of ours. */
const SHORTEST_OWN_NAME = 11;

/** The process's variables over those in `.env`. */
export class Environment {
  readonly #env: NodeJS.ProcessEnv;
  readonly #file: Map<string, EnvEntry>;

  constructor(env: NodeJS.ProcessEnv, directory: string, warnings: string[]) {
    this.#env = env;
    this.#file = parseEnvFile(readTextFile(join(directory, '.env')) ?? '', warnings);
  }

  /** An empty value counts as not set. */
  get(name: string): string | undefined {
    return this.expand(this.#written(name) ?? '') || undefined;
  }

  /** A reference gives its variable's value, if that is set. Any other text stays as it is. */
  expand(text: string): string {
    const name = REFERENCE.exec(text)?.[1];
    return (name && this.#written(name)) ?? text;
  }

  /** The names that may be meant for us. */
  names(): Set<string> {
    const inherited = Object.keys(this.#env).filter((name) => name.length >= SHORTEST_OWN_NAME);
    return new Set([...this.#file.keys(), ...inherited]);
  }

  /** The name, with its line if it comes from the file. */
  describe(name: string): string {
    return this.#env[name] === undefined ? `${name} (.env line ${this.#file.get(name)?.line})` : name;
  }

  #written(name: string): string | undefined {
    return (this.#env[name] ?? this.#file.get(name)?.value)?.trim();
  }
}

interface EnvEntry {
  value: string;
  line: number;
}

const ASSIGNMENT = /^(?:export\s+)?([A-Za-z_][\w.-]*)\s*(?:=|:(?=\s))(.*)$/;
/** After any other name, `= #word` is an empty value and a comment. */
const MAY_BE_A_HASHTAG = ['HASHTAG_TO_WATCH', 'SITE_TITLE'];
const CLOSING_QUOTE: Record<string, string> = { '"': '"', "'": "'", '`': '`', '“': '”', '‘': '’' };
const QUOTED = new Map(
  Object.values(CLOSING_QUOTE).map((quote) => [quote, new RegExp(`^.(.*?)${quote}\\s*(?:#|$)`)]),
);

/**
 * Reads a `.env` file. The dotenv libraries take `HASHTAG_TO_WATCH=#tag` for a comment and skip lines that
 * they cannot read; here the first is a value and the second an error.
 */
export function parseEnvFile(text: string, warnings: string[]): Map<string, EnvEntry> {
  const entries = new Map<string, EnvEntry>();
  for (const [index, source] of text.split('\n').entries()) {
    const line = index + 1;
    const statement = source.trim();
    if (statement === '' || statement.startsWith('#')) continue;
    const [, name, rest = ''] = ASSIGNMENT.exec(statement) ?? [];
    if (!name)
      throw new UserError(`.env line ${line} is not a setting. Write NAME=value, or start it with #.`);
    const raw = rest.trim();
    const value = /^\s+#/.test(rest) && !MAY_BE_A_HASHTAG.includes(name) ? '' : unquote(raw);
    if (value === undefined) {
      throw new UserError(
        `.env line ${line}: the quote around ${name} is not closed. Close it on the same line.`,
      );
    }
    const isBare = MAY_BE_A_HASHTAG.includes(name) && !CLOSING_QUOTE[raw.charAt(0)];
    const tailOf = name === 'SITE_TITLE' ? hashtagTail : (comment: string) => furtherHashtags(value, comment);
    const tail = isBare && value ? tailOf(raw.slice(value.length)) : '';
    if (tail && !value.endsWith(',')) warnings.push(hashtagWarning(`${name} (.env line ${line})`, tail));
    entries.set(name, { value: value + tail, line });
  }
  return entries;
}

function unquote(raw: string): string | undefined {
  const quote = CLOSING_QUOTE[raw.charAt(0)];
  if (!quote) return raw.replace(/^#(\s.*)?$|\s#.*/s, '').trimEnd();
  const quoted = QUOTED.get(quote)?.exec(raw)?.[1];
  return quote === '"' ? quoted?.replace(/\\(["\\])/g, '$1') : quoted;
}

// In `.env` and in YAML a space and a `#` start a comment, but a title or a persona may well hold a hashtag.

/** A `#` that no word follows, or that stands apart from the text. */
const COMMENT = /\s#(?![\p{L}\p{N}])|(?:\s\s|\t)#/u;

/** Of what the format takes for a comment after an unquoted text, the part that is more of the text. */
export function hashtagTail(comment: string): string {
  return comment.split(COMMENT, 1)[0]?.trimEnd() ?? '';
}

/** The same after a hashtag: what follows a comma, or is all hashtags. "#Tag #our old one" stays a comment. */
export function furtherHashtags(value: string, comment: string): string {
  if (value.endsWith(',')) {
    // After a comma a wide gap starts no comment. It is kept, as callers go by the tail's length.
    const words = hashtagTail(` ${comment.trimStart()}`).trimStart();
    return words && comment.slice(0, comment.indexOf(words) + words.length);
  }
  const tail = hashtagTail(comment);
  return tail.split(/\s/).every((word) => word === '' || word.startsWith('#')) ? tail : '';
}

/** It may have been meant as a comment after all. */
export function hashtagWarning(setting: string, tail: string): string {
  return `${setting} keeps "${tail.trim()}" as text. Put quotes around the value, or a space after the # for a comment.`;
}
