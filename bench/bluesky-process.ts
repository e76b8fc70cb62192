// The Bluesky stand-in, run by ingest.ts in a process of its own so that its CPU time is not counted.
import { setTimeout as sleep } from 'node:timers/promises';
import { didOf, nextTid } from '#test/support/bluesky/ids.ts';
import { blobOf, POSTS, postRecord } from '#test/support/bluesky/world.ts';
import { startBluesky } from '#test/support/bluesky.ts';
import { PICTURES } from '../lib/sample/pictures.ts';
import { SAMPLE_POSTS } from '../lib/sample/posts.ts';

const AUTHORS = 200;
const bluesky = await startBluesky();

function taggedPost(n: number, fields: object = {}): void {
  const { text, pictures } = SAMPLE_POSTS[n % SAMPLE_POSTS.length] ?? { text: '', pictures: [] };
  const options = { pictures: pictures.length, alt: pictures[0] && PICTURES[pictures[0]][0], ...fields };
  bluesky.post(`collector${(n * 7919) % AUTHORS}.test`, `${text} #WristCheck`, options);
}

/** Other people's posts, of about 700 bytes: replies, links, pictures, and hashtags that are not ours. */
function otherRecords() {
  const ref = {
    uri: `at://${didOf('parent')}/${POSTS}/${nextTid()}`,
    cid: blobOf(Buffer.from('')).ref.$link,
  };
  const text = 'Ordinary words about the day, of about the length that people write them. 今日は晴れ 🌤️';
  const blobs = [blobOf(Buffer.from('picture'))];
  const reply = postRecord(text, [], { langs: ['en'], reply: { root: ref, parent: ref } });
  const external = { uri: 'https://example.com/story', title: text, description: text, thumb: blobs[0] };
  return [
    ...Array(4).fill(reply),
    ...Array(2).fill(postRecord(text, [], { langs: ['ja'] })),
    postRecord(`${text} example.com/story`, [], { embed: { $type: 'app.bsky.embed.external', external } }),
    postRecord(text, blobs),
    postRecord(`${text} #photography #nature #art`, [...blobs, ...blobs]),
  ];
}

const jobs = {
  /** Posts that wait to be found by search. */
  seed({ posts }: { posts: number }): void {
    const start = Date.now() - posts * 1000;
    for (let n = 0; n < posts; n++) taggedPost(n, { createdAt: new Date(start + n * 1000).toISOString() });
    // The stand-in's own search sorts every post for every page, which would be most of what is measured.
    const views = [...bluesky.records.keys()].reverse().map((uri) => bluesky.postView(uri));
    bluesky.route('app.bsky.feed.searchPosts', ({ params }: { params: URLSearchParams }) => {
      const until = params.get('until');
      const from = Number(
        params.get('cursor') ?? (until ? views.findIndex((view) => view.indexedAt < until) : 0),
      );
      const to = from + Number(params.get('limit'));
      return { posts: views.slice(from, to), cursor: to < views.length ? `${to}` : undefined };
    });
  },

  stopCompressing(): void {
    bluesky.jetstream.fault('uncompressed');
  },

  /** Of every 1,000 events, one is a tagged photo, 80 are deletes, and 30 are about accounts. Gives the number of photos. */
  async flood({ perSecond, seconds }: { perSecond: number; seconds: number }): Promise<number> {
    const records = otherRecords();
    const { cid } = records[0].reply.root;
    const started = performance.now();
    for (let n = 0; n < perSecond * seconds; n++) {
      const early = started + (n * 1000) / perSecond - performance.now();
      if (early > 2) await sleep(early);
      const did = `did:plc:${`${n}`.padStart(24, 'a')}`;
      const commit = (fields: object): void =>
        bluesky.emit({
          did,
          kind: 'commit',
          commit: { rev: '3mptbypcq3knw', collection: POSTS, rkey: `3mptb${n}`, ...fields },
        });
      const lot = n % 100;
      if (n % 1000 === 999) taggedPost(n);
      else if (lot < 8) commit({ operation: 'delete' });
      else if (lot === 8) bluesky.emit({ did, kind: 'identity', identity: { did, seq: n } });
      else if (lot === 9) bluesky.emit({ did, kind: 'account', account: { did, seq: n, active: true } });
      else if (lot === 10)
        commit({ operation: 'update', collection: 'app.bsky.actor.profile', rkey: 'self', record: {} });
      else commit({ operation: 'create', record: records[n % records.length], cid });
    }
    return bluesky.records.size;
  },
};

export type Jobs = typeof jobs;

process.on('message', async ({ job, options }: { job: keyof Jobs; options: never }) => {
  process.send?.({ result: await jobs[job](options) });
});
process.on('disconnect', () => process.exit());
process.send?.({ result: { ...bluesky.env, ...bluesky.login('bot.test') } });
