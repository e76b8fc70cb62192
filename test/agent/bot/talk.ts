import { RichText } from '@atproto/api';
import { expect } from 'vitest';
import { POSTS } from '../../support/bluesky/world.ts';

// People on the stand-in or the real network, acting through the SDK. `person` comes from `signUp`.

export const refOf = ({ uri, cid }) => ({ uri, cid });

/** Options: `under` and `quoting` (posts), and any field of the record. */
export async function say(person, text, { under, quoting, ...fields } = {}) {
  const rich = new RichText({ text });
  await rich.detectFacets(person.agent);
  const record = {
    text,
    facets: rich.facets,
    createdAt: new Date().toISOString(),
    ...(under && { reply: { root: under.record.reply?.root ?? refOf(under), parent: refOf(under) } }),
    ...(quoting && { embed: { $type: 'app.bsky.embed.record', record: refOf(quoting) } }),
    ...fields,
  };
  const { uri, cid } = await person.agent.post(record);
  return { uri, cid, record };
}

export async function recordsOf({ agent, did }, collection = POSTS) {
  const all = [];
  for (let cursor, more = true; more; more = Boolean(cursor)) {
    const { data } = await agent.com.atproto.repo.listRecords({ repo: did, collection, limit: 100, cursor });
    all.push(...data.records.map(({ uri, cid, value }) => ({ uri, cid, record: value })));
    cursor = data.cursor;
  }
  return all;
}

export async function repliesTo(bot, { uri }) {
  return (await recordsOf(bot)).filter(({ record }) => record.reply?.parent.uri === uri);
}

/** Waits for the bot's one reply. */
export async function replyFrom(bot, post) {
  await expect.poll(() => repliesTo(bot, post), { interval: 200 }).toHaveLength(1);
  return (await repliesTo(bot, post))[0];
}

/** Each facet as the text that it covers, and its link, DID or tag. */
export function facetsOf({ record: { text, facets = [] } }) {
  return facets.map(({ index, features: [{ uri, did, tag }] }) => [
    Buffer.from(text).toString('utf8', index.byteStart, index.byteEnd),
    uri ?? did ?? tag,
  ]);
}

export async function makeList({ agent, did: repo }, members) {
  const { list, listitem } = agent.app.bsky.graph;
  const createdAt = new Date().toISOString();
  const { uri } = await list.create(
    { repo },
    { name: 'Collectors', purpose: 'app.bsky.graph.defs#curatelist', createdAt },
  );
  const add = ({ did }) => listitem.create({ repo }, { list: uri, subject: did, createdAt });
  for (const member of members) await add(member);
  return { uri, add };
}

/** Lets nobody else reply under one's own post. */
export function closeThread({ agent, did: repo }, { uri }) {
  const gate = { post: uri, allow: [], createdAt: new Date().toISOString() };
  return agent.app.bsky.feed.threadgate.create({ repo, rkey: uri.split('/').at(-1) }, gate);
}

/** Straight into the stand-in, for when there are many. */
export function quickMention(bluesky, bot, by, fields, words = 'how many watches?') {
  const feature = { $type: 'app.bsky.richtext.facet#mention', did: bot.did };
  const facets = [{ index: { byteStart: 0, byteEnd: 4 }, features: [feature] }];
  return bluesky.post(by, `@bot ${words}`, { pictures: 0, facets, ...fields });
}
