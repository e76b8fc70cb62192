import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { readAgentFile } from '../../agent/brains/agent-file.ts';
import { packagePath } from '../../lib/base/package-root.ts';
import { parseBrands } from '../../lib/classifier/catalogue/entries.ts';
import { classify, parseLines } from '../lib/classifier/rig.ts';
import { useRig } from '../lib/ingest/rig.ts';
import { runCli } from '../support/product.ts';

const input = (name) => packagePath('test/fixtures/inputs', name);
const links = (verdicts) =>
  verdicts.map(({ id, kind, references_post_id }) => [id, kind, references_post_id]);

describe('a file of posts', () => {
  test('eval takes ANN and ann for one author', async () => {
    const { stdout } = await runCli(['eval', input('author-case.jsonl'), '--json']);
    expect(JSON.parse(stdout).whole).toEqual({ right: 3, of: 3 });
  });

  test('spaces, an @ and a decomposed accent do not split an author', async () => {
    const authors = ['zoé', ' Zoé ', 'zoe\u0301', '@ZOÉ', 'zoe'];
    const verdicts = await classify(authors.map((author) => ({ author, text: 'Tudor Ranger' })));
    expect(verdicts.map((verdict) => verdict.references_post_id)).toEqual([null, '1', '1', '1', null]);
  });

  test("newest first, in UTF-16 on standard input, is judged by time and printed in the file's order", async () => {
    const bytes = Buffer.from(`\uFEFF${readFileSync(input('newest-first.jsonl'), 'utf8')}`, 'utf16le');
    const { stdout, stderr } = await runCli(['classify', '-'], { input: bytes });
    expect(stderr).toBe('');
    expect(links(parseLines(stdout))).toEqual([
      ['b', 'follow-on', 'a'],
      ['a', 'unique-watch', null],
    ]);
  });

  test('times may be Unix times or have offsets, and a date that may be read two ways is warned of', async () => {
    const times = [1767312000, '2026-01-02T01:00:00+09:00', '01/02/2026', 1767398400000];
    const verdicts = await classify(
      times.map((createdAt) => ({ author: 'ann', createdAt, text: 'Tudor Ranger' })),
    );
    expect(verdicts.map((verdict) => verdict.references_post_id)).toEqual(['2', null, '2', '2']);
    expect(verdicts.stderr).toMatch(/createdAt of post 3, .*01\/02\/2026.* is not a time/);
  });

  test('a JSON list is refused as one', async () => {
    const { code, stderr } = await runCli(['classify', '-'], { input: '[\n{"text": "Seiko"}\n]' });
    expect([code, stderr]).toEqual([1, expect.stringMatching(/line 1 starts a list.*one object a line/)]);
  });

  test('ids of 19 digits stay as they were written', async () => {
    const post = '"author":"ann","text":"Tudor Ranger","brand":"Tudor","model":"Ranger"';
    const lines = [
      `{"id":1234567890123456789,${post},"kind":"other"}`,
      `{"id":1234567890123456790,${post},"kind":"follow-on","references_post_id":1234567890123456789}`,
    ].join('\n');
    const classified = await runCli(['classify', '-'], { input: lines });
    expect(classified.stdout).toMatch(
      /\n{"id":1234567890123456790,.*"references_post_id":1234567890123456789,/,
    );
    const { link, misses } = JSON.parse(
      (await runCli(['eval', '-', '--json', '--misses'], { input: lines })).stdout,
    );
    expect([link.right, misses[0].label.id]).toEqual([1, '1234567890123456789']);
  });
});

describe('a list of links', () => {
  const rig = useRig();

  test('may have bullets, quotes, commas, titles and comments, and a broken link is named', async () => {
    const urls = rig.series('p', 10).map(({ rkey }) => `https://bsky.app/profile/ann.test/post/${rkey}`);
    const lines = [
      `"${urls[0]}",`,
      `- ${urls[1]}  # the Tudor`,
      `•${urls[2].replace('https', 'Https')}`,
      `4. “${urls[3]}”`,
      `* [My Seiko](${urls[4]})`,
      `\u202A${urls[5]}\u202C.`,
      `${urls[6]},${urls[7]}`,
      `${urls[8]} https://bsky.app/profile/ann.test`,
      `# ${urls[9]}`,
    ];
    const { code, stdout, stderr } = await runCli(['backfill', '--file', '-'], {
      input: Buffer.from(`\uFEFF${lines.join('\r\n')}`, 'utf16le'),
      env: { HASHTAG_TO_WATCH: 'WristCheck', REDIS_URL: rig.redis.url, ...rig.bluesky.env },
    });
    expect([code, stdout]).toEqual([1, 'Read 9: 9 stored, 0 already here, 0 kept out.\n']);
    expect(stderr.match(/Line \d+ is not a post/g)).toEqual(['Line 8 is not a post']);
  });
});

test.each([
  ['{\n"agents": [1,\n]}', 'line 3 is not JSON: JSON takes no comma after the last item'],
  ['{"agents": [],\n}', 'line 2 is not JSON: JSON takes no comma after the last item'],
  ['{\n// mine\n"agents": []}', 'line 2 is not JSON: JSON takes no comments'],
  ['{“agents”: []}', 'line 1 is not JSON: JSON takes only straight double quotes'],
  ['{"agents": [{"name": "An', 'line 1 is not JSON: it ends too soon, and may have been cut short'],
])('an agent file %j is refused with its line and cause', (json, message) => {
  expect(() => readAgentFile(json, 'ann.af')).toThrow(`ann.af, ${message}.`);
});

test("an agent file's roles and types may be in any letter case", () => {
  const messages = [{ role: 'User', content: [{ type: ' Text', text: 'Hello' }] }];
  const json = JSON.stringify({ agents: [{ name: 'Ann', messages }], blocks: [] });
  expect(readAgentFile(json, 'ann.af').messages).toEqual([{ role: 'user', text: 'Hello' }]);
});

test("a no-break space in a catalogue's name is a space", () => {
  expect(parseBrands({ path: 'mine.txt', text: 'Harbour\u00a0Vane' })[0].name).toBe('Harbour Vane');
});

describe("a pattern in the user's catalogue", () => {
  const patternOf = (written) =>
    parseBrands({ path: 'mine.txt', text: `Vane = ${written}` })[0].spellings[1].form;

  test.each([String.raw`/(\d+)+x/`, String.raw`/(\d|\d\d)*x/`, `/${String.raw`\d*`.repeat(20)}x/`])(
    '%s, which would backtrack for ever, still matches whole references',
    (written) => {
      const codes = ['1'.repeat(300), '123X', '123xy'];
      expect(codes.map((code) => patternOf(written).test(code))).toEqual([false, true, false]);
    },
  );

  test('a lookahead works, but not beside a repeated group', () => {
    expect(['hv1', 'hv0'].map((code) => patternOf(String.raw`/hv(?!0)\d+/`).test(code))).toEqual([
      true,
      false,
    ]);
    expect(() => patternOf(String.raw`/(?!0)(\d+)+x/`)).toThrow(/line 1: the pattern .* could take too long/);
  });
});
