import fc from 'fast-check';
import { expect, test } from 'vitest';
import { UserError } from '../../../lib/base/errors.ts';
import { brandKey, KINDS } from '../../../lib/collection/classification.ts';
import { openCollection } from '../../../lib/collection/collection.ts';
import { useRedis } from '../../support/redis.ts';
import { ALL, dump, ids, incoming, verdict } from './posts.ts';

const redis = useRedis();

// Few posts, so that actions meet. Two accounts share a record key, and some posts share a time.
const POSTS = [
  incoming('a', { day: 1, pictures: 2, text: 'Blue diver' }),
  incoming('b', { day: 2, text: 'Blue again' }),
  incoming('c', { day: 2, pictures: 3, text: 'Strap "day" \u{1f305}' }),
  incoming('d', { day: 40 }),
  incoming('e', { day: 41, pictures: 2 }),
  incoming('a', { by: 'bob', day: 3, text: 'Green diver' }),
  incoming('f', { by: 'bob', day: 0 }),
];
const IDS = ['a', 'b', 'c', 'd', 'e', 'f', 'a@did:plc:bob'];
const DIDS = ['did:plc:ann', 'did:plc:bob'];

const id = fc.constantFrom(...IDS);
const did = fc.constantFrom(...DIDS);
const claim = fc
  .record({
    kind: fc.constantFrom('unique-watch', 'unique-watch', 'follow-on', 'follow-on', 'follow-on', ...KINDS),
    brand: fc.constantFrom('Seiko', 'SEIKO', 'Bell & Ross', null),
    model: fc.constantFrom('One', 'Two', null),
    references_post_id: id,
  })
  .map((each) => (each.kind === 'follow-on' ? each : { ...each, references_post_id: null }));
const call = (name, ...args) => fc.tuple(...args).map((values) => [name, ...values]);
const some = (item) => fc.array(item, { minLength: 1, maxLength: 3 });
const actor = fc.constant('test');
const verdicts = some(
  fc.record({
    id,
    verdict: fc
      .tuple(claim, fc.constantFrom(0.3, 0.9), fc.boolean())
      .map(([{ kind, ...names }, confidence, provisional]) =>
        verdict(kind, { ...names, confidence, provisional }),
      ),
  }),
);
const weighted = (weight, arbitrary) => ({ weight, arbitrary });
const action = fc.oneof(
  weighted(4, call('store', some(fc.constantFrom(...POSTS)))),
  weighted(6, call('recordVerdicts', verdicts)),
  weighted(5, call('setOverride', some(fc.record({ id, override: fc.option(claim) })), actor)),
  weighted(3, call('undo', actor)),
  weighted(2, call('hide', some(id), fc.constantFrom('absent', 'withheld'))),
  weighted(2, call('edit', id, fc.option(fc.oneof(claim.map(JSON.stringify), fc.constant('{broken'))))),
  ...[
    call('erase', fc.tuple(id), fc.constantFrom('deleted', 'expired')),
    call('remove', fc.tuple(id), actor),
    call('removePicture', id, fc.nat(2), actor),
    call('setHero', id, fc.nat(2), actor),
    call('exclude', did, fc.constantFrom('blocked', 'opted-out'), actor),
    call('include', did, fc.constantFrom('blocked', 'opted-out'), actor),
    call('store', fc.constantFrom(...POSTS), fc.constantFrom('one', 'two')).map(([name, post, label]) => [
      name,
      [{ ...post, author: { ...post.author, handle: `${label}-${post.author.handle}` } }],
    ]),
    call('rebuildCanonical'),
  ].map((arbitrary) => weighted(1, arbitrary)),
);

async function perform(collection, [name, ...args]) {
  if (name === 'edit') {
    const [field, value] = args;
    const key = 'live:__doodles:watch-overrides';
    await (value === null ? redis.client.hdel(key, field) : redis.client.hset(key, field, value));
    return collection.applyEdits({ again: true });
  }
  const before = await collection.version();
  try {
    await collection[name](...args);
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    if (name !== 'undo') expect(await collection.version()).toBe(before);
  }
}

/** The rules of a watch, written a second time and with no index: follow the links, and let the earliest lead. */
async function expectedPosts(collection) {
  const all = new Map();
  for (const each of IDS) {
    const { post, verdict, override, hiddenFor } = (await collection.inspect(each)) ?? {};
    const claimed = override?.kind ? override : verdict;
    all.set(each, { post: hiddenFor?.length ? null : post, claimed, link: claimed?.references_post_id });
  }
  const reach = (start) => {
    const seen = new Set();
    for (let at = start; at && !seen.has(at); at = all.get(at).link) seen.add(at);
    return [...seen];
  };
  const shown = [...all.values()]
    .filter(({ post }) => post)
    .sort((a, b) => a.post.sortAt - b.post.sortAt || (a.post.id < b.post.id ? -1 : 1));

  return shown.map(({ post, claimed, link }) => {
    if (!link)
      return { post, kind: claimed?.kind, brand: claimed?.brand, model: claimed?.model, first: null };
    const end = reach(post.id).at(-1);
    const root = all.get(end);
    const isWatch = root.claimed?.kind === 'unique-watch';
    const head =
      isWatch && root.post ? root : shown.find((other) => other.link && reach(other.post.id).includes(end));
    const { brand, model } = (isWatch ? root : head).claimed;
    const first = head.post.id === post.id ? null : head.post.id;
    return { post, kind: first ? 'follow-on' : 'unique-watch', brand, model, first };
  });
}

async function expectReadsToAgree(collection) {
  const oldestFirst = await expectedPosts(collection);
  const newestFirst = oldestFirst.toReversed();
  const idsOf = (rows) => rows.map(({ post }) => post.id);

  const { items } = await collection.page({}, ALL);
  expect(
    items.map(({ id, meta }) => [id, meta?.kind, meta?.brand, meta?.model, meta?.references_post_id ?? null]),
  ).toEqual(newestFirst.map(({ post, kind, brand, model, first }) => [post.id, kind, brand, model, first]));
  const isSeiko = ({ kind, brand }) =>
    ['unique-watch', 'follow-on'].includes(kind) && brandKey(brand ?? '') === 'seiko';
  expect(ids(await collection.page({ brand: 'seiko' }, ALL))).toEqual(idsOf(newestFirst.filter(isSeiko)));
  expect(ids(await collection.page({ did: DIDS[0], kind: 'follow-on' }, ALL))).toEqual(
    idsOf(newestFirst.filter(({ post, kind }) => post.author.did === DIDS[0] && kind === 'follow-on')),
  );
  expect(ids(await collection.search('diver', ALL))).toEqual(
    idsOf(newestFirst.filter(({ post }) => /diver/.test(post.text))),
  );

  const watches = oldestFirst.filter(({ kind, brand, model }) => kind === 'unique-watch' && brand && model);
  expect(
    (await redis.client.lrange('live:__doodles:watch-canonical', 0, -1)).map((row) => JSON.parse(row)),
  ).toEqual(watches.map(({ post, brand, model }) => ({ post_id: post.id, brand, model })));
  expect(await collection.stats()).toMatchObject({
    uniqueCount: watches.length,
    brandCount: new Set(watches.map(({ brand }) => brandKey(brand))).size,
    postCount: await redis.client.hlen('live:__doodles:watch-meta'),
    shown: oldestFirst.length,
  });
  expect(
    (await redis.client.lrange('live:all-doodles:posts', 0, -1)).map((row) => JSON.parse(row).uri),
  ).toEqual(
    newestFirst.flatMap(({ post }) =>
      post.pictures.map(({ index }) => `${post.uri}#image${index}`).reverse(),
    ),
  );
}

/** Keys that tell the collection's past, and not its state. */
const HISTORY =
  /:(version|committed|undo|trash|applied|import:up-to|index:changes-by)\b|processed-uris|last-seen-post/;

async function derivedKeys(namespace) {
  const entries = Object.entries(await dump(redis.client, namespace)).filter(([key]) => !HISTORY.test(key));
  const parsed = (hash) =>
    Object.fromEntries(Object.entries(hash).map(([field, row]) => [field, JSON.parse(row)]));
  return Object.fromEntries(
    entries.map(([key, value]) => [key, /:(records|watch-meta)$/.test(key) ? parsed(value) : value]),
  );
}

test('after any run of changes, every index equals a recomputation from scratch', async () => {
  const property = fc.asyncProperty(
    fc.array(action, { minLength: 5, maxLength: 40, size: 'max' }),
    async (actions) => {
      await redis.client.flushall();
      const collection = openCollection(redis.client, 'live:');
      await collection.store(POSTS.slice(0, 4));
      for (const each of actions) await perform(collection, each);
      await expectReadsToAgree(collection);
      expect(await collection.reindex({ dryRun: true })).toMatchObject({ faults: 0 });

      await openCollection(redis.client, 'fresh:').importLines(collection.exportLines());
      expect(await derivedKeys('live:')).toEqual(await derivedKeys('fresh:'));
    },
  );
  await fc.assert(property, {
    seed: Number(process.env.PROPERTY_SEED ?? 20_261_224),
    numRuns: Number(process.env.PROPERTY_RUNS ?? 120),
  });
}, 600_000);
