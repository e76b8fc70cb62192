import { cpSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { packagePath } from '../../../lib/base/package-root.ts';
import { openCollection } from '../../../lib/collection/collection.ts';
import { answersOf, classificationsOf } from '../../fixtures/format-1/answers.ts';
import { runCli, scratchFolder, startProduct } from '../../support/product.ts';
import { ALL, dump, ids, incoming, useCollection } from './posts.ts';

const it = useCollection();
const env = () => ({ REDIS_URL: it.url, HASHTAG_TO_WATCH: 'WristCheck' });
const fixture = (name) => packagePath('test', 'fixtures', 'format-1', name);
const recorded = (name) => JSON.parse(readFileSync(fixture(name), 'utf8'));
const linesOf = (path) => readFileSync(path, 'utf8').trim().split('\n');
const migrate = (collection = it.collection) => collection.migrate({ backUp: async () => {} });

async function loadFormat1() {
  await it.redis.pipeline(recorded('redis.json')).exec();
  // The approval's day has passed since it was recorded.
  const [run] = await it.redis.zrange('wristcheck:runs:requires_approval', 0, 0);
  await it.redis.zadd('wristcheck:runs:requires_approval', Date.now(), run);
  const state = JSON.parse(await it.redis.hget(`wristcheck:run:${run}`, 'state'));
  state.approval.expiresAt = new Date(Date.now() + 3600_000).toISOString();
  await it.redis.hset(`wristcheck:run:${run}`, 'state', JSON.stringify(state));
}

/** Format 1 left a watch with no model out of its counts. */
function releasedAnswers() {
  const answers = recorded('answers.json');
  const [, , stats] = answers.find(([path]) => path === '/api/watch-stats');
  stats.uniqueCount++;
  stats.brandCount++;
  stats.byBrand.splice(-3, 0, { brand: 'Sinn', count: 1 });
  return answers;
}

async function start(settings, options) {
  const product = await startProduct(settings, options);
  onTestFinished(() => product.stop());
  return product;
}

test('a start migrates a database of format 1, which answers as it did and keeps its waiting approval', async () => {
  await loadFormat1();
  const product = await start(env());
  expect(await answersOf(product.galleryUrl)).toMatchObject(releasedAnswers());
  expect(await it.collection.watch('3mkskx1')).toMatchObject({ search_query: 'Seiko SKX007K2' });
  const { items: people } = await it.collection.people(ALL);
  expect(people.map(({ latest }) => latest.author.handle).sort()).toEqual(await it.collection.handles());
  for (const { id, meta } of (await it.collection.page({ kind: 'unique-watch' }, ALL)).items) {
    const page = await fetch(`${product.galleryUrl}/watch/${id}`);
    expect([page.status, await page.text()]).toEqual([200, expect.stringContaining(meta.brand)]);
  }
  expect(await product.chat('house rules')).toContain('Pocket watches are other');
  expect(await product.chat('approve')).toMatch(/3mkeco1.*removed/);
  expect(await it.collection.watch('3mkeco1')).toMatchObject({ model: 'Promaster', postCount: 1 });
});

test('a DATA_DIR of format 1 opens with its key and its kill switch', async () => {
  const cwd = scratchFolder();
  cpSync(fixture('data-dir'), join(cwd, 'data'), { recursive: true });
  const product = await start({ HASHTAG_TO_WATCH: 'WristCheck', LETTABOT_API_KEY: undefined }, { cwd });
  expect(await answersOf(product.galleryUrl)).toMatchObject(releasedAnswers());
  expect(await product.chat('house rules')).toContain('Pocket watches are other');
  expect(readFileSync(join(cwd, 'data', 'bluesky-runtime.json'), 'utf8')).toContain('"disabled": true');
});

test('an export of format 1 gives the same posts and watches as the migration', async () => {
  await loadFormat1();
  await migrate();
  const imported = openCollection(it.redis, 'imported:');
  expect(await imported.importLines(linesOf(fixture('export.jsonl')))).toMatchObject({
    added: 44,
    problems: [],
  });
  expect(await imported.page({}, ALL)).toEqual(await it.collection.page({}, ALL));
  expect(await imported.watches(ALL)).toEqual(await it.collection.watches(ALL));
});

test('each chain becomes a watch that has the id of its first post, and that its former ids lead to', async () => {
  await loadFormat1();
  await migrate();
  const { items } = await it.collection.watches({ sort: 'name', ...ALL });
  expect(items.map(({ id, brand, model, postCount }) => `${id} ${brand} ${model} ${postCount}`)).toEqual([
    '3mkcasio2 Casio A168 2',
    '3mkeco1 Citizen Promaster 2',
    '3mkdoxa1 Doxa SUB300 1',
    '3mkkhaki1 Hamilton Khaki 2',
    '3mknomos1 Nomos Tangente 2',
    '3mknomos3 Nomos Tangente Midnight 2',
    '3mkspeed1 Omega Speedmaster 5',
    '3mkoris1 Oris Aquis 1',
    '3mkskx1 Seiko SKX007 4',
    '3mkskx1@did:plc:bob Seiko Turtle 1',
    '3mksinn1 Sinn null 2',
    '3mksub1 Steinhart Ocean One 4',
    '3mkstowa1 Stowa Marine 2',
    '3mktudor1 Tudor Pelagos 2',
  ]);
  expect(await it.collection.watch('3mkspeedy1')).toMatchObject({ id: '3mkspeed1' });
  expect(await it.collection.reindex({ dryRun: true })).toMatchObject({ faults: 0 });
  expect(ids(await it.collection.search('ساعة', ALL))).toEqual(['3mkfair1']);
  expect(await it.redis.hkeys('wristcheck:authors')).not.toContain('did:plc:dave');
  expect(await it.redis.hexists('wristcheck:authors', 'did:plc:carol')).toBe(1);
});

test('the undo stack and the trash go back step by step as they did in format 1', async () => {
  await loadFormat1();
  await migrate();
  for (const [summary, classifications] of recorded('undone.json')) {
    const { undone } = await it.collection.undo('test');
    expect([undone.summary, await classificationsOf(it.collection)]).toEqual([summary, classifications]);
  }
  expect(await it.collection.undo('test')).toBeNull();
  expect(await it.collection.reindex({ dryRun: true })).toMatchObject({ faults: 0 });
});

test('a migration that is cut off before any one of its writes ends the same when it is run again', async () => {
  // Tombstones dated in mid-January, so that most chains cross from one batch to the next.
  const padding = Array.from({ length: 990 }, (_, at) => {
    const { uri, sortAt } = incoming(`pad${at}`, { day: 5 });
    return [
      `pad${at}`,
      JSON.stringify({ uri, id: `pad${at}`, sortAt, erased: 'deleted', hidden: {}, prefixes: [] }),
    ];
  });
  async function stateAfterCut(writes) {
    await it.redis.flushall();
    await loadFormat1();
    await it.redis.hset('wristcheck:records', padding.flat());
    const dying = it.redis.duplicate();
    await dying.ping();
    const send = dying.sendCommand.bind(dying);
    dying.sendCommand = (command, ...rest) => {
      const isWrite = /^(mset|del|rpush)$/.test(command.name) || /:committed:/.test(command.args.join());
      if (isWrite) writes--;
      return writes < 0 ? Promise.reject(new Error('killed')) : send(command, ...rest);
    };
    const cut = await migrate(openCollection(dying)).then(
      () => false,
      (error) => error.message === 'killed' || Promise.reject(error),
    );
    dying.disconnect();
    if (cut) await expect(it.collection.upgrade()).rejects.toThrow('wristcheck migrate');
    // Its lease would run out in seconds.
    await it.redis.del('wristcheck:write-lock:2');
    await migrate();
    const state = Object.entries(await dump(it.redis));
    return {
      cut,
      state: state.filter(
        ([key]) => !/:(version|committed|runs?|written-during|index:changes-by)\b/.test(key),
      ),
    };
  }
  const { state: whole } = await stateAfterCut(Number.POSITIVE_INFINITY);
  let writes = 0;
  for (let cut = true; cut; writes++) {
    const result = await stateAfterCut(writes);
    expect(Object.fromEntries(result.state)).toEqual(Object.fromEntries(whole));
    cut = result.cut;
  }
  expect(writes).toBeGreaterThan(5);
});

test('commands refuse format 1 and change nothing, until `migrate` has saved the export that format 1 wrote', async () => {
  await loadFormat1();
  const before = await dump(it.redis);
  const calls = [
    ['watch-stats'],
    ['reindex', '--dry-run'],
    ['doctor'],
    ['migrate', '--backup', 'no/such.jsonl'],
  ];
  for (const { code, stdout, stderr } of await Promise.all(calls.map((args) => runCli(args, { env: env() }))))
    expect([code, stdout + stderr]).toEqual([1, expect.stringContaining('wristcheck migrate')]);
  await expect(it.collection.remove(['3mkskx1'], 'test')).rejects.toThrow('wristcheck migrate');
  expect(await dump(it.redis)).toEqual(before);

  const { stdout, cwd } = await runCli(['migrate', '--json'], { env: env() });
  const { backup, ...result } = JSON.parse(stdout);
  expect(result).toMatchObject({ from: 1, format: 2, shown: 36 });
  const [header, ...lines] = linesOf(backup);
  expect(JSON.parse(header)).toMatchObject({ type: 'wristcheck', format: 1 });
  expect(lines).toEqual(linesOf(fixture('export.jsonl')).slice(1));
  expect((await runCli(['migrate'], { env: env(), cwd })).stdout).toContain('The format is 2 already');
  expect(readdirSync(join(cwd, 'data'))).toHaveLength(1);
});

test('it refuses while an older agent runs, and afterwards no older writer gets its lock', async () => {
  await loadFormat1();
  const agent = it.redis.duplicate();
  onTestFinished(() => agent.disconnect());
  await agent.subscribe('wristcheck:replica:old');
  await it.redis.mset('wristcheck:replica:old', '', 'wristcheck:write-lock', 'a writer at work');
  await expect(migrate()).rejects.toThrow('an older Wristcheck is running');
  expect(await it.redis.get('wristcheck:format')).toBe('1');

  // A killed agent's key outlives it for a while.
  await agent.unsubscribe();
  expect(await migrate()).toBe(1);
  expect(await it.redis.get('wristcheck:write-lock')).not.toBe('a writer at work');
  expect(await it.redis.set('wristcheck:write-lock', 'token', 'PX', 3000, 'NX')).toBeNull();
  expect(await it.redis.ttl('wristcheck:write-lock')).toBe(-1);
});

test('of two processes that migrate at once, one makes the backup', async () => {
  await loadFormat1();
  let backups = 0;
  const backUp = async () => void backups++;
  await Promise.all([1, 2].map(() => openCollection(it.redis).migrate({ backUp })));
  expect([backups, (await it.collection.reindex({ dryRun: true })).faults]).toEqual([1, 0]);
});
