import { isDeepStrictEqual } from 'node:util';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { UserError } from '../../../lib/base/errors.ts';
import { openCollection } from '../../../lib/collection/collection.ts';
import { useRedis } from '../../support/redis.ts';
import { ALL, dump, ids, incoming, verdict } from './posts.ts';
import { BLANK, Box, Refused } from './watch-box.ts';

const redis = useRedis();

// Few posts, so that orders meet. Two accounts share a record key, and two posts share a time.
const POSTS = [
  incoming('a', { day: 1, pictures: 2, text: 'Blue diver' }),
  incoming('b', { day: 2, text: 'Blue again' }),
  incoming('c', { day: 2, pictures: 3, text: 'Strap "day" \u{1f305}' }),
  incoming('d', { day: 40 }),
  incoming('e', { day: 41, pictures: 2 }),
  incoming('f', { day: 42 }),
  incoming('g', { day: 43 }),
  incoming('a', { by: 'bob', day: 3, text: 'Green diver' }),
];
const IDS = ['a', 'b', 'c', 'd', 'e', 'f', 'g', 'a@did:plc:bob'];
const DIDS = ['did:plc:ann', 'did:plc:bob'];
const FIRST_PREDICTIONS = [
  verdict('unique-watch', { brand: 'Seiko', model: 'One' }),
  verdict('follow-on', { references_post_id: 'a' }),
  verdict('unique-watch', { brand: 'Tudor' }),
  verdict('follow-on', { references_post_id: 'c' }),
  verdict('follow-on', { references_post_id: 'a' }),
  verdict('unique-watch', { brand: 'SEIKO', model: 'Two' }),
  verdict('family', { members: ['a'] }),
  verdict('unique-watch', { brand: 'Seiko', model: 'One' }),
].map((each, at) => ({ id: IDS[at], verdict: each }));

const post = fc.constantFrom(...IDS);
const posts = fc.uniqueArray(post, { minLength: 1, maxLength: 2 });
/** A place in the box as it is then. The last is past its end. */
const watch = fc.nat(9);
const name = fc.record({
  brand: fc.constantFrom('Seiko', 'SEIKO', 'Bell & Ross'),
  model: fc.constantFrom('One', 'Two', null),
});
const patch = fc.constantFrom(
  ...['nickname', 'reference', 'strap', 'notes', 'privateNotes'].flatMap((field) =>
    ['Old', 'New', null].map((text) => ({ [field]: text })),
  ),
  ...[1968, 99].map((year) => ({ year })),
  { status: 'sold', statusAt: '2026-03-01' },
  { status: 'borrowed', statusAt: '2026-04-01' },
  { brand: '' },
);
const cover = fc.record({ cover: fc.record({ postId: post, position: fc.nat(1) }) });
const claim = fc.oneof(
  name.map((names) => ({ kind: 'unique-watch', ...names })),
  post.map((id) => ({ kind: 'follow-on', references_post_id: id })),
  fc.constantFrom({ kind: 'other' }, { kind: 'family' }),
);
const step = (weight, ...parts) => ({
  weight,
  arbitrary: fc.tuple(fc.constant(parts[0]), ...parts.slice(1)),
});
const anyStep = fc.oneof(
  step(8, 'update', watch, fc.oneof(name, patch, patch, cover)),
  step(4, 'merge', watch, watch),
  step(4, 'move', posts, watch),
  step(2, 'moveToNew', posts, name),
  step(4, 'split', post, name),
  step(3, 'addToFamily', watch, post),
  step(1, 'removeFromFamily', watch, fc.constantFrom('g', 'e')),
  step(1, 'markAsEvent', post),
  step(6, 'undo'),
  step(2, 'drop', post, fc.constantFrom('deleted', 'expired', 'absent', 'removed')),
  step(5, 'reclassify', post, claim),
  step(2, 'collect', fc.constantFrom(...POSTS), fc.constantFrom('', '', 'new-')),
  step(2, 'edit', post, fc.option(fc.oneof(claim.map(JSON.stringify), fc.constant('{broken')), { freq: 2 })),
  step(1, 'picture', post, fc.constantFrom('setHero', 'removePicture')),
  step(1, 'exclusion', fc.constantFrom('exclude', 'include'), fc.constantFrom('blocked', 'opted-out')),
);

const SEIKO = { brand: 'Seiko', model: 'One' };
/** Runs that other seeds found. */
const ONCE_WRONG = [
  // A new watch took the id of one that only a family shot still showed.
  [
    ['merge', 7, 0],
    ['split', 'b', SEIKO],
    ['drop', 'a', 'deleted'],
    ['split', 'f', SEIKO],
  ],
];

/** One run: the collection, and the box that it should be. */
class Trial {
  collection = openCollection(redis.client, 'live:');
  box = new Box();
  /** The box before each change that can be undone, or null once something that cannot be has come after it. */
  earlier = [];
  hasLostPosts = false;

  async read() {
    const { collection } = this;
    const [page, list] = await Promise.all([collection.page({}, ALL), collection.watches(ALL)]);
    const secrets = await Promise.all(list.items.map(({ id }) => collection.privateNotes(id)));
    this.seen = { posts: page.items.toReversed(), watches: list.items };
    const box = new Box();
    for (const [at, { id, brand, model, ...rest }] of list.items.entries()) {
      const details = Object.fromEntries(Object.keys(BLANK).map((field) => [field, rest[field]]));
      box.watches.set(id, { brand, model, ...details, privateNotes: secrets[at] });
    }
    for (const { id, author, pictures, meta, watchIds } of this.seen.posts) {
      box.posts.set(id, {
        by: author.did,
        pictures: pictures.map(({ index }) => index),
        isFamily: meta?.kind === 'family',
        watches: watchIds.filter((each) => box.watches.has(each)),
      });
    }
    return box;
  }

  watchAt(place) {
    const all = [...this.box.watches.keys()].sort();
    return (place < 9 && all[place % all.length]) || 'unknown';
  }

  async expectBox(box) {
    const { posts, watches } = await this.read();
    expect({ posts, watches }).toEqual({ posts: box.posts, watches: box.watches });
    for (const [id, chosen] of box.covers) {
      const { postId, picture } = this.seen.watches.find((each) => each.id === id).cover;
      expect({ postId, index: picture.index }).toEqual(chosen);
    }
    for (const [former, now] of box.formerIds) expect((await this.collection.watch(former))?.id).toBe(now);
    this.box = box;
  }

  /** Everything that a reader now sees differently is in the report, as it is now. */
  expectReported(before, report) {
    for (const [kind, changes] of Object.entries(report)) {
      const [was, now] = [before, this.seen].map(
        (seen) => new Map(seen[kind].map((each) => [each.id, each])),
      );
      const altered = [...new Set([...was.keys(), ...now.keys()])].filter(
        (id) => !isDeepStrictEqual(was.get(id), now.get(id)),
      );
      expect(ids(changes)).toEqual(expect.arrayContaining(altered));
      for (const { id, after } of changes) expect(after).toEqual(now.get(id) ?? null);
    }
  }

  /** A person's order. The box says what it does, or that it must be refused. */
  async order(give, foresee) {
    const { collection, seen } = this;
    const [version, { length: undoable }] = await Promise.all([collection.version(), collection.undoable()]);
    const result = await give(collection).catch((error) =>
      error instanceof UserError ? error : Promise.reject(error),
    );
    const box = this.box.copy();
    try {
      foresee(box, result.watch?.id);
    } catch (error) {
      if (!(error instanceof Refused)) throw error;
      expect([result, await collection.version()]).toEqual([expect.any(UserError), version]);
      return;
    }
    if (result instanceof UserError) throw result;
    const before = this.box;
    await this.expectBox(box);
    this.expectReported(
      seen,
      result.posts ? { posts: result.posts, watches: result.watches } : { posts: result },
    );
    const added = (await collection.undoable()).length - undoable;
    expect(added).toBeOneOf(isDeepStrictEqual(seen, this.seen) ? [0, 1] : [1]);
    if (added) this.earlier.push(before);
  }

  /** For what has no one right outcome. The checks at the end of the run still hold. */
  async goOnFromHere(kept = new Box()) {
    const { covers, formerIds } = kept;
    this.box = Object.assign(await this.read(), { covers, formerIds });
    this.box.tidy();
    this.earlier = (await this.collection.undoable()).map(() => null);
  }

  update(place, fields) {
    const id = this.watchAt(place);
    return this.order(
      (collection) => collection.updateWatch(id, fields, 'test'),
      (box) => box.update(id, fields),
    );
  }

  merge(...places) {
    const [kept, other] = places.map((place) => this.watchAt(place));
    return this.order(
      (collection) => collection.mergeWatches([other], 'test', kept),
      (box) => box.merge(kept, other),
    );
  }

  move(postIds, place) {
    const id = this.watchAt(place);
    return this.order(
      (collection) => collection.movePosts(postIds, id, 'test'),
      (box) => box.move(postIds, id),
    );
  }

  moveToNew(postIds, names) {
    return this.order(
      (collection) => collection.movePosts(postIds, names, 'test'),
      (box, newId) => box.moveToNew(postIds, names, newId),
    );
  }

  split(at, names) {
    const id = this.box.posts.get(at)?.watches[0] ?? 'unknown';
    return this.order(
      (collection) => collection.splitWatch(id, at, names, 'test'),
      (box, newId) => box.split(id, at, names, newId),
    );
  }

  addToFamily(place, postId) {
    const id = this.watchAt(place);
    return this.order(
      (collection) => collection.addToFamilyShot(id, postId, 'test'),
      (box) => box.addToFamily(id, postId),
    );
  }

  removeFromFamily(place, postId) {
    const id = this.watchAt(place);
    return this.order(
      (collection) => collection.removeFromFamilyShot(id, postId, 'test'),
      (box) => box.removeFromFamily(id, postId),
    );
  }

  markAsEvent(id) {
    return this.order(
      (collection) => collection.setOverride([{ id, override: { kind: 'event' } }], 'test'),
      (box) => box.markAsEvent(id),
    );
  }

  async undo() {
    const [{ seen }, before] = [this, this.earlier.pop()];
    const result = await this.collection.undo('test').catch((error) => {
      if (before !== null || !this.hasLostPosts || !/cannot be undone/.test(error.message)) throw error;
    });
    expect(result === null).toBe(before === undefined);
    await (before === null ? this.goOnFromHere() : this.expectBox(before ?? this.box));
    // The undoing of a removal or a block reports only the posts that come back.
    if (result && /watch|override/.test(result.undone.action))
      this.expectReported(seen, { posts: result.changes, watches: result.watches });
  }

  async drop(id, how) {
    if (!this.box.posts.has(id)) return;
    const [{ collection }, before, box] = [this, this.box, this.box.copy()];
    if (how === 'removed') await collection.remove([id], 'test');
    else await (how === 'absent' ? collection.hide([id], how) : collection.erase([id], how));
    box.drop(id);
    await this.expectBox(box);
    this.hasLostPosts = true;
    this.earlier = how === 'removed' ? [...this.earlier, before] : this.earlier.map(() => null);
  }

  /** A machine may regroup what a machine grouped, and nothing that a person has said. */
  async reclassify(id, { kind, ...fields }) {
    const { box, seen } = this;
    await this.collection.recordVerdicts([{ id, verdict: verdict(kind, fields) }]);
    const corrected = seen.posts.filter((each) => each.corrected).map((each) => each.id);
    if (corrected.includes(id) && !box.posts.get(id).isFamily) await this.expectBox(box);
    await this.goOnFromHere(box.copy());
    for (const { id: watchId, named } of seen.watches) {
      const { brand, model, ...details } = box.watches.get(watchId);
      if (!named && isDeepStrictEqual(details, BLANK)) continue;
      expect(this.box.watches.get(watchId)).toMatchObject(named ? { brand, model, ...details } : details);
      const placed = box.worn(watchId).filter((each) => corrected.includes(each));
      expect(this.box.worn(watchId)).toEqual(expect.arrayContaining(placed));
    }
    await this.expectBox(this.box);
  }

  async collect({ author, ...rest }, prefix) {
    await this.collection.store([{ ...rest, author: { ...author, handle: prefix + author.handle } }]);
    await this.goOnFromHere();
  }

  async edit(id, row) {
    const key = 'live:__doodles:watch-overrides';
    await (row === null ? redis.client.hdel(key, id) : redis.client.hset(key, id, row));
    // A row that cannot be used stays pending, and is looked at by the next order on its post.
    const { problems } = await this.collection.applyEdits({ again: true });
    if (problems.length > 0) await redis.client.hdel(key, id);
    await this.goOnFromHere();
  }

  async picture(id, change) {
    if (!this.box.posts.get(id)?.pictures.includes(1) || this.box.posts.get(id).pictures.length < 2) return;
    await this.collection[change](id, 1, 'test');
    await this.goOnFromHere(this.box.copy());
  }

  async exclusion(change, reason) {
    await this.collection[change](DIDS[1], reason, 'test');
    this.hasLostPosts = true;
    await this.goOnFromHere();
  }
}

async function expectCountsToAgreeWithLists({ collection, box, seen }) {
  const newestFirst = seen.posts.toReversed();
  const isSeiko = (watchId) => /^seiko$/i.test(box.watches.get(watchId)?.brand);
  const listed = async (reading) => {
    const { items, total } = await reading;
    expect(total).toBe(items.length);
    return ids(items);
  };

  for (const { id, postCount, firstPostId, lastPostId, owner, cover } of seen.watches) {
    const worn = box.worn(id);
    const seenIn = [...box.posts].filter(([, each]) => each.isFamily && each.watches.includes(id));
    expect([postCount, firstPostId, lastPostId, owner.did]).toEqual([
      worn.length,
      worn[0],
      worn.at(-1),
      box.ownerOf(id),
    ]);
    expect(await listed(collection.page({ watch: id }, ALL))).toEqual(worn);
    expect(await listed(collection.familyShots(id, ALL))).toEqual(seenIn.map(([postId]) => postId));
    expect(box.posts.get(cover.postId).watches).toContain(id);
    const { brand, model } = box.watches.get(id);
    expect(worn.map((postId) => seen.posts.find((each) => each.id === postId).meta)).toMatchObject(
      worn.map((_, at) => ({
        kind: at ? 'follow-on' : 'unique-watch',
        brand,
        model,
        references_post_id: at ? worn[0] : null,
      })),
    );
  }
  for (const did of [undefined, ...DIDS]) {
    const own = [...box.watches].filter(([id]) => !did || box.ownerOf(id) === did);
    const where = (condition) =>
      own
        .filter(([id, each]) => condition(each, id))
        .map(([id]) => id)
        .sort();
    const owned = where(({ status }) => status === 'owned');
    expect((await listed(collection.watches({ did, status: 'owned', ...ALL }))).sort()).toEqual(owned);
    expect((await listed(collection.watches({ did, brand: 'seiko', sort: 'name', ...ALL }))).sort()).toEqual(
      where((_, id) => isSeiko(id)),
    );
    expect(await collection.stats(did)).toMatchObject({
      uniqueCount: own.length,
      ownedCount: owned.length,
      brandCount: new Set(own.flatMap(([, { brand }]) => brand?.toLowerCase() ?? [])).size,
      shown: seen.posts.filter(({ author }) => !did || author.did === did).length,
    });
  }
  expect(await listed(collection.page({ brand: 'seiko' }, ALL))).toEqual(
    ids(newestFirst.filter(({ meta, watchIds }) => meta?.kind !== 'family' && isSeiko(watchIds[0]))),
  );
  expect(await listed(collection.search('diver', ALL))).toEqual(
    ids(newestFirst.filter(({ text }) => /diver/.test(text))),
  );

  const rows = async (key) => (await redis.client.lrange(`live:${key}`, 0, -1)).map((row) => JSON.parse(row));
  expect(await rows('__doodles:watch-canonical')).toEqual(
    seen.posts
      .filter(({ meta }) => meta?.kind === 'unique-watch' && meta.brand && meta.model)
      .map(({ id, meta: { brand, model } }) => ({ post_id: id, brand, model })),
  );
  expect((await rows('all-doodles:posts')).map(({ uri }) => uri)).toEqual(
    newestFirst.flatMap(({ uri, pictures }) => pictures.map(({ index }) => `${uri}#image${index}`).reverse()),
  );
}

/** Keys that tell the collection's past, and not its state. */
const HISTORY =
  /:(version|committed|undo|trash|arrivals|applied|import:up-to|index:changes-by)\b|processed-uris|last-seen-post/;

async function stateIn(namespace) {
  const entries = Object.entries(await dump(redis.client, namespace)).filter(([key]) => !HISTORY.test(key));
  const parsed = (hash) =>
    Object.fromEntries(Object.entries(hash).map(([field, row]) => [field, JSON.parse(row)]));
  return Object.fromEntries(
    entries.map(([key, value]) => [key, /:(records|watches|watch-meta)$/.test(key) ? parsed(value) : value]),
  );
}

test('after any run of orders the collection is what they said, and an export rebuilds it exactly', async () => {
  const property = fc.asyncProperty(fc.array(anyStep, { maxLength: 30, size: 'max' }), async (steps) => {
    await redis.client.flushall();
    const trial = new Trial();
    await trial.collection.store(POSTS);
    await trial.collection.recordVerdicts(FIRST_PREDICTIONS);
    await trial.goOnFromHere();
    for (const [order, ...args] of steps) await trial[order](...args);

    await expectCountsToAgreeWithLists(trial);
    expect(await trial.collection.reindex({ dryRun: true })).toMatchObject({ faults: 0 });
    await openCollection(redis.client, 'fresh:').importLines(trial.collection.exportLines());
    expect(await stateIn('fresh:')).toEqual(await stateIn('live:'));
  });
  await fc.assert(property, {
    examples: ONCE_WRONG.map((steps) => [steps]),
    seed: Number(process.env.PROPERTY_SEED ?? 20_261_224),
    numRuns: Number(process.env.PROPERTY_RUNS ?? 40),
  });
}, 600_000);
