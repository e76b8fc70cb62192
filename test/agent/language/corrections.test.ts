import { afterAll, beforeAll, expect, test } from 'vitest';
import { operatorOf } from '../../support/operator.ts';
import { startProduct } from '../../support/product.ts';
import { startRedis } from '../../support/redis.ts';
import { addCollectors, TODAY } from './collector.ts';

let redis, product, collection, say;
let chats = 0;

beforeAll(async () => {
  redis = await startRedis();
  collection = await addCollectors(
    redis,
    Date.parse(new Date().toISOString().slice(0, 10)) - Date.parse(TODAY),
  );
  const env = { REDIS_URL: redis.url, HASHTAG_TO_WATCH: 'WristCheck', HANDLES_TO_WATCH: 'ann.example' };
  product = await startProduct(env, { role: 'agent' });
  ({ say } = operatorOf(product));
});
afterAll(async () => {
  await product.stop();
  await redis.stop();
});

/** Every fact of every watch and post, as `id.field=value`. A post's `shows` is its watch, or else its kind. */
async function facts() {
  const all = { offset: 0, limit: 100 };
  const [watches, posts] = await Promise.all([collection.watches(all), collection.page({}, all)]);
  const names = new Map(watches.items.map(({ id, brand, model }) => [id, `${brand} ${model}`]));
  const ofWatches = watches.items.map(
    async ({ id, brand, model, nickname, reference, year, strap, notes, status, cover }) => {
      const fields = {
        brand,
        model,
        nickname,
        reference,
        year,
        strap,
        notes,
        status,
        private: await collection.privateNotes(id),
      };
      return Object.entries({ ...fields, cover: `${cover.postId}#${cover.picture.index + 1}` }).map(
        ([field, value]) => `${id}.${field}=${value}`,
      );
    },
  );
  const ofPosts = posts.items.map(({ id, meta, watchIds }) => {
    const isWorn = meta.kind === 'unique-watch' || meta.kind === 'follow-on';
    return isWorn
      ? [`${id}.shows=${watchIds}`, `${id}.is=${names.get(watchIds[0])}`]
      : `${id}.shows=${[meta.kind, ...watchIds]}`;
  });
  return [...(await Promise.all(ofWatches)), ...ofPosts].flat().sort();
}

/** Says the messages in a chat of their own, and gives the replies. */
async function talk(messages) {
  const chat = `chat-${++chats}`;
  const replies = [];
  for (const message of messages.split(' | ')) replies.push((await say(message, { chat })).reply);
  return replies;
}

test.each([
  [
    'rename the Santos to Omega Constellation',
    'santos.brand=Omega; santos.model=Constellation; santos3.is=Omega Constellation',
  ],
  ['rename santos2 to "Maison Lefort" Type 1', 'santos.brand=Maison Lefort; santos.model=Type 1'],
  ['merge Merry Christmas with the Santos', 'merry.shows=santos'],
  ['move office, tank2 to the Nomos', 'office.shows=nomos; tank2.shows=nomos'],
  [
    'split the Tank at tank3 as Nomos Tangente Midnight',
    'tank3.is=Nomos Tangente Midnight; tank4.shows=tank3',
  ],
  ['mark the Tank as sold', 'tank.status=sold'],
  ['mark the PRX as owned', 'prx.status=owned'],
  ['mark skx2 as borrowed', 'skx.status=borrowed'],
  ['set notes of the Tank to A gift. Not for sale, ever!', 'tank.notes=A gift. Not for sale, ever!'],
  ['set private notes of the Seamaster to Serial 123', 'seamaster.private=Serial 123'],
  ['set nickname of the Tank to Little One', 'tank.nickname=Little One'],
  ['set reference of Old Faithful to 737', 'nomos.reference=737'],
  ['set year of the SKX to 2004', 'skx.year=2004'],
  ['set strap of the black BB58 to Grey NATO', 'bbblack.strap=Grey NATO'],
  ['use image 2 of tank3 as cover', 'tank.cover=tank3#2'],
  ['add the Tank to sotc', 'sotc.shows=family,tank'],
  ['mark office as follow-on of the Nomos', 'office.shows=nomos'],
  ['the office post is the Nomos', 'office.shows=nomos'],
  ['mark office as Sinn 556i', 'office.is=Sinn 556i'],
  ["today's post is the Santos", 'nomos3.shows=santos'],
  ['rename the blue BB58 to Black Bay 58 Blue', 'bbnavy.model=Black Bay 58 Blue'],
  ['I sold the Santos', 'santos.status=sold'],
  ["the Alpinist was a loan, it's not mine", 'alpinist.status=borrowed'],
  ['I paid 3200 for the black BB58', 'bbblack.private=Paid 3200'],
  ["add a note to the Seamaster: Grandad's", "seamaster.notes=Grandad's"],
  [
    "show alpinist | this isn't a Seiko, it's a Steinhart Ocean One",
    'alpinist.brand=Steinhart; alpinist.model=Ocean One',
  ],
  ["tell me about the Alpinist | It's a Citizen, not a Seiko", 'alpinist.is=Citizen Alpinist'],
  ['mark the Aquis as sold | the second', 'aquisgreen.status=sold'],
  ['mark the Aquis as sold | the blue one', 'aquisblue.status=sold'],

  ['the green Aquis is gone, sold it last week', 'aquisgreen.status=sold'],
  ['I sold the Speedmaster', 'speedy.status=sold'],
  ['yesterday I wore the Tank, not the Speedy', 'speedy8.shows=tank'],
  ['merge the green Aquis into the blue one', 'aquisgreen.shows=aquisblue'],
  ['mark the Santso as sold | yes', 'santos.status=sold'],
  ['mark the Tank post as event | the latest', 'tank4.shows=event'],
  ['sold my SKX yesterday', 'skx.status=sold'],
  ['I traded the Santos for a Reverso', 'santos.status=sold'],
  ['my last post is actually the Tank', 'nomos3.shows=tank'],
  ["yesterday's pic was the Seamaster, not the Speedy", 'speedy8.shows=seamaster'],
  ['the Lisbon post shows the navy BB58', 'bbblack4.shows=bbnavy'],
  ['the Santos is actually a Cartier Santos Dumont', 'santos.model=Santos Dumont'],
  ['Merry Christmas is really my Speedmaster', 'merry.shows=speedy'],
  ['the two Aquis are the same watch', 'aquisgreen.shows=aquisblue'],
  ['merge Merry Christmas into the Alpinist', 'merry.is=Seiko Alpinist'],
  ['call the Tank "Sunday Best"', 'tank.nickname=Sunday Best'],
  ["the SKX's reference is SKX007J1", 'skx.reference=SKX007J1'],
  ['the Tank is from 1978', 'tank.year=1978'],
  ['the Santos is on a brown leather strap now', 'santos.strap=brown leather strap'],
  ['change the strap on the Nomos to grey suede', 'nomos.strap=grey suede'],
  ['note on the Tank: serviced in May', 'tank.notes=serviced in May'],
  ['make the wedding photo the cover for the Tank', 'tank.cover=tank2#1'],
  ['add the Tank and the Santos to my latest family shot', 'sotc.shows=family,tank,santos'],
  ['my last post was a family shot', 'nomos3.shows=family'],
  ['move my last post to the Santos please', 'nomos3.shows=santos'],
  ['can you rename the Nomos to Club Campus 38', 'nomos.is=Nomos Club Campus 38'],
  ['when did I last wear the Santos? | I sold it', 'santos.status=sold'],
  ['show my last post | that one is the Alpinist', 'nomos3.shows=alpinist'],
  ['I bought the PRX back', 'prx.status=owned'],
  ['delete the office post | approve', 'office'],
])('"%s" is one change, which one undo takes back', async (messages, wanted) => {
  const [before, [last]] = await Promise.all([facts(), collection.audit(1)]);
  const replies = await talk(messages);
  const after = await facts();
  const entries = await collection.audit(2);
  if (entries[0].id !== last.id) await say('undo');
  if (wanted.includes('='))
    expect(after, replies.join('\n')).toEqual(expect.arrayContaining(wanted.split('; ')));
  else expect(after.join()).not.toContain(wanted);
  expect(entries[1].id).toBe(last.id);
  expect(await facts()).toEqual(before);
});

test.each([
  'I wore the Santos today',
  'I sold the Snowflake',
  'the Tank is gone for a service',
  'the Tank is on loan to Bob',
  'I gave the Tank to my watchmaker',
  'mark the Aquis as sold',
  'mark the purple Aquis as sold',
  'mark office as banana',
  'the office post is the Daytona',
  'mark the Aquis as sold | not the second',
  'mark the Aquis as sold | stats | the second',
  'the Alpinist is a Rolex killer',
  'should I sell the Tank?',
  "I haven't sold the Tank",
  'I wish I had sold the Santos',
  "I'm thinking of selling the SKX",
  'I sold the Tank?',
  'I almost sold the Nomos',
  "don't merge the Tank with the Santos",
  'my brother sold the Tank',
  'I sold the strap from the Nomos',
  'the Tank is gorgeous',
])('"%s" changes nothing', async (messages) => {
  const [last] = await collection.audit(1);
  await talk(messages);
  const [now] = await collection.audit(1);
  if (now.id !== last.id) await say('undo');
  expect(now).toEqual(last);
});

test('several watches that fit are numbered, each with its picture', async () => {
  const [reply] = await talk('rename the Aquis to Oris Divers Sixty-Five');
  expect(reply).toMatch(/Which one\?\n\n1\. .*aquisblue-0\.jpg\)\n2\. .*aquisgreen-0\.jpg\)$/);
});

test('a follow-up question changes the period or the watch of the last one', async () => {
  const replies = await talk('how often did I wear the Tank? | what about the Santos? | and today?');
  expect(replies.map((reply) => /\[(.*?)\].*worn (\d)/.exec(reply).slice(1).join(' '))).toEqual([
    'Cartier Tank 4',
    'Cartier Santos 3',
    'Cartier Santos 0',
  ]);
});

test("private notes are in no answer of the concierge, no watch's facts and no summary of a change", async () => {
  const question = 'what did I pay for the Seamaster?';
  expect((await say(question)).reply).toContain('Paid 900');
  const messages = [question, 'tell me about the Seamaster', 'list watches', 'search 900'];
  for (const message of messages)
    expect((await say(message, { agent: 'concierge' })).reply).not.toContain('Paid');
  expect((await talk('set private notes of the Tank to Quokka | undo')).join()).not.toContain('Quokka');
});
