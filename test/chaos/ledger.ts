import { HASHTAG, listen } from '../../bench/seed.ts';
import { pick } from '../../lib/base/random.ts';
import { POSTS } from '../support/bluesky/world.ts';

const TEXTS = [
  'My new Tudor Pelagos',
  'Seiko SKX007 on a fresh strap',
  'Omega Speedmaster again',
  'At the watch fair',
];
const KINDS = ['event', 'family', 'other'];

/** Acts as the product's users do, and remembers what each of them is owed. */
export function openLedger(stage, random) {
  const posts = [];
  const overrides = new Map();
  const mentions = [];
  /** Posts that were seen in the collection, and that nobody has corrected. */
  const correctable = [];
  let checked = 0;

  function publish(options) {
    const pictures = 1 + Math.floor(random() * 3);
    const author = `collector${Math.floor(random() * 8)}.example`;
    const record = stage.bluesky.post(author, `${pick(random, TEXTS)} #${HASHTAG}`, { pictures, ...options });
    posts.push({ id: record.rkey, uri: record.uri, pictures });
    return record;
  }

  /** A change is owed only if the product said that it was made. */
  async function correctByChat() {
    const [id, kind] = [correctable.pop(), pick(random, KINDS)];
    if (!id) return;
    const reply = await stage.product.chat(`mark ${id} as ${kind}`).catch(() => '');
    if (reply.includes(id) && reply.includes(kind)) overrides.set(id, kind);
  }

  /** An operator's mention is owed its change and one reply, whatever state the product is in. */
  function correctByMention() {
    const [id, kind] = [correctable.pop(), pick(random, KINDS)];
    if (!id) return;
    const name = `@${stage.bot.handle}`;
    const features = [{ $type: 'app.bsky.richtext.facet#mention', did: stage.bot.did }];
    const facets = [{ index: { byteStart: 0, byteEnd: name.length }, features }];
    const { did } = stage.operators[mentions.length % stage.operators.length];
    mentions.push(stage.bluesky.post(did, `${name} mark ${id} as ${kind}`, { pictures: 0, facets }).uri);
    overrides.set(id, kind);
  }

  /** Posts that only the old listener saw: they are on Bluesky, but neither its stream nor its search has them. */
  async function rollBack(count) {
    const { bluesky } = stage;
    const { emit } = bluesky;
    const writes = stage.redis.pipeline();
    bluesky.emit = () => undefined;
    for (let made = 0; made < count; made++) {
      const { uri, did, rkey, value } = publish();
      bluesky.unsearchable.add(uri);
      const { author, embed } = bluesky.postView(uri);
      const imageUrls = embed.images.map(({ fullsize }) => fullsize);
      const meta = { kind: 'unique-watch', brand: 'Seiko', model: `No. ${made}`, references_post_id: null };
      listen(writes, {
        did,
        handle: author.handle,
        id: rkey,
        text: value.text,
        createdAt: value.createdAt,
        imageUrls,
        meta,
      });
    }
    bluesky.emit = emit;
    await writes.exec();
  }

  /** What is lost, doubled or unfinished, in words. Empty when all is well. */
  async function debts() {
    const { collection, redis, bluesky, product } = stage;
    const found = [];
    const shown = new Map((await collection.posts(posts.map(({ id }) => id))).map((post) => [post.id, post]));
    for (const { id, pictures } of posts) {
      if (shown.get(id)?.pictures.length !== pictures) found.push(`post ${id} is missing`);
    }
    const listed = (await redis.lrange('all-doodles:posts', 0, -1)).map((row) => JSON.parse(row).uri);
    const entries = posts.reduce((sum, { pictures }) => sum + pictures, 0);
    if (
      listed.length !== entries ||
      new Set(listed).size !== entries ||
      (await collection.stats()).shown !== posts.length
    ) {
      found.push(`the list has ${listed.length} entries for ${entries} pictures`);
    }
    for (const [id, kind] of overrides) {
      if (!shown.get(id)?.corrected || shown.get(id).meta.kind !== kind)
        found.push(`the override of ${id} is missing`);
    }
    const answered = [...bluesky.records.values()]
      .filter(({ did, collection }) => did === stage.bot.did && collection === POSTS)
      .map(({ value }) => value.reply?.parent.uri);
    for (const uri of mentions) {
      const replies = answered.filter((parent) => parent === uri).length;
      if (replies !== 1) found.push(`${uri} has ${replies} replies`);
    }
    const { unclassified, provisional } = await collection.backlog();
    if (unclassified + provisional > 0)
      found.push(`${unclassified} posts have no verdict, and ${provisional} wait for the model`);
    const pondered = await product
      .chat('Good morning, how are things going today?')
      .catch((error) => error.message);
    if (pondered !== 'Noted.') found.push(`the agent answers: ${pondered}`);

    if (found.length === 0) correctable.push(...posts.slice(checked).map(({ id }) => id));
    if (found.length === 0) checked = posts.length;
    return found;
  }

  const totals = () => ({ posts: posts.length, overrides: overrides.size, replies: mentions.length });
  return { publish, correctByChat, correctByMention, rollBack, debts, totals };
}
