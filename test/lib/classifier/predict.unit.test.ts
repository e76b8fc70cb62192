import fc from 'fast-check';
import { expect, test } from 'vitest';
import { packagePath } from '../../../lib/base/package-root.ts';
import { labelledPostSchema, readPostFile } from '../../../lib/classifier/post-file.ts';
import { rank, shippedWeights } from '../../../lib/classifier/ranker/ranker.ts';
import { score } from '../../../lib/classifier/score.ts';
import { KINDS } from '../../../lib/collection/classification.ts';
import { PICTURES } from '../../../lib/sample/pictures.ts';
import { SAMPLE_POSTS } from '../../../lib/sample/posts.ts';
import { predictions } from './in-process.ts';
import { timeline } from './rig.ts';

test('history belongs to one author, and a line with no author has none', async () => {
  const text = 'Omega Speedmaster Professional';
  const verdicts = await predictions([
    { author: 'ann', text },
    { author: 'bob', text },
    ...Array(2).fill({ author: undefined, text }),
  ]);
  expect(verdicts.map(({ kind }) => kind)).toEqual(Array(4).fill('unique-watch'));
});

test('any text gets a well-formed verdict, and a follow-on points to an earlier first post', async () => {
  const words = fc.oneof(
    fc.constantFrom('my', 'new', 'Seiko', 'SKX007', 'Omega', 'Speedy', 'blue', 'and', 'again', '#', '時計'),
    fc.constantFrom('constructor', '__proto__', '&', '[', ',', '.', "'s", '39mm', 'Maison', 'strap', '\n'),
    fc.string({ unit: 'binary', maxLength: 8 }),
  );
  const text = fc.array(words, { maxLength: 14 }).map((all) => all.join(' '));
  const post = fc.record({ text, alt: text, author: fc.constantFrom('ann', 'bob', 'cy') });
  const posts = timeline(...fc.sample(post, { seed: 4, numRuns: 1500 }), 'Seiko '.repeat(100_000));
  const verdicts = await predictions(posts);
  verdicts.forEach(({ kind, brand, references_post_id: first, confidence, reason }, place) => {
    expect(KINDS).toContain(kind);
    expect(confidence > 0 && confidence <= 1).toBe(true);
    expect(reason).toMatch(/^.+$/);
    expect(brand !== null).toBe(kind === 'unique-watch' || kind === 'follow-on');
    expect(first !== null).toBe(kind === 'follow-on');
    if (!first) return;
    const at = Number(first.slice(1));
    expect(at).toBeLessThan(place);
    expect([verdicts[at].kind, posts[at].author]).toEqual(['unique-watch', posts[place].author]);
  });
});

test('the sample has its 19 watches, the second Brew and its next day among them', async () => {
  const verdicts = await predictions(
    SAMPLE_POSTS.map(({ id, by, text, pictures }) => ({
      id,
      author: by,
      text,
      alt: pictures.map((name) => PICTURES[name][0]).join('\n'),
    })),
  );
  const [second, next] = ['3mkx', '3mkz'].map((start) =>
    SAMPLE_POSTS.findIndex(({ id }) => id.startsWith(start)),
  );
  expect(verdicts.filter(({ kind }) => kind === 'unique-watch')).toHaveLength(19);
  expect(verdicts[second]).toMatchObject({ kind: 'unique-watch', brand: 'Brew' });
  expect(verdicts[next]).toMatchObject({ kind: 'follow-on', references_post_id: SAMPLE_POSTS[second].id });
});

test('a feature with no weight is an error, and a value never seen counts for nothing', () => {
  const candidates = [{ outcome: 'other', features: [] }];
  const ranking = (key) => () => rank({ features: [[key, 1]], candidates }, shippedWeights());
  expect(ranking('post.renamed')).toThrow('The feature post.renamed has no weight');
  expect(ranking('renamed=seiko')).toThrow('has no weight');
  expect(ranking('word=zzzz')()).toMatchObject([{ chance: 1 }]);
});

// These posts were fitted on, so the floors stand just under today's scores: they catch lost weights and broken
// features. The held-out sets are in no test, so that nothing presses a change to fit them.
test('the catalogue keeps its accuracy on the development set', async () => {
  const file = packagePath('test', 'fixtures', 'classifier', 'development.jsonl');
  const labels = await readPostFile(file, labelledPostSchema);
  const verdicts = await predictions(labels.map(({ id, author, text, alt }) => ({ id, author, text, alt })));
  const result = score(labels.map((label, place) => ({ label, verdict: verdicts[place] })));
  const share = (name) => result[name].right / result[name].of;
  expect(share('kind')).toBeGreaterThan(0.95);
  expect(share('brand')).toBeGreaterThan(0.94);
  expect(share('link')).toBeGreaterThan(0.91);
  expect(share('invented')).toBeLessThan(0.025);
  expect(share('sure')).toBeGreaterThan(0.97);
  expect(result.sure.of / result.posts).toBeGreaterThan(0.85);
});
