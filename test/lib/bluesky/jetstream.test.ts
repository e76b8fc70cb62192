import { pino } from 'pino';
import { afterEach, beforeEach, expect, onTestFinished, test } from 'vitest';
import { Jetstream } from '../../../lib/bluesky/jetstream.ts';
import { startBluesky } from '../../support/bluesky.ts';

let bluesky;
beforeEach(async () => {
  bluesky = await startBluesky();
});
afterEach(() => bluesky.stop());

async function subscribe({ wantedDids = [], before = () => {}, ...options } = {}) {
  const texts = new Set();
  const stream = new Jetstream({
    urls: [bluesky.jetstream.url],
    filter: { wantedCollections: ['app.bsky.feed.post'], wantedDids },
    logger: pino({ level: 'silent' }),
    async onEvents(events, cursor) {
      await before(events, cursor);
      for (const { commit } of events) texts.add(commit.record.text);
    },
    ...options,
  });
  onTestFinished(() => stream.stop());
  await expect.poll(() => stream.host).not.toBeNull();
  return { stream, heard: (expected) => expect.poll(() => [...texts]).toEqual(expected) };
}

function postedAt(ms, text) {
  const commit = { operation: 'create', collection: 'app.bsky.feed.post', rkey: `${ms}`, record: { text } };
  bluesky.emit({ did: 'did:plc:ann', time_us: ms * 1000, kind: 'commit', commit });
}

test.each(['down', '429', 'silent'])(
  'when a host is %s, the next one goes on from the same place',
  async (kind) => {
    const spare = await bluesky.addJetstream();
    const { heard } = await subscribe({ urls: [bluesky.jetstream.url, spare.url], idleMs: 300 });
    bluesky.post('ann.test', 'before');
    await heard(['before']);
    bluesky.jetstream.fault(kind);
    bluesky.post('ann.test', 'during');
    await heard(['before', 'during']);
    expect(Number(spare.subscriptions[0].get('cursor'))).toBeGreaterThan(1e15);
  },
);

test('a silent host is left even when the stream is narrowed, and silence is to be expected', async () => {
  const spare = await bluesky.addJetstream();
  const wantedDids = [bluesky.account('ann.test').did];
  bluesky.jetstream.fault('silent');
  const { heard } = await subscribe({ urls: [bluesky.jetstream.url, spare.url], idleMs: 100, wantedDids });
  bluesky.post('ann.test', 'unheard at first');
  await heard(['unheard at first']);
});

test('what is posted while no host has answered yet is replayed', async () => {
  bluesky.jetstream.fault('down');
  const subscribing = subscribe();
  bluesky.post('ann.test', 'early');
  setTimeout(() => bluesky.jetstream.fault(null), 100);
  await (await subscribing).heard(['early']);
});

test('a batch that fails is given again, and later events keep their order', async () => {
  let failures = 1;
  const { heard } = await subscribe({
    before(events) {
      if (events.length === 0 || failures-- <= 0) return;
      bluesky.post('ann.test', 'second');
      throw new Error('Redis is away');
    },
  });
  bluesky.post('ann.test', 'first');
  await heard(['first', 'second']);
});

test('a thousand accounts are named in a message, not in the address', async () => {
  const wantedDids = Array.from({ length: 1000 }, (_, n) => `did:plc:number${n}`);
  const { heard } = await subscribe({
    wantedDids: [...wantedDids, bluesky.account('ann.test').did],
    cursor: Date.now() * 1000,
  });
  bluesky.post('bob.test', 'unwanted');
  bluesky.post('ann.test', 'wanted');
  await heard(['wanted']);
  expect(bluesky.jetstream.subscriptions[0].has('wantedDids')).toBe(false);
});

test('a new filter takes effect with no event lost', async () => {
  const [ann, bob] = ['ann.test', 'bob.test'].map((handle) => bluesky.account(handle).did);
  const { stream, heard } = await subscribe({ wantedDids: [ann] });
  stream.setFilter({ wantedCollections: [], wantedDids: [ann, bob] });
  bluesky.post(ann, 'one');
  bluesky.post(bob, 'two');
  await heard(['one', 'two']);
});

test('what a host replays from before the time asked for is dropped, and the cursor never goes back', async () => {
  bluesky.jetstream.fault('early');
  postedAt(Date.now() - 60_000, 'old');
  const since = Date.now() * 1000;
  const cursors = [];
  const { heard } = await subscribe({ since, before: (_events, cursor) => cursors.push(cursor) });
  bluesky.post('ann.test', 'new');
  await heard(['new']);
  expect(Math.min(...cursors)).toBeGreaterThanOrEqual(since);
});

test('a host is asked to leave out oversized events', async () => {
  const { heard } = await subscribe();
  postedAt(Date.now(), 'a'.repeat(3_000_000));
  bluesky.post('ann.test', 'after');
  await heard(['after']);
  expect(bluesky.jetstream.subscriptions).toHaveLength(1);
});

test('an oversized event that a host sends anyway is skipped, and what follows it arrives', async () => {
  bluesky.jetstream.fault('oversized');
  const start = Date.now() - 60_000;
  postedAt(start + 10, 'before');
  postedAt(start + 20, 'a'.repeat(3_000_000));
  postedAt(start + 40, 'after');
  const { stream, heard } = await subscribe({ since: start * 1000 });
  await heard(['before', 'after']);
  expect(stream.failure).toBeNull();
});

test('a cursor that is ahead of the host’s clock hides no live event', async () => {
  const { heard } = await subscribe({ cursor: (Date.now() + 3600_000) * 1000 });
  bluesky.post('ann.test', 'live');
  await heard(['live']);
});

test.each([
  ['url', null, 'permessage-deflate'],
  ['v2Url', null, 'zstd'],
  ['v2Url', 'no-dictionary', ''],
])(
  'the %s of a host with the fault %s is read with the compression "%s", and resumed',
  async (address, fault, compression) => {
    const { jetstream } = bluesky;
    jetstream.fault(fault);
    const wantedDids = [...Array.from({ length: 150 }, (_, n) => `did:plc:number${n}`), 'did:plc:ann'];
    const start = Date.now() - 1000;
    const cursors = [];
    const { heard } = await subscribe({
      urls: [jetstream[address]],
      wantedDids,
      since: start * 1000,
      before: (_events, cursor) => cursors.push(cursor),
    });
    bluesky.post('bob.test', 'unwanted');
    postedAt(start + 0.5, 'Größer ⌚');
    await heard(['Größer ⌚']);
    expect([jetstream.compression(), cursors.at(-1)]).toEqual([[compression], start * 1000 + 500]);

    jetstream.fault('down');
    postedAt(start + 1, 'during');
    jetstream.fault(fault);
    await heard(['Größer ⌚', 'during']);
  },
);

test('a small zstd frame that holds an oversized event is dropped', async () => {
  bluesky.jetstream.fault('oversized');
  const { heard } = await subscribe({ urls: [bluesky.jetstream.v2Url] });
  postedAt(Date.now(), 'a'.repeat(3_000_000));
  bluesky.post('ann.test', 'after');
  await heard(['after']);
});

test('a narrowed stream stays with a quiet host that pings', async () => {
  await subscribe({ wantedDids: ['did:plc:ann'], idleMs: 250 });
  let pings = 0;
  const ping = () => {
    bluesky.jetstream.ping();
    return ++pings;
  };
  await expect.poll(ping, { interval: 50 }).toBeGreaterThan(20);
  expect(bluesky.jetstream.subscriptions).toHaveLength(1);
});
