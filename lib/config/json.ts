import { isInteger, parse } from 'lossless-json';
import { messageOf, UserError } from '../base/errors.ts';

/** Mistakes known by the text before and after the place where reading stopped. */
const MISTAKES: { before?: RegExp; after: RegExp; cause: string }[] = [
  { after: /^$/, cause: 'it ends too soon, and may have been cut short' },
  { after: /^(?:\/[/*]|#)/, cause: 'JSON takes no comments' },
  { before: /,$/, after: /^[\]}]/, cause: 'JSON takes no comma after the last item' },
  { after: /^,$/, cause: 'JSON takes no comma after the last item' },
  { after: /^```/, cause: 'it holds a Markdown code fence' },
  { after: /^['‘’“”]/, cause: 'JSON takes only straight double quotes' },
  { after: /^\u00a0/, cause: 'JSON takes no no-break spaces' },
];

/**
 * Parses JSON from a user's file, in which `text` starts at `firstLine`. A whole number that a `number` would
 * round, such as a 19-digit id, becomes a `bigint`.
 */
export function parseJson(text: string, fileName: string, firstLine = 1): unknown {
  try {
    return parse(text, null, {
      parseNumber: (digits) =>
        isInteger(digits) && !Number.isSafeInteger(+digits) ? BigInt(digits) : +digits,
      onDuplicateKey: ({ newValue }) => newValue,
    });
  } catch (error) {
    const position = Number(/position (\d+)$/.exec(messageOf(error))?.[1] ?? 0);
    const [read, rest] = [text.slice(0, position), text.slice(position).trimEnd()];
    const mistake = MISTAKES.find(
      ({ before, after }) => after.test(rest) && (before?.test(read.trimEnd()) ?? true),
    );
    const line = firstLine + read.split('\n').length - 1;
    throw new UserError(`${fileName}, line ${line} is not JSON: ${mistake?.cause ?? messageOf(error)}.`);
  }
}
