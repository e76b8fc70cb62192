import { isUtf8 } from 'node:buffer';
import { createReadStream, readFileSync } from 'node:fs';
import { getBOMEncoding, legacyHookDecode, TextDecoder } from '@exodus/bytes/encoding-lite.js';
import { messageOf, UserError } from '../base/errors.ts';

const LONGEST_LINE_MB = 4;
const LONGEST_LINE = LONGEST_LINE_MB * 1024 * 1024;

/** The text of a small file that a person wrote, with `\n` between its lines, or undefined if there is none. */
export function readTextFile(path: string): string | undefined {
  let bytes: Buffer;
  try {
    bytes = readFileSync(path);
  } catch (error) {
    if (isMissing(error)) return undefined;
    throw unreadable(path, error);
  }
  return byteReader(bytes)(bytes)
    .split(/\r\n?|\n/)
    .map((line, index) => decodeLine(line, path, index + 1))
    .join('\n');
}

/** The lines of a file of any size, without their endings. `-` is standard input. */
export async function* readLines(path: string): AsyncGenerator<string> {
  let read: ReturnType<typeof byteReader> | undefined;
  let rest = '';
  let count = 0;
  for await (const chunk of chunksOf(path)) {
    read ??= byteReader(chunk);
    // A chunk's last `\r` waits for the `\n` that may follow it.
    const lines = (rest + read(chunk)).split(/\r\n|\r(?!$)|\n/);
    if ((lines[0]?.length ?? 0) > LONGEST_LINE) {
      throw new UserError(
        `${nameOf(path)}, line ${count + 1} is longer than ${LONGEST_LINE_MB} MB. Check that it is the right file, with one entry a line.`,
      );
    }
    rest = lines.pop() ?? '';
    for (const line of lines) yield decodeLine(line, path, ++count);
  }
  if (rest) yield decodeLine(rest.replace(/\r$/, ''), path, count + 1);
}

/** What to call a file at the start of a message. */
export function nameOf(path: string): string {
  return path === '-' ? 'Standard input' : path;
}

/** Each line on its own, since another program may have added to the file in its own encoding. */
function decodeLine(line: string, path: string, number: number): string {
  // Windows PowerShell's `>>` adds such lines to a UTF-8 file.
  if (/\0[^\0]\0[^\0]\0/.test(line)) {
    throw new UserError(
      `${nameOf(path)}, line ${number} is not text, or is UTF-16 with no byte-order mark. Write it again as UTF-8.`,
    );
  }
  const bytes = Buffer.from(line, 'latin1');
  return legacyHookDecode(bytes, isUtf8(bytes) ? 'utf-8' : 'windows-1252');
}

/** Gives bytes one to a character, to be cut into lines. UTF-16 cannot be cut so, and becomes UTF-8 first. */
function byteReader(start: Buffer): (chunk: Buffer) => string {
  const marked = getBOMEncoding(start);
  if (!marked || marked === 'utf-8') return (chunk) => chunk.toString('latin1');
  const decoder = new TextDecoder(marked);
  return (chunk) => Buffer.from(decoder.decode(chunk, { stream: true })).toString('latin1');
}

async function* chunksOf(path: string): AsyncGenerator<Buffer> {
  try {
    yield* path === '-' ? process.stdin : createReadStream(path);
  } catch (error) {
    throw unreadable(path, error);
  }
}

function isMissing(error: unknown): boolean {
  return (error as NodeJS.ErrnoException).code === 'ENOENT';
}

function unreadable(path: string, error: unknown): UserError {
  const cause = isMissing(error) ? 'there is no such file' : messageOf(error);
  return new UserError(
    `${nameOf(path)} could not be read: ${cause}. Check that it is a file that you may read.`,
  );
}
