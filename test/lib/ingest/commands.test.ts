import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { loadLegacyDatabase } from '../../support/legacy.ts';
import { runCli, spawnCli } from '../../support/product.ts';
import { minutesAgo, useRig } from './rig.ts';

const rig = useRig();
const settings = (env) => ({
  HASHTAG_TO_WATCH: 'WristCheck',
  REDIS_URL: rig.redis.url,
  ...rig.bluesky.env,
  ...env,
});
const cli = (args, { env, ...options } = {}) => runCli(args, { env: settings(env), ...options });
const link = ({ rkey }, handle = 'ann.test') => `https://bsky.app/profile/${handle}/post/${rkey}`;

test('backfill takes links and AT URIs, judges them in time order, and says why a post stays out', async () => {
  const first = rig.post('New Tudor Pelagos 39 arrived', { createdAt: minutesAgo(9000) });
  const second = rig.post('Pelagos 39 again today', { createdAt: minutesAgo(10) });
  const adult = rig.post('adult', { labels: ['porn'] });
  const untagged = rig.bluesky.post('ann.test', 'untagged');
  const { code, stdout } = await cli([
    'backfill',
    `${link(second, 'Ann.test')}?ref=x`,
    first.uri,
    link(adult),
    untagged.uri,
  ]);
  expect(stdout).toContain(`${adult.uri}: The post or its author has an adult or hiding label.`);
  expect(stdout).toContain(`${untagged.uri}: The post lacks the hashtag.`);
  expect(stdout).toContain('Read 4: 2 stored, 0 already here, 2 kept out.');
  expect(code).toBe(0);
  expect((await rig.collection.post(second.rkey)).meta).toMatchObject({
    brand: 'Tudor',
    references_post_id: first.rkey,
  });

  const again = await cli(['backfill', '--untagged', '--json', first.uri, untagged.uri, adult.uri]);
  expect(JSON.parse(again.stdout)).toMatchObject({ stored: 1, known: 1, keptOut: 1 });
  await rig.open().recheck();
  expect(await rig.shown()).toContain('untagged');
});

test('a file’s bad lines and missing posts are named, and the rest are imported', async () => {
  const [one, two, gone] = rig.series('p', 3);
  rig.bluesky.delete(gone.uri);
  const lines = [
    '\uFEFF# my list',
    link(one),
    '',
    'nonsense',
    link(gone),
    link(one, 'nobody.test'),
    ` ${two.uri}#image0 `,
  ];
  const { code, stdout, stderr } = await cli(['backfill', '--file', 'list.txt'], {
    files: { 'list.txt': lines.join('\r\n') },
  });
  expect(await rig.shown()).toEqual(['p1', 'p0']);
  expect(stderr).toContain('Line 4 is not a post');
  expect(stderr).toContain(`${gone.uri}: Bluesky does not show this post.`);
  expect(stderr).toContain('at://nobody.test/');
  expect([code, stdout]).toEqual([1, 'Read 2: 2 stored, 0 already here, 0 kept out.\n']);
});

test('backfill --author takes that account’s tagged posts back to a date, with no login', async () => {
  rig.series('old', 5, { end: 90_000 });
  rig.series('p', 130);
  rig.post('other', { by: 'bob.test' });
  const { stdout } = await cli([
    'backfill',
    '--author',
    '@ann.test',
    '--since',
    minutesAgo(5000).slice(0, 10),
    '--json',
  ]);
  expect(JSON.parse(stdout)).toMatchObject({ read: 130, stored: 130 });
});

test('backfill --author reads on past a page of reposts, one of them of the account’s own old post', async () => {
  const old = rig.bluesky.post('ann.test', '#WristCheck', { createdAt: minutesAgo(90_000) });
  rig.series('p', 2);
  const repost = {
    post: rig.bluesky.postView(old.uri),
    reason: { $type: 'app.bsky.feed.defs#reasonRepost' },
  };
  rig.bluesky.route('app.bsky.feed.getAuthorFeed', (call, earlier) =>
    call.params.has('cursor') ? earlier(call) : { feed: [repost], cursor: `${Date.now()}__` },
  );
  await cli(['backfill', '--author', 'ann.test', '--since', minutesAgo(5000).slice(0, 10)]);
  expect(await rig.shown()).toEqual(['p1', 'p0']);
});

test('on a server with no author feeds and no resolveHandle, backfill --author uses search', async () => {
  rig.bluesky.without('app.bsky.feed.getAuthorFeed', 'com.atproto.identity.resolveHandle');
  rig.series('p', 2);
  rig.post('other', { by: 'bob.test' });
  await cli(['backfill', '--author', 'ann.test']);
  expect(await rig.shown()).toEqual(['p1', 'p0']);
});

test('backfill --since waits out a rate limit, shows progress, and after kill -9 goes on where it was', async () => {
  rig.series('old', 150, { end: 90_000 });
  rig.series('p', 320, { step: 5 });
  const args = ['backfill', '--since', minutesAgo(5000).slice(0, 10), '--json'];
  const env = settings(rig.bluesky.login('bot.test'));
  rig.bluesky.fault('silent', { only: 'searchPosts', after: 2 });
  const killed = spawnCli(args, { env });
  await expect.poll(() => rig.bluesky.calls('searchPosts').length, { timeout: 50_000 }).toBe(3);
  killed.child.kill('SIGKILL');
  await killed.exited;
  expect(killed.stderr).toContain('Read 100 posts, stored 100.');

  rig.bluesky.fault('429', { only: 'searchPosts', times: 1 });
  const { stdout } = await runCli(args, { env });
  expect(JSON.parse(stdout)).toMatchObject({ resumed: true, stored: 320 });
  expect(await rig.shown()).toHaveLength(320);
  expect(rig.bluesky.calls('searchPosts')).toHaveLength(6);
});

test.each([
  [[], 'give either links'],
  [['list.txt'], 'For a file, use --file'],
  [['--since', '2026-02-30'], 'Write it as'],
])('backfill %j is a wrong call', async (args, message) => {
  expect(await cli(['backfill', ...args])).toMatchObject({
    code: 2,
    stdout: '',
    stderr: expect.stringContaining(message),
  });
});

test('backfill-facets previews without writing, stamps old posts once, and fetches all with --force', async () => {
  await loadLegacyDatabase(rig.redis.client);
  const rows = async () =>
    (await rig.redis.client.lrange('all-doodles:posts', 0, -1)).map((row) => JSON.parse(row));
  const lacking = new Set();
  for (const { uri, authorHandle, text, facets } of await rows()) {
    const [, , did, , rkey] = uri.split(/[/#]/);
    rig.bluesky.accounts.set(did, { did, handle: authorHandle, active: true });
    rig.bluesky.post(did, text, { rkey, pictures: 4 });
    if (!facets) lacking.add(rkey);
  }
  const env = rig.bluesky.login('bot.test');
  const run = async (...flags) =>
    JSON.parse((await cli(['backfill-facets', '--json', ...flags], { env })).stdout);
  const keys = await rig.redis.client.dbsize();
  expect(lacking.size).toBeGreaterThan(0);
  expect(await run('--dry-run')).toMatchObject({ posts: 30, updated: lacking.size });
  expect(await rig.redis.client.dbsize()).toBe(keys);

  expect(await run()).toMatchObject({ fetched: lacking.size, updated: lacking.size });
  expect((await rows()).map(({ facets }) => facets)).toEqual(Array(53).fill(expect.any(Array)));
  expect(await run()).toMatchObject({ fetched: 0 });
  expect(await run('--force')).toMatchObject({ fetched: 30, hidden: 0 });
});

test('query-post saves Bluesky’s JSON and says why the post is not in the collection', async () => {
  const post = rig.post('Look \u001b[2J #nsfw');
  const { stdout, cwd } = await cli(['query-post', 'ann.test', post.rkey]);
  expect(stdout).toContain('Look [2J #nsfw');
  expect(stdout).toContain('Kept out: the post carries #nsfw or #noindex.');
  const saved = JSON.parse(readFileSync(join(cwd, `post-${post.rkey}.json`), 'utf8'));
  expect(saved).toMatchObject({ uri: post.uri, record: { text: post.value.text } });
  expect(JSON.parse((await cli(['query-post', link(post), '--json'])).stdout)).toEqual(saved);

  rig.bluesky.delete(post.uri);
  expect(await cli(['query-post', post.uri])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('does not show'),
  });
});

test('login takes the emailed code, and the session then serves ingest and an rpj/watches rollback', async () => {
  rig.bluesky.account('bot.test', { code: 'AAAAA-BBBBB' });
  const env = rig.bluesky.login('bot.test');
  const wrong = await cli(['login'], { env, input: 'WRONG\n' });
  expect(wrong).toMatchObject({ code: 1, stderr: expect.stringContaining('code for bot.test was refused') });
  const right = await cli(['login', '--json'], { env, input: ' AAAAA-BBBBB \n' });
  expect(JSON.parse(right.stdout).accounts).toEqual([{ handle: 'bot.test', did: expect.any(String) }]);

  expect((await rig.open().search()).error).toBeUndefined();
  for (const key of ['all-posts:saved-session', 'all-doodles:saved-session']) {
    expect(await rig.redis.client.get(key)).toBe(await rig.redis.client.get('wristcheck:session:bot.test'));
  }
});

test.each(['all-posts:saved-session', 'all-doodles:saved-session'])(
  'a session in %s spares the sign-in',
  async (key) => {
    await rig.redis.client.set(
      key,
      JSON.stringify(rig.bluesky.sessions.open(rig.bluesky.account('bot.test'))),
    );
    expect((await rig.open().search()).error).toBeUndefined();
    expect(rig.bluesky.calls('createSession')).toEqual([]);
  },
);
