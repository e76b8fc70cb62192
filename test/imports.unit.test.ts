import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';

/** Each folder of source, and the folders that it may import. A folder that is not here may not exist. */
const EVERYWHERE = ['lib/base', 'lib/config'];
const LIB = {
  'lib/base': [],
  'lib/config': ['lib/base'],
  'lib/bluesky': EVERYWHERE,
  'lib/models': EVERYWHERE,
  'lib/collection': EVERYWHERE,
  'lib/classifier': [...EVERYWHERE, 'lib/collection', 'lib/models'],
  'lib/ingest': [...EVERYWHERE, 'lib/bluesky', 'lib/collection'],
  'lib/prices': [...EVERYWHERE, 'lib/collection'],
  'lib/sample': [...EVERYWHERE, 'lib/ingest', 'lib/bluesky', 'lib/collection'],
};
const SERVER = [...Object.keys(LIB), 'agent/bot', 'agent', 'gateway', 'web', 'scripts'];
const MAY_IMPORT = {
  ...LIB,
  'agent/bot': [...Object.keys(LIB), 'agent'],
  agent: Object.keys(LIB),
  gateway: [...Object.keys(LIB), 'agent'],
  web: [...EVERYWHERE, 'lib/collection', 'lib/prices', 'lib/sample'],
  cli: SERVER,
  scripts: [],
  bin: ['scripts'],
  bench: [...SERVER, 'cli', 'test'],
};

const sources = execFileSync('git', ['ls-files', '-co', '--exclude-standard', '*.ts', '*.tsx', '*.js'])
  .toString()
  .split('\n')
  .filter((file) => file.includes('/') && !file.startsWith('test/') && existsSync(file));

/** Type imports and dynamic imports count too. */
function importsOf(file) {
  const found = readFileSync(file, 'utf8').matchAll(/\b(?:from|import)[ (]'(\.[^'?]*)[^']*'/g);
  return [...found].map(([, path]) => join(dirname(file), path));
}

const imports = new Map(sources.map((file) => [file, importsOf(file)]));
const folderOf = (file) => [...Object.keys(MAY_IMPORT), 'test'].find((name) => file.startsWith(`${name}/`));

test('every source file is in a folder that has a rule', () => {
  expect(sources).toContain('cli/main.ts');
  expect(sources.filter((file) => !folderOf(file))).toEqual([]);
});

test('a folder imports only what its rule allows', () => {
  const refused = [...imports].flatMap(([file, targets]) => {
    const allowed = [folderOf(file), ...(MAY_IMPORT[folderOf(file)] ?? [])];
    return targets
      .filter((target) => !allowed.includes(folderOf(target)))
      .map((target) => `${file} → ${target}`);
  });
  expect(refused).toEqual([]);
});

test('no file imports itself, however many files lie between', () => {
  const visited = new Set();
  function cyclesFrom(file, path) {
    if (path.includes(file)) return [[...path.slice(path.indexOf(file)), file].join(' → ')];
    if (visited.has(file)) return [];
    visited.add(file);
    return (imports.get(file) ?? []).flatMap((target) => cyclesFrom(target, [...path, file]));
  }
  expect(sources.flatMap((file) => cyclesFrom(file, []))).toEqual([]);
});
