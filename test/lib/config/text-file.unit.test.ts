import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readLines, readTextFile } from '../../../lib/config/text-file.ts';
import { scratchFolder } from '../../support/product.ts';

const saved = (bytes) => join(scratchFolder({ file: bytes }), 'file');
const utf16 = (text) => Buffer.from(`\uFEFF${text}`, 'utf16le');

async function linesOf(path) {
  const lines = [];
  for await (const line of readLines(path)) lines.push(line);
  return lines;
}

const LINES = ['“Ann’s Café” – €', '', 'Glashütte'];

test.each([
  ['UTF-8', Buffer.from(LINES.join('\n'))],
  ['UTF-8 with a byte-order mark', Buffer.from(`\uFEFF${LINES.join('\r\n')}`)],
  ['UTF-16', utf16(LINES.join('\r\n'))],
  ['big-endian UTF-16', utf16(LINES.join('\r')).swap16()],
  ['Windows-1252', Buffer.from('\x93Ann\x92s Caf\xe9\x94 \x96 \x80\r\n\r\nGlash\xfctte', 'latin1')],
  ['two encodings', Buffer.concat([Buffer.from(`${LINES[0]}\n\n`), Buffer.from('Glashütte', 'latin1')])],
])('a file in %s gives the text that was typed, whole or line by line', async (_name, bytes) => {
  const path = saved(bytes);
  expect(readTextFile(path)).toBe(LINES.join('\n'));
  expect(await linesOf(path)).toEqual(LINES);
});

test.each([
  ['UTF-8', Buffer.from],
  ['UTF-16', utf16],
])('a large file in %s loses no character and gains no line where it is cut up', async (_name, encode) => {
  // The odd length makes the cuts fall at every place in a line. Ċ holds a line feed's byte in UTF-16.
  const line = 'Ċ🕰x';
  const lines = await linesOf(saved(encode(`${line}\r\n`.repeat(70_000).replace('x', 'xx'))));
  expect(lines).toHaveLength(70_000);
  expect(new Set(lines)).toEqual(new Set([`${line}x`, line]));
});

test('a line of 4 MB is read, and a longer one is refused by its number', async () => {
  const longest = 'x'.repeat(4 * 1024 * 1024);
  await expect(linesOf(saved(`${longest}\n${longest}x\n`))).rejects.toThrow('line 2 is longer than 4 MB');
});

test('a missing file and a folder are named', async () => {
  const folder = scratchFolder();
  expect(readTextFile(join(folder, 'none'))).toBeUndefined();
  await expect(linesOf(join(folder, 'none'))).rejects.toThrow(
    'none could not be read: there is no such file',
  );
  expect(() => readTextFile(folder)).toThrow(`${folder} could not be read`);
});
