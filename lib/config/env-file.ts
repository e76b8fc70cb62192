import { UserError } from '../base/errors.ts';
import { hashtagTail, hashtagWarning } from './hashtag-in-text.ts';

export interface EnvEntry {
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
    const isBareTitle = name === 'SITE_TITLE' && !CLOSING_QUOTE[raw.charAt(0)];
    const tail = isBareTitle && value ? hashtagTail(raw.slice(value.length)) : '';
    if (tail) warnings.push(hashtagWarning(`${name} (.env line ${line})`, tail));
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
