import { type Document, isMap, isNode, isScalar, isSeq, LineCounter, parseDocument, visit } from 'yaml';
import { z } from 'zod';
import { messageOf, UserError } from '../base/errors.ts';
import { suggest } from '../base/suggest.ts';
import type { Environment } from './environment.ts';
import { furtherHashtags, hashtagTail, hashtagWarning } from './environment.ts';

/** A YAML mapping whose keys are all optional. A key that it does not know is a warning, not an error. */
export function section<Shape extends z.ZodRawShape>(
  shape: Shape,
): z.ZodType<Partial<z.output<z.ZodObject<Shape>>>> {
  const known = Object.keys(shape);
  const schema = z
    .looseObject(shape, 'must hold keys and values, indented under it')
    .partial()
    .superRefine((mapping, context) => {
      for (const key of Object.keys(mapping).filter((name) => !known.includes(name))) {
        const meant = suggest(key, known);
        const message = meant
          ? `is not a setting. Did you mean ${meant}?`
          : 'is not supported, and is ignored.';
        context.addIssue({ code: 'custom', path: [key], message, params: { ignorable: true } });
      }
    });
  return schema as z.ZodType<Partial<z.output<z.ZodObject<Shape>>>>;
}

/** A line's indentation, dash and key, where YAML takes only ordinary spaces. */
const LINE_START = /^[ \u00a0-]*(?:[\w"*]+[ \u00a0]*:[ \u00a0]*)?/gm;

/**
 * Parses YAML as people write it: `hashtag: #tag` and `handle: @name` need no quotes, and the no-break spaces
 * that come with a copy from a web page are spaces.
 */
export function parseYaml(text: string, fileName: string, lineCounter = new LineCounter()): Document {
  const source = asYaml(text);
  // Pretty errors quote the line, which may hold a password.
  const document = parseDocument(source, { lineCounter, prettyErrors: false, merge: true });
  document.errors = document.errors.filter(
    ({ code, pos }) => !(code === 'BAD_SCALAR_START' && source[pos[0]] === '@'),
  );
  const [error] = document.errors;
  if (!error) return document;
  const { line } = lineCounter.linePos(error.pos[0]);
  const afterHashtag = /\s#\p{L}/u.test(
    source
      .split('\n')
      .slice(Math.max(0, line - 2), line)
      .join('\n'),
  );
  const cure = afterHashtag ? 'Put quotes around a text that holds a #hashtag' : 'Check its quotes';
  throw new UserError(
    `${fileName} line ${line} is not valid YAML: ${error.message}. ${cure}, and indent with spaces.`,
  );
}

function asYaml(text: string): string {
  return text
    .replace(LINE_START, (start) => start.replaceAll('\u00a0', ' '))
    .replace(/^([ \t]*hashtags?:[ \t]+)(\S.*)/gm, (_, key, rest) => key + quoteHashtags(rest))
    .replace(/(?<=^[ \t]*hashtags?:.*\n)(?:[ \t]*- .*\n?)+/gm, (items) =>
      items.replace(/- (#[^\s"\\]+)/g, '- "$1"'),
    );
}

/** What follows `hashtag:`, with quotes around what YAML would take for a comment. */
function quoteHashtags(rest: string): string {
  if (/^#(?:\s|$)|^["']/.test(rest)) return rest;
  if (rest.startsWith('['))
    return rest.replace(/^[^\]]*/, (list) => list.replace(/(?<=[[,\s])#[^\s,"\\]+/g, '"$&"'));
  const [start = ''] = rest.split(/\s#/, 1);
  const tags = start.trimEnd() + furtherHashtags(start.trimEnd(), rest.slice(start.trimEnd().length));
  return tags.includes('#') ? JSON.stringify(tags) + rest.slice(tags.length) : rest;
}

/** Gives each unquoted persona the rest of its text, from a hashtag on. Returns the warnings. */
function keepHashtags(document: Document, source: string, fileName: string, lines: LineCounter): string[] {
  const warnings: string[] = [];
  visit(document, {
    Pair(_place, { key, value }) {
      if (!isScalar(key) || key.value !== 'persona' || !isScalar(value) || value.type !== 'PLAIN') return;
      const { line, col } = lines.linePos(key.range?.[0] ?? 0);
      const [rest = '', next = ''] = source.slice(value.range?.[1]).split('\n', 2);
      const goesOn = !rest.trim() && next.search(/\S/) >= col && next.trim().startsWith('#');
      const tail = hashtagTail(goesOn ? ` ${next.trim()}` : rest.replace(/^#/, ' #'));
      if (!tail.startsWith(' #')) return;
      value.value = `${value.source ?? ''}${tail}`;
      warnings.push(hashtagWarning(`${fileName} line ${line}: persona`, tail));
    },
  });
  return warnings;
}

/** Reads YAML against a schema of sections. Every error and warning names its line. */
export function readYaml<Value>(
  text: string,
  fileName: string,
  schema: z.ZodType<Value>,
  environment: Environment,
  warnings: string[],
): Value {
  const lines = new LineCounter();
  const document = parseYaml(text, fileName, lines);
  warnings.push(...keepHashtags(document, asYaml(text), fileName, lines));
  const data = plainData(document, fileName, environment);
  const describe = (issues: z.core.$ZodIssue[]): string[] =>
    issues
      .map((issue) => ({ ...issue, ...lines.linePos(offsetOf(document.contents, issue.path)) }))
      .sort((a, b) => a.line - b.line)
      .map(
        ({ line, path, message }) => `${fileName} line ${line}: ${path.join('.') || 'the file'} ${message}`,
      );

  for (;;) {
    const result = schema.safeParse(data);
    if (result.success) return result.data;
    const errors = result.error.issues.filter(
      (issue) => !(issue.code === 'custom' && issue.params?.ignorable),
    );
    if (errors.length > 0) throw new UserError(`${describe(errors).join('.\n')}.`);
    warnings.push(...describe(result.error.issues));
    for (const { path } of result.error.issues) deleteAt(data, path);
  }
}

/** A key with nothing after it counts as not set. */
function plainData(document: Document, fileName: string, environment: Environment): unknown {
  const reviver = (_key: unknown, value: unknown): unknown =>
    typeof value === 'string' ? environment.expand(value) || undefined : (value ?? undefined);
  try {
    return document.toJS({ reviver }) ?? {};
  } catch (error) {
    throw new UserError(
      `${fileName} is not valid YAML: ${messageOf(error)}. Put quotes around a value with *.`,
    );
  }
}

function deleteAt(data: unknown, [key, ...rest]: PropertyKey[]): void {
  if (key === undefined) return;
  if (rest.length === 0) Reflect.deleteProperty(data as object, key);
  else deleteAt(Reflect.get(data as object, key), rest);
}

/** Where the deepest existing step of `path` starts. */
function offsetOf(node: unknown, [step, ...rest]: PropertyKey[], fallback = 0): number {
  const start = (item: unknown): number => (isNode(item) ? item.range?.[0] : undefined) ?? fallback;
  if (isSeq(node) && typeof step === 'number')
    return offsetOf(node.items[step], rest, start(node.items[step]));
  if (!isMap(node)) return fallback;
  const pair = node.items.find(({ key }) => isScalar(key) && String(key.value) === step);
  return pair ? offsetOf(pair.value, rest, start(pair.key)) : fallback;
}
