import { readdirSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { runCli } from '../../support/product.ts';
import { classify, jsonLines, parseLines, timeline } from './rig.ts';

describe('wristcheck classify', () => {
  test("prints the contract's fields, a line a post and in order, with no Redis and no data folder", async () => {
    const posts = [
      { id: 7, author: 'ann', createdAt: '2026-01-01T00:00:00Z', text: 'My Tudor Pelagos 39' },
      { id: 'b', author: 'ann', text: 'Pelagos again', alt: null },
      { text: '', alt: 'A Nomos Tangente on a desk' },
    ];
    const { code, stdout, stderr, cwd } = await runCli(['classify', 'posts.jsonl'], {
      files: { 'posts.jsonl': `\ufeff${jsonLines(posts).replaceAll('\n', '\r\n')}\r\n` },
      env: { REDIS_URL: 'redis://127.0.0.1:9' },
    });
    const confidence = expect.any(Number);
    const pelagos = { brand: 'Tudor', model: 'Pelagos 39', confidence };
    expect([code, stderr]).toEqual([0, '']);
    expect(parseLines(stdout)).toEqual([
      { id: 7, kind: 'unique-watch', ...pelagos, references_post_id: null },
      { id: 'b', kind: 'follow-on', ...pelagos, references_post_id: 7 },
      {
        id: '3',
        kind: 'unique-watch',
        brand: 'Nomos',
        model: 'Tangente',
        references_post_id: null,
        confidence,
      },
    ]);
    expect(readdirSync(cwd)).toEqual(['posts.jsonl']);
  });

  test('prints an unidentified post with no name, and its suggestions only with --explain', async () => {
    const posts = timeline({ id: 1, text: 'My Tudor Pelagos' }, 'Office day');
    const { stdout } = await runCli(['classify', '-'], { input: jsonLines(posts) });
    const nameless = { kind: 'other', brand: null, model: null, references_post_id: null };
    expect(parseLines(stdout)[1]).toEqual({ id: 'p1', ...nameless, confidence: 0.01, unidentified: true });
    expect((await classify(posts))[1].suggestions).toMatchObject([{ watchId: 1, brand: 'Tudor' }]);
  });

  test.each([
    ['{"text": "Seiko"}\n{oops', /line 2 is not JSON/],
    ['{"alt": "Seiko"}', /line 1: "text" must be a string/],
    ['["Seiko"]', /line 1: it must be a JSON object/],
  ])('names the bad line of %j, and prints no verdict', async (input, message) => {
    const { code, stdout, stderr } = await runCli(['classify', '-'], { input });
    expect([code, stdout]).toEqual([1, '']);
    expect(stderr).toMatch(message);
  });

  test('a missing file is a failure, and a missing argument a wrong call', async () => {
    expect(await runCli(['classify', 'nope.jsonl'])).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/nope\.jsonl/),
    });
    expect((await runCli(['classify'])).code).toBe(2);
  });

  test.each(['classify', 'eval'])('%s says why it does nothing when the classifier is off', async (name) => {
    const run = await runCli([name, '-'], {
      input: '{"text":"A heron"}',
      env: { WATCH_CLASSIFIER_MODEL: 'off' },
    });
    expect(run).toMatchObject({
      code: 1,
      stdout: '',
      stderr: expect.stringMatching(/WATCH_CLASSIFIER_MODEL is off/),
    });
  });
});

describe("the user's catalogue file", () => {
  const using = (text) => ({ files: { 'mine.txt': text }, env: { WATCH_CATALOGUE_FILE: 'mine.txt' } });

  test('adds brands, spellings, lines, nicknames and references, and wins over the shipped one', async () => {
    const own = [
      '# Mine',
      'Harbour & Vane (british) = HarVane',
      '  Tidewater (diver) = !Old Soggy, /hv\\d{3}/',
      'Seiko',
      '  SKX007 = !the tractor, !Speedy',
    ];
    const texts = ['harvane today', 'old soggy', 'HV-210 at dusk', 'out with the tractor', 'Speedy'];
    const verdicts = await classify(
      texts.map((text) => ({ text })),
      using(own.join('\n')),
    );
    expect(verdicts.map(({ brand, model }) => [brand, model])).toEqual([
      ['Harbour & Vane', null],
      ['Harbour & Vane', 'Tidewater'],
      ['Harbour & Vane', 'Tidewater HV-210'],
      ['Seiko', 'SKX007'],
      ['Seiko', 'SKX007'],
    ]);
  });

  test.each([
    ['  Tidewater', /mine\.txt, line 1: a model comes before any brand/],
    ['Vane\n  One = /hv[/', /mine\.txt, line 2: the pattern .* is not a regular expression/],
    ['{"brand": "Vane"}', /mine\.txt, line 1: cannot read/],
  ])('a mistake in %j is named with its line', async (text, message) => {
    const run = await runCli(['classify', '-'], { input: '', ...using(text) });
    expect(run).toMatchObject({ code: 1, stderr: expect.stringMatching(message) });
  });

  test('a file that does not exist is an error', async () => {
    const run = await runCli(['classify', '-'], { input: '', env: { WATCH_CATALOGUE_FILE: 'gone.txt' } });
    expect(run).toMatchObject({ code: 1, stderr: expect.stringMatching(/gone\.txt does not exist/) });
  });
});
