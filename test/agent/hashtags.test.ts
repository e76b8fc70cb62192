import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { TimeZone } from '../../lib/base/time-zone.ts';
import { graphemeCount } from '../../lib/bluesky/post-text.ts';
import { openCollection } from '../../lib/collection/collection.ts';
import { POSTS } from '../support/bluesky/world.ts';
import { startBluesky } from '../support/bluesky.ts';
import { operatorOf } from '../support/operator.ts';
import { freePort } from '../support/ports.ts';
import { startProduct } from '../support/product.ts';
import { startRedis } from '../support/redis.ts';

// One collection lives through all of these, in order.

const DAY_MS = 86_400_000;
const zone = new TimeZone('UTC');
const lastWeek = zone.weekOf(Date.now() - 7 * DAY_MS);
let bluesky;
let redis;
let collection;
let product;

async function restart(env) {
  await product?.stop();
  const all = { ...bluesky.env, ...bluesky.login('bot.test'), REDIS_URL: redis.url, ...env };
  product = await startProduct(all, { role: 'agent' });
  await product.chat('check now');
}

/** The first word of each post. */
async function shown(tag?) {
  const { items } = await collection.page({ tag }, { offset: 0, limit: 100 });
  return items
    .map(({ text }) => text.split(' ')[0])
    .sort()
    .join(' ');
}

beforeAll(async () => {
  [bluesky, redis] = await Promise.all([startBluesky(), startRedis()]);
  collection = openCollection(redis.client);
  bluesky.post('ann.test', 'one #WristCheck');
  bluesky.post('ann.test', 'both #wristcheck #WatchSky');
  bluesky.post('bob.test', 'sky Tudor Pelagos #WATCHSKY', { rkey: '3mskyskyskysk' });
  bluesky.post('cat.test', 'fam #WatchFam');
  await restart({ HASHTAG_TO_WATCH: 'WristCheck' });
});
afterAll(async () => {
  await product.stop();
  await Promise.all([bluesky.stop(), redis.stop()]);
});

describe('hashtags', () => {
  test('one alone has no index, and one more in the setting brings its posts with no warning', async () => {
    expect([await shown(), await redis.client.keys('wristcheck:index:*#*')]).toEqual(['both one', []]);
    await restart({ HASHTAG_TO_WATCH: '#wristcheck, WatchSky' });
    expect(product.stderr).not.toContain('"level":"warn"');
    expect([await shown(), await shown('WristCheck'), await shown('watchsky')]).toEqual([
      'both one sky',
      'both one',
      'both sky',
    ]);
    expect(
      await redis.client.exists('wristcheck:search-mark:wristcheck', 'wristcheck:search-mark:watchsky'),
    ).toBe(2);
  });

  test('one that is added by chat is searched and followed at once', async () => {
    expect(await product.chat('also collect #WatchFam')).toContain('Added');
    await expect.poll(() => shown('watchfam')).toBe('fam');
    bluesky.post('cat.test', 'live #watchfam');
    await expect.poll(() => shown('watchfam')).toBe('fam live');
    expect(await product.chat('status')).toMatch(/wristcheck, \\?#WatchSky and \\?#WatchFam/);
  });

  test('one is taken out after approval, with the posts that have no other, and undo loses nothing', async () => {
    await product.chat('set nickname of the Pelagos to Pelly');
    expect(await product.chat('stop collecting #watchsky')).toContain('takes 1 post out');
    expect(await shown()).toContain('sky');
    expect(await product.chat('approve')).toContain('wins over the setting');
    bluesky.post('bob.test', 'late #WatchSky');
    await product.chat('check now');
    expect([await shown(), await shown('watchsky')]).toEqual(['both fam live one', '']);
    await product.chat('undo');
    await product.chat('check now');
    expect(await shown('watchsky')).toBe('both late sky');
    expect((await collection.watch('3mskyskyskysk')).nickname).toBe('Pelly');
  });

  test('what chat said outlasts a restart and a backup, and adding it again brings the posts back', async () => {
    await product.chat('take out #WatchSky with its posts');
    await product.chat('approve');
    const { stdout: input } = await product.cli(['export']);
    await product.stop();
    await redis.client.flushall();
    await product.cli(['import'], { input });
    await restart({ HASHTAG_TO_WATCH: 'WristCheck,WatchSky' });
    expect(product.stderr).toContain('#WatchSky is not collected: an owner took it out');
    expect([await shown(), await shown('watchfam')]).toEqual(['both fam live one', 'fam live']);
    expect(await product.chat('add the hashtag WatchSky')).toContain('2 posts came back');
    expect((await collection.watch('3mskyskyskysk')).nickname).toBe('Pelly');
    expect((await collection.reindex({ dryRun: true })).faults).toBe(0);
  });

  test.each([
    ['collect #watchfam too', /already/],
    ['remove #Nonesuch', /Nonesuch is not collected/],
    ['remove #WristCheck, #WatchSky and #WatchFam', /no hashtag to collect/],
    [`collect #${'a'.repeat(65)}`, /up to 64 characters/],
    ['add the TAG Heuer', /^(?!.*Added)/s],
    ['how many posts in #WatchSky?', /did not understand “\\?#WatchSky”/],
    ['how many posts have #WatchSky?', /did not understand “\\?#WatchSky”/],
    ['how many #Seiko posts are there?', /did not understand “\\?#Seiko”/],
    ['how many posts are there #WatchSky', /has .*\d+ posts/],
    ['which hashtags do we collect?', /^Collecting .*WatchFam\.$/],
  ])('"%s" changes nothing, and says why', async (message, reply) => {
    expect(await product.chat(message)).toMatch(reply);
    expect((await collection.hashtags([])).removed).toEqual([]);
  });
});

describe('the weekly round-up', () => {
  const ENV = {
    HASHTAG_TO_WATCH: 'WristCheck',
    SITE_URL: 'https://watches.example',
    APPROVAL_REQUIRED: 'none',
  };
  const waiting = () => operatorOf(product).get('/v1/runs?status=requires_approval');
  const did = (handle) => bluesky.account(handle).did;
  const posted = () =>
    [...bluesky.records.values()].filter((each) => each.did === did('bot.test') && each.collection === POSTS);

  test('is given in chat, and not drafted unless it is set', async () => {
    const texts = {
      dan: 'My new Omega Speedmaster BUYCHEAP',
      eve: 'My new Omega Speedmaster',
      fay: 'My new Seiko SKX007',
      gus: 'My new Tudor Pelagos',
      ...Object.fromEntries(Array.from({ length: 9 }, (_, n) => [`a-long-name-${n}`, 'Hello'])),
    };
    for (const [at, [name, text]] of Object.entries(texts).entries()) {
      const createdAt = new Date(lastWeek.before - (at + 1) * 3_600_000).toISOString();
      bluesky.post(`${name}.test`, `${text} ${at % 2 ? '#WatchSky' : '#WristCheck'}`, { createdAt });
    }
    expect((await product.cli(['backfill', '--since', lastWeek.from])).code).toBe(0);
    await product.chat('rename the Speedmaster of @dan.test to Omega Speedmaster BUYCHEAP');
    const reply = await product.chat("last week's round-up");
    expect(reply).toContain(`/week/${lastWeek.name}`);
    expect(reply).toMatch(/13 posts by 13 people.*New watches: Omega Speedmaster.*Top models: /s);
    expect(await product.chat('weekly round-up')).toContain(`/week/${zone.weekOf(Date.now()).name}`);
    await product.chat('check now');
    expect(await waiting()).toEqual([]);
  });

  test('is drafted once, over restarts and replicas, and waits for days', async () => {
    await restart({ ...ENV, WEEKLY_ROUND_UP: 'true' });
    const other = await startProduct({ ...product.env, API_PORT: `${await freePort()}` }, { role: 'agent' });
    await other.chat('check now');
    await other.stop();
    await expect.poll(waiting).toHaveLength(1);
    const [{ approval }] = await waiting();
    expect(approval.summary).toMatch(/@dan\.test.*@fay\.test/s);
    expect(await product.chat('approvals')).toContain('Post the weekly round-up');
    expect(Date.parse(approval.expires_at) - Date.now()).toBeGreaterThan(5 * DAY_MS);
    expect(posted()).toEqual([]);
  });

  test('fits one post, in the catalogue’s words, and leaves out whoever has left since the draft', async () => {
    await collection.exclude(did('eve.test'), 'blocked', 'test');
    await collection.exclude(did('gus.test'), 'opted-out', 'test');
    await collection.setMuted(['SKX007'], true, 'test');
    const [{ id, approval }] = await waiting();
    await operatorOf(product).post(`/v1/runs/${id}/approval`, { approve: true });
    const [{ value }, ...more] = posted();
    expect([more, graphemeCount(value.text) <= 300]).toEqual([[], true]);
    expect(value.text).toContain('10 posts by 10 people');
    expect(value.text).toContain('Omega Speedmaster (@dan.test)');
    expect(value.text).toContain(`https://watches.example/week/${lastWeek.name}`);
    expect(value.text).not.toMatch(/BUYCHEAP|eve|fay|gus|@ann|SKX/);
    const handles = value.text.match(/(?<=@)[\w-]+\.test/g);
    for (const handle of handles) expect(approval.summary).toContain(handle);
    expect(value.facets.flatMap(({ features }) => features[0].did ?? [])).toEqual(handles.map(did));
    await product.chat('check now');
    expect(await waiting()).toEqual([]);
  });
});
