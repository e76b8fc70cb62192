import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { basename } from 'node:path';
import { type Document, isCollection, isNode, isScalar, isSeq } from 'yaml';
import { messageOf, UserError } from '../base/errors.ts';
import { readTextFile } from './text-file.ts';
import { parseYaml } from './yaml-file.ts';

export type YamlPath = (string | number)[];

/** Changes a YAML file, or creates it, and keeps its comments and its line endings. */
export function editYaml(file: string, edit: (document: Document) => void): void {
  const before = readTextFile(file) ?? '';
  const document = parseYaml(before, basename(file));
  edit(document);

  // The library puts one space before a comment, so lines that have not changed get their own spacing back.
  const tightened = (line: string): string =>
    line.replace(/(\S) +#/, '$1 #').replace(/([[{]) | ([\]}])/g, '$1$2');
  const originals = new Map(before.split('\n').map((line) => [tightened(line), line]));
  const lines = document.toString({ lineWidth: 0 }).split('\n');
  const ending = existsSync(file) && readFileSync(file).includes('\r') ? '\r\n' : '\n';
  try {
    // In place, since the file may be a link or a container's mount.
    writeFileSync(file, lines.map((line) => originals.get(tightened(line)) ?? line).join(ending));
  } catch (error) {
    throw new UserError(`Cannot write ${file} (${messageOf(error)}). Make it writable, or edit it yourself.`);
  }
}

/** Makes the mappings on the way, also where a key stands with nothing or a single word after it. */
export function setAt(document: Document, path: YamlPath, value: unknown): void {
  if (!isCollection(document.contents)) document.contents = replacement(document, document.contents, {});
  for (let depth = 1; depth < path.length; depth++) {
    const steps = path.slice(0, depth);
    const node = document.getIn(steps, true);
    if (isCollection(node)) continue;
    if (node !== undefined && node !== null && !isScalar(node)) {
      throw new UserError(
        `${steps.join('.')} is a YAML alias, which other keys may share. Edit it yourself.`,
      );
    }
    document.setIn(steps, replacement(document, node, {}));
  }
  document.setIn(path, replacement(document, document.getIn(path, true), value));
}

/** `items` is the list as it reads now, for when it is not written as a sequence. */
export function addAt(document: Document, path: YamlPath, items: string[], item: string): void {
  if (items.includes(item)) return;
  if (isSeq(document.getIn(path, true))) document.addIn(path, item);
  else setAt(document, path, [...items, item]);
}

function replacement(document: Document, old: unknown, value: unknown): NonNullable<Document['contents']> {
  const node = document.createNode(value);
  if (!isNode(old)) return node;
  const { comment, commentBefore } = old;
  return Object.assign(
    node,
    isScalar(node)
      ? { comment, commentBefore }
      : { commentBefore: [commentBefore, comment].filter(Boolean).join('\n') },
  );
}
