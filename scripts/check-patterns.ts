/**
 * Fails on any regular expression of the product, or of the files given, that can take more than linear time.
 * Literals are read from the source. A module that builds patterns from strings is loaded, to see what it builds.
 */
import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { parseSync, Visitor } from 'oxc-parser';
import { check, type Parameters } from 'recheck';

/** These read no stranger's text, and loading the trainer would run it. */
const DEVELOPERS_ONLY = ['test', 'bench', 'scripts', 'cli/eval', 'lib/classifier/ranker/train'];
/** Begins a comment on the line above a pattern that cannot be checked. The reason follows. */
const EXEMPTION = '// Unchecked pattern: ';
/** Without one of these, a match has a longest length. */
const UNBOUNDED = /[*+]|,\}/;
/** Most patterns are decided by an automaton. One with a lookaround is fuzzed, by steps and not by the clock. */
const EFFORT: Parameters = {
  randomSeed: 1,
  maxIteration: 1,
  maxInitialGenerationSize: 50,
  maxGenerationSize: 20,
  crossoverSize: 5,
  mutationSize: 5,
  attackLimit: 50_000_000,
  incubationLimit: 10_000,
  timeout: 120_000,
  attackTimeout: null,
  incubationTimeout: null,
  seedingTimeout: null,
};

/** By `FILE:LINE`. A line that builds patterns has none until its module is loaded. */
const patterns = new Map<string, { source: string; flags: string }[]>();

function productFiles(): string[] {
  const leftOut = DEVELOPERS_ONLY.map((folder) => `:!${folder}`);
  const args = ['ls-files', '-co', '--exclude-standard', '*.ts', '*.tsx', ...leftOut];
  return execFileSync('git', args, { encoding: 'utf8' }).trim().split('\n').filter(existsSync);
}

/** Gives whether the file builds patterns. */
function readPatterns(file: string): boolean {
  const code = readFileSync(file, 'utf8');
  let builds = false;
  function note(offset: number, literal?: { pattern: string; flags: string }): void {
    const lines = code.slice(0, offset).split('\n');
    if (lines.at(-2)?.includes(EXEMPTION)) return;
    const place = `${resolve(file)}:${lines.length}`;
    const found = literal ? [{ source: literal.pattern, flags: literal.flags }] : [];
    patterns.set(place, [...(patterns.get(place) ?? []), ...found]);
    builds ||= !literal;
  }
  new Visitor({
    Literal: (node) => void ('regex' in node && note(node.start, node.regex)),
    NewExpression: ({ callee, start }) => void ('name' in callee && callee.name === 'RegExp' && note(start)),
  }).visit(parseSync(file, code).program);
  return builds;
}

async function watchBuilding(files: string[]): Promise<void> {
  const original = RegExp;
  globalThis.RegExp = new Proxy(original, {
    construct(target, args: [string, string]) {
      const built = new target(...args);
      const caller = new Error().stack?.split('\n')[2] ?? '';
      for (const [place, found] of patterns) if (caller.includes(`${place}:`)) found.push(built);
      return built;
    },
  });
  for (const file of files) await import(pathToFileURL(file).href);
  globalThis.RegExp = original;
}

async function faultOf(source: string, flags: string): Promise<string | null> {
  const result = UNBOUNDED.test(source) ? await check(source, flags, EFFORT) : null;
  if (!result || result.status === 'safe') return null;
  return result.status === 'vulnerable'
    ? `/${source}/${flags} is ${result.complexity.summary} on ${result.attack.pattern}`
    : `/${source}/${flags} could not be checked (${result.error.kind}). Split it.`;
}

const given = process.argv.slice(2);
await watchBuilding((given.length > 0 ? given : productFiles()).filter(readPatterns));

const faults: string[] = [];
for (const [place, found] of patterns) {
  if (found.length === 0)
    faults.push(`${place}: build this pattern as its module loads, or write "${EXEMPTION}WHY" above it.`);
  for (const { source, flags } of found) {
    const fault = await faultOf(source, flags);
    if (fault) faults.push(`${place}: ${fault}`);
  }
}
console.log(faults.join('\n') || `All ${[...patterns.values()].flat().length} patterns take linear time.`);
process.exit(faults.length > 0 ? 1 : 0);
