import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { packagePath } from '../../../lib/base/package-root.ts';
import { loadLegacyDatabase } from '../../support/legacy.ts';
import { runCli } from '../../support/product.ts';
import { ALL, ids, incoming, useCollection, verdict } from './posts.ts';

const it = useCollection();
const cli = (args, options) =>
  runCli(args, { env: { REDIS_URL: it.url, HASHTAG_TO_WATCH: 'WristLog' }, ...options });

async function backup() {
  let text = '';
  for await (const line of it.collection.exportLines()) text += line;
  return text;
}

/** Loses everything, and collects these posts again. */
async function collectAgain(posts) {
  await it.redis.flushall();
  await it.collection.upgrade();
  await it.collection.store(posts);
}

test('an export holds no session, and importing it gives the same export', async () => {
  await loadLegacyDatabase(it.redis);
  await cli(['moderation', '3mbo7eilwfs2b', '--delete']);
  const { cwd } = await cli(['export', 'backup.jsonl']);
  const exported = readFileSync(join(cwd, 'backup.jsonl'), 'utf8');
  expect(exported).not.toContain('placeholder-not-a-token');

  await it.redis.flushall();
  expect((await cli(['import', 'backup.jsonl'], { cwd })).stdout).toBe('Posts added: 30. Here already: 0.\n');
  expect((await cli(['import'], { input: exported })).stdout).toBe('Posts added: 0. Here already: 30.\n');
  expect((await cli(['export'])).stdout).toBe(exported);
});

test('a post with Unicode’s line and paragraph separators is one line of an export, for any reader', async () => {
  const text = 'one\u2028two\u2029three';
  await it.collection.store([incoming('a', { text })]);
  const { stdout } = await cli(['export']);
  await it.redis.flushall();
  await it.collection.importLines(stdout.split(/[\n\u2028\u2029]/));
  expect(await it.collection.post('a')).toMatchObject({ text });
});

test('import names a bad line and a cut file, and refuses a file of another kind', async () => {
  await loadLegacyDatabase(it.redis);
  const lines = (await cli(['export'])).stdout.split('\n');
  await it.redis.flushall();
  const end = lines.findIndex((line) => line.startsWith('{"type":"post"')) + 5;
  const cut = await cli(['import'], {
    input: `\ufeff${[...lines.slice(0, end), '{"type":"post"}'].join('\r\n')}`,
  });
  expect([cut.code, cut.stdout]).toEqual([1, 'Posts added: 5. Here already: 0.\n']);
  expect(cut.stderr).toMatch(new RegExp(`Line ${end + 1} was skipped.*cut short`, 's'));
  expect((await cli(['import'], { input: '{"text":"hello"}' })).stderr).toContain(
    'not a file that `wristcheck export` wrote',
  );
  expect((await cli(['import', 'missing.jsonl'])).stderr).toContain('missing.jsonl could not be read');
});

test('import over posts that were collected again brings back their corrections and removals', async () => {
  const { collection } = it;
  const posts = ['marked', 'hero', 'card', 'removed', 'deleted', 'picture', 'plain'].map((id, day) =>
    incoming(id, { day, pictures: 2 }),
  );
  await collectAgain(posts);
  await collection.recordVerdicts([{ id: 'card', verdict: verdict('unique-watch') }]);
  await collection.setOverride([{ id: 'marked', override: { kind: 'event' } }], 'ann');
  await collection.setHero('hero', 1, 'ann');
  await collection.setCardField('card', 'search_query', 'Tudor 79030', 'ann');
  await collection.remove(['removed'], 'ann');
  await collection.erase(['deleted'], 'deleted');
  await collection.removePicture('picture', 0, 'ann');
  const [before, input] = [await collection.page({}, ALL), await backup()];

  await collectAgain(posts);
  expect(await cli(['import'], { input })).toMatchObject({
    code: 0,
    stdout:
      'Posts added: 0. Here already: 7.\nPosts that got their corrections or removal back: 6.\nWatches that got their names or details back: 1.\n',
  });
  await collection.store(posts);
  expect(await collection.page({}, ALL)).toEqual(before);
  expect(ids(before)).toEqual(['plain', 'picture', 'card', 'hero', 'marked']);
  expect(await collection.importLines(input.split('\n'))).toMatchObject({ restored: 0, notTaken: [] });
});

test('import keeps a correction that was made here, and says which it could not take', async () => {
  const { collection } = it;
  const posts = [incoming('a', { pictures: 3 }), incoming('b', { day: 1 })];
  await collectAgain(posts);
  await collection.setOverride(
    ['a', 'b'].map((id) => ({ id, override: { kind: 'event' } })),
    'ann',
  );
  await collection.setCardField('a', 'reddit_query', 'meetup', 'ann');
  await collection.setHero('a', 1, 'ann');
  await collection.setNote('rules', 'Old', 'ann');
  const input = await backup();

  await collectAgain(posts);
  await collection.setOverride([{ id: 'a', override: { kind: 'family' } }], 'ann');
  await collection.setHero('a', 2, 'ann');
  await collection.remove(['b'], 'ann');
  await collection.setNote('rules', 'New', 'ann');
  expect((await cli(['import'], { input })).stdout.split('\n').slice(2)).toEqual([
    'Corrections not taken: 4.',
    "a keeps its own override, not the file's.",
    "a keeps its own hero, not the file's.",
    'b stays removed, without its corrections.',
    '"rules" in the notes stays as it is here.',
    '',
  ]);
  expect(await collection.post('a')).toMatchObject({
    hero: 2,
    meta: { kind: 'family', reddit_query: 'meetup' },
  });
});

test('a follow-on that was collected again without its first post rejoins its watch', async () => {
  const { collection } = it;
  const [first, later] = [incoming('first'), incoming('later', { day: 1 })];
  const ranger = verdict('unique-watch', { brand: 'Tudor', model: 'Ranger' });
  await collectAgain([first, later]);
  await collection.recordVerdicts([
    { id: 'first', verdict: ranger },
    { id: 'later', verdict: verdict('follow-on', { references_post_id: 'first' }) },
  ]);
  const saved = await backup();
  await collectAgain([later]);
  await collection.recordVerdicts([{ id: 'later', verdict: ranger }]);
  await collection.importLines(saved.split('\n'));
  expect((await collection.post('later')).meta).toMatchObject({
    kind: 'follow-on',
    references_post_id: 'first',
  });
});

const BOX = ['gone', 'diver', 'twin', 'twin2', 'chrono', 'chrono2', 'chrono3', 'box'].map((id, day) =>
  incoming(id, { day, pictures: 2, hashtags: ['wristlog'] }),
);
const predict = (rows) =>
  it.collection.recordVerdicts(
    Object.entries(rows).map(([id, [kind, word]]) => ({
      id,
      verdict: verdict(kind, {
        source: 'catalogue',
        [kind === 'follow-on' ? 'references_post_id' : 'brand']: word ?? null,
      }),
    })),
  );

/** A collection that every order has been used on. */
async function curateBox() {
  const { collection } = it;
  await collectAgain(BOX);
  await predict({
    gone: ['unique-watch', 'Seiko'],
    diver: ['follow-on', 'gone'],
    twin: ['unique-watch', 'Casio'],
    twin2: ['follow-on', 'twin'],
    chrono: ['unique-watch', 'Sinn'],
    chrono2: ['follow-on', 'chrono'],
    chrono3: ['follow-on', 'chrono'],
    box: ['family'],
  });
  const details = { nickname: 'Blue', reference: 'SKX009', year: 1999, strap: 'Jubilee', notes: 'From Dad' };
  await collection.updateWatch('gone', { model: 'Diver', ...details, privateNotes: 'Paid 90' }, 'ann');
  await collection.updateWatch('twin', { notes: 'Scratched' }, 'ann');
  await collection.mergeWatches(['gone', 'twin'], 'ann');
  await collection.updateWatch('gone', { cover: { postId: 'twin2', position: 1 } }, 'ann');
  await collection.splitWatch('chrono', 'chrono2', { brand: 'Sinn', model: '356' }, 'ann');
  await collection.updateWatch('chrono', { status: 'sold', statusAt: '2026-02-01' }, 'ann');
  await collection.addToFamilyShot(['gone', 'chrono2'], 'box', 'ann');
  await collection.erase(['gone'], 'deleted');
}

async function seenOfBox() {
  const { collection } = it;
  return {
    watches: await collection.watches(ALL),
    addresses: await Promise.all(['gone', 'twin', 'twin2', 'chrono3'].map((id) => collection.watch(id))),
    privateNotes: await collection.privateNotes('gone'),
    posts: (await collection.page({}, ALL)).items.map(({ id, watchIds }) => [id, watchIds]),
    hashtags: (await backup()).match(/"hashtags":\["wristlog"\]/g),
    faults: (await collection.reindex({ dryRun: true })).faults,
  };
}

test.each([
  ['into an empty Redis', [], {}],
  ['over posts that were collected again', BOX.slice(1), {}],
  [
    'over posts that were classified otherwise',
    BOX.slice(1),
    {
      diver: ['unique-watch', 'Orient'],
      twin: ['other'],
      twin2: ['unique-watch', 'Casio'],
      chrono: ['follow-on', 'diver'],
      chrono2: ['follow-on', 'chrono'],
      chrono3: ['event'],
      box: ['unique-watch', 'Wolf'],
    },
  ],
])('import brings watches back whole %s, and again changes nothing', async (_, posts, predictions) => {
  await curateBox();
  const [before, lines] = [await seenOfBox(), (await backup()).split('\n')];
  expect([before.privateNotes, before.watches.total]).toEqual(['Paid 90', 3]);
  await collectAgain(posts.map((post) => ({ ...post, hashtags: [] })));
  await predict(predictions);
  expect(await it.collection.importLines(lines)).toMatchObject({ notTaken: [], problems: [] });
  expect(await seenOfBox()).toEqual(before);
  const once = await backup();
  expect(await it.collection.importLines(lines)).toMatchObject({ watchesRestored: 0, notTaken: [] });
  expect(await backup()).toBe(once);
});

test('a watch keeps a detail that was set here, and gains those that it lacks', async () => {
  await curateBox();
  const input = await backup();
  await collectAgain(BOX.slice(4, 5));
  await predict({ chrono: ['unique-watch', 'Sinn'] });
  await it.collection.updateWatch('chrono', { status: 'borrowed' }, 'ann');
  expect((await cli(['import'], { input })).stdout).toMatch(
    /names or details back: 2.*Sinn \(chrono\) keeps its own status/s,
  );
  expect(await it.collection.watch('chrono')).toMatchObject({ status: 'borrowed' });
});

test('a watch whose id another account has here comes in under its own, with its details', async () => {
  await curateBox();
  const lines = (await backup()).split('\n');
  await collectAgain([incoming('chrono', { by: 'bob' })]);
  await predict({ chrono: ['unique-watch', 'Tudor'] });
  await it.collection.importLines(lines);
  expect(await it.collection.watch('chrono')).toMatchObject({ brand: 'Tudor', status: 'owned' });
  expect(await it.collection.watch('chrono@did:plc:ann')).toMatchObject({ brand: 'Sinn', status: 'sold' });
});

test.each([
  ['opted out', (collection) => collection.exclude('did:plc:ann', 'opted-out', 'ann')],
  [
    'deleted every post',
    (collection) =>
      collection.erase(
        BOX.map(({ uri }) => uri.split('/').at(-1)),
        'deleted',
      ),
  ],
])('import does not bring back the notes of an author who has %s since', async (_, leave) => {
  await curateBox();
  const lines = (await backup()).split('\n');
  await leave(it.collection);
  await it.collection.importLines(lines);
  expect(await backup()).not.toMatch(/Paid 90|"notes":"(From Dad|Scratched)/);
});

test('a bad line of a watch costs its details, and not its posts', async () => {
  await curateBox();
  const lines = (await backup()).replace('"status":"sold"', '"status":"lost"').split('\n');
  await it.redis.flushall();
  expect((await it.collection.importLines(lines)).problems).toEqual([
    expect.stringContaining('watch: status'),
  ]);
  expect(await it.collection.watch('chrono')).toMatchObject({ brand: 'Sinn', status: 'owned', postCount: 1 });
});

test('the hashtags of the collection and of each post travel, and an import under another warns', async () => {
  await collectAgain([incoming('a', { hashtags: ['wristlog'] })]);
  const { stdout: input } = await cli(['export']);
  await it.redis.flushall();
  const { stderr } = await cli(['import'], { input, env: { REDIS_URL: it.url, HASHTAG_TO_WATCH: 'Doodle' } });
  expect(stderr).toMatch(/collection of #WristLog, and went into a collection of #Doodle/);
  expect(await backup()).toMatch(
    /"hashtags":\[\{"name":"Doodle".*"name":"WristLog".*"hashtags":\["wristlog"\]/s,
  );
});

test.each([
  ['the sample', { HASHTAG_TO_WATCH: undefined }, /not replaced.*the sample.*HASHTAG_TO_WATCH/],
  ['nothing', { HASHTAG_TO_WATCH: 'WristLog' }, /not replaced.*empty.*REDIS_URL/],
])('export does not replace a backup with %s', async (_, env, message) => {
  const options = { env: { ...env, REDIS_URL: it.url }, files: { 'b.jsonl': 'precious' } };
  const { code, stderr, cwd } = await cli(['export', 'b.jsonl'], options);
  expect([code, readFileSync(join(cwd, 'b.jsonl'), 'utf8')]).toEqual([1, 'precious']);
  expect(stderr).toMatch(message);
});

test.each([
  ['in UTF-16', (text) => Buffer.from(`\ufeff${text}`, 'utf16le')],
  ['in Windows-1252', (text) => Buffer.from(text.replace('€', '\x80'), 'latin1')],
  ['after npm’s banner', (text) => `\n> wristcheck@0.1.0 cli\n> node scripts/launch.js export\n\n${text}`],
])('import reads an export saved %s', async (_, save) => {
  const text = 'Café für 90 €';
  await collectAgain([incoming('a', { text })]);
  const files = { 'b.jsonl': save(await backup()) };
  await it.redis.flushall();
  expect((await cli(['import', 'b.jsonl'], { files })).code).toBe(0);
  expect(await it.collection.post('a')).toMatchObject({ text });
});

test('import names a value of the wrong type, and takes the other posts', async () => {
  const { code, stderr } = await cli([
    'import',
    packagePath('test', 'fixtures', 'inputs', 'import-bad-confidence.jsonl'),
  ]);
  expect([code, ids(await it.collection.page({}, ALL))]).toEqual([1, ['3maaaaaaaaaab']]);
  expect(stderr).toMatch(/Line 3 was skipped: post: verdict: confidence: .*expected number/);
});

test('import stops at a line past the limit', async () => {
  const { code, stderr } = await cli(['import'], { input: 'x'.repeat(5 * 2 ** 20) });
  expect(code).toBe(1);
  expect(stderr).toContain('line 1 is longer than 4 MB');
});
