import { afterEach, beforeEach, expect, test } from 'vitest';
import { withSocial } from '../../support/bluesky/social.ts';
import { PASSWORD, startBluesky } from '../../support/bluesky.ts';
import { startModel } from '../../support/model.ts';
import { operatorOf } from '../../support/operator.ts';
import { useRedis } from '../../support/redis.ts';
import { signUp } from '../../support/sign-up.ts';
import { channelFile, everyone, startBot } from './bot.ts';
import { makeList, recordsOf, refOf, repliesTo, replyFrom, say } from './talk.ts';

// One case for each configuration that LettaBot's Bluesky guide shows.

const redis = useRedis();
let bluesky, model, product, bot, ann, bob, spammer, account;

beforeEach(async () => {
  [bluesky, model] = [withSocial(await startBluesky()), await startModel({ script: () => 'Noted.' })];
  [bot, ann, bob, spammer] = await Promise.all(
    ['bot', 'ann', 'bob', 'spammer'].map((name) => signUp(bluesky, name)),
  );
  account = { handle: bot.handle, appPassword: PASSWORD };
});
afterEach(async () => {
  await product?.stop();
  await Promise.all([bluesky.stop(), model.stop()]);
});

/** With no hashtag, as for a LettaBot user, so every subscription is the channel's. */
async function start(yaml, env) {
  product = await startBot(bluesky, yaml, {
    env: { HASHTAG_TO_WATCH: undefined, REDIS_URL: redis.url, ...env },
  });
}
const subscribed = (name = 'wantedDids') => bluesky.jetstream.subscriptions.at(-1)?.getAll(name).sort();
const subscribes = (...people) => expect.poll(subscribed).toEqual(people.map(({ did }) => did).sort());
const hears = (heard) => expect.poll(product.channel).toMatchObject({ heard, queued: 0 });
const mention = (person, text = 'how many watches?') => say(person, `@${bot.handle} ${text}`);
const answered = async () =>
  (await recordsOf(bot)).flatMap(({ record }) => record.reply?.parent.uri ?? []).sort();

test('wantedDids alone listens to every collection, at no model call, and an operator can ask what was heard', async () => {
  await start(channelFile({ wantedDids: [ann.did] }), { ...model.env, POLLING_FREQ_SECONDS: '1' });
  expect(product.stdout).toContain('only listens, and will not reply');
  await subscribes(ann);
  expect(subscribed('wantedCollections')).toEqual([]);

  const unwanted = await say(bob, 'Not followed');
  for (let n = 0; n < 20; n++) bluesky.post(ann.did, `Post ${n}`, { pictures: 0 });
  bluesky.post(ann.did, 'Two views', { pictures: 2, alt: 'A blue dial' });
  const external = { uri: 'https://example.com/review', title: 'A review', description: '' };
  await say(ann, 'Read this', { embed: { $type: 'app.bsky.embed.external', external } });
  await say(ann, 'Agreed', { quoting: unwanted });
  await ann.agent.like(unwanted.uri, unwanted.cid);

  await hears(24);
  const { reply } = await operatorOf(product).say('What did you hear?');
  const overheard = reply.replaceAll('\\', '');
  expect(overheard).toContain('24 overheard events');
  expect(overheard).toContain('create app.bsky.feed.like');
  expect(overheard).toContain('Embed: 2 image(s) (alt: A blue dial; A blue dial)');
  expect(overheard).toContain('Embed: link "A review" https://example.com/review');
  expect(overheard).toContain(`Embed: record ${unwanted.uri}`);
  expect(overheard).not.toContain('Not followed');
  expect(model.requests).toEqual([]);
});

test('wantedCollections narrows the stream, and the older autoReply answers its posts', async () => {
  const wantedCollections = ['app.bsky.feed.post'];
  await start(channelFile({ ...account, autoReply: true, wantedDids: [ann.did], wantedCollections }));
  await subscribes(ann);
  expect(subscribed('wantedCollections')).toEqual(wantedCollections);

  const [plain, addressed] = [await say(ann, 'Good morning'), await mention(ann)];
  await ann.agent.like(plain.uri, plain.cid);
  bluesky.edit(plain.uri, { text: 'Good evening' });
  await replyFrom(bot, addressed);
  await product.caughtUp();
  expect(await answered()).toEqual([plain.uri, addressed.uri].sort());
  await hears(1);
});

test('a login with no DIDs polls mentions, replies and quotes, never subscribes, and only listens', async () => {
  await start(channelFile(account));
  expect(product.stdout).toMatch(/will not reply.*set-default mention-only/);
  await mention(ann);
  await hears(1);
  expect(bluesky.calls('listNotifications')[0].params.getAll('reasons')).toEqual([
    'mention',
    'reply',
    'quote',
  ]);
  expect([bluesky.jetstream.subscriptions, await recordsOf(bot)]).toEqual([[], []]);
});

test('"*" disabled with named accounts filters notifications', async () => {
  const groups = { '*': { mode: 'disabled' }, [ann.did]: { mode: 'open' }, [bob.did]: { mode: 'listen' } };
  await start(channelFile({ ...account, groups }));
  const [fromAnn] = [await mention(ann), await mention(bob), await mention(spammer)];
  await product.caughtUp();
  await hears(1);
  expect(await answered()).toEqual([fromAnn.uri]);
});

test('each account’s own mode decides on the stream', async () => {
  const groups = {
    '*': { mode: 'listen' },
    [ann.did]: { mode: 'open' },
    [bob.did]: { mode: 'listen' },
    [spammer.did]: { mode: 'disabled' },
  };
  await start(channelFile({ ...account, wantedDids: [ann.did, bob.did, spammer.did], groups }));
  await subscribes(ann, bob, spammer);
  const [, , fromAnn] = [await say(spammer, 'Buy'), await say(bob, 'Hello'), await say(ann, 'Hello')];
  expect((await replyFrom(bot, fromAnn)).record.reply).toEqual({
    root: refOf(fromAnn),
    parent: refOf(fromAnn),
  });
  await hears(1);
  expect(await answered()).toEqual([fromAnn.uri]);
});

test('a post from while the channel starts is answered, and one from before is not', async () => {
  const list = await makeList(bot, [ann]);
  await say(ann, 'Before');
  let meanwhile;
  bluesky.route('app.bsky.graph.getList', (call, earlier) => {
    meanwhile ??= bluesky.post(ann.did, 'Meanwhile', { pictures: 0 });
    return earlier(call);
  });
  await start(channelFile({ ...account, lists: { [list.uri]: { mode: 'open' } } }));
  await subscribes(ann);
  await replyFrom(bot, meanwhile);
  await product.caughtUp();
  expect(await answered()).toEqual([meanwhile.uri]);
});

test('a list is read to its last page, and an entry in groups wins over it', async () => {
  const crowd = Array.from({ length: 150 }, (_, n) => bluesky.account(`member${n}.test`));
  const list = await makeList(bot, [ann, bob, ...crowd]);
  const groups = { [bob.did]: { mode: 'listen' } };
  await start(channelFile({ ...account, lists: { [list.uri]: { mode: 'open' } }, groups }));
  await expect.poll(bluesky.jetstream.listeners).toBe(1);

  const [, fromAnn] = [await say(bob, 'Hello'), await say(ann, 'Hello')];
  await replyFrom(bot, fromAnn);
  await hears(1);
  expect(await answered()).toEqual([fromAnn.uri]);
});

test('open answers mentions, replies and quotes, and any other reason is only heard', async () => {
  const notifications = {
    enabled: true,
    intervalSec: 1,
    reasons: ['mention', 'reply', 'quote', 'like', 'follow'],
  };
  const hosts = { serviceUrl: bluesky.url, appViewUrl: bluesky.url };
  await start(channelFile({ ...account, ...hosts, ...everyone('open'), notifications }), {
    BLUESKY_SERVICE_URL: undefined,
    BLUESKY_APPVIEW_URL: undefined,
  });
  expect(product.stdout).toContain(`will reply in open mode, as ${bot.handle}`);
  const own = await say(bot, 'Ask me anything');
  const posts = [
    await mention(ann),
    await say(ann, 'help', { under: own }),
    await say(ann, 'help', { quoting: own }),
  ];
  await Promise.all([bob.agent.like(own.uri, own.cid), bob.agent.follow(bot.did)]);
  await expect.poll(answered).toEqual(posts.map(({ uri }) => uri).sort());
  await hears(2);
});

test('mention-only answers a mention, and no reply, quote or post on the stream', async () => {
  await start(channelFile({ ...account, ...everyone('mention-only'), wantedDids: [ann.did] }));
  await subscribes(ann);
  const own = await say(bot, 'Ask me anything');
  await Promise.all([
    say(ann, 'Hello'),
    say(bob, 'help', { under: own }),
    say(bob, 'help', { quoting: own }),
  ]);
  const addressed = await mention(ann);
  await product.caughtUp();
  expect(await answered()).toEqual([addressed.uri]);
});

test('with notifications off, none are read', async () => {
  await start(
    channelFile({
      ...account,
      ...everyone('open'),
      wantedDids: [ann.did],
      notifications: { enabled: false },
    }),
  );
  await subscribes(ann);
  const unheard = await mention(bob);
  await replyFrom(bot, await say(ann, 'Hello'));
  expect([bluesky.calls('listNotifications'), await repliesTo(bot, unheard)]).toEqual([[], []]);
});

test('perChannel keeps Bluesky’s conversation apart, and other channels are named in a warning', async () => {
  const yaml = `${channelFile({ ...account, ...everyone('open') })}  telegram:\n    enabled: true\nconversations:\n  mode: shared\n  perChannel: ["bluesky"]\n`;
  await start(yaml, { ...model.env, OPERATOR_DIDS: ann.did });
  expect(product.stderr).toMatch(/channels\.telegram is not supported/);
  await product.chat('Remember the word marzipan');
  await replyFrom(bot, await mention(ann, 'Which word was it?'));
  expect(JSON.stringify(model.requests.at(-1).messages)).toMatch(/^(?!.*marzipan).*Which word/);
});

test('a login alone does not start the channel, and start-up says how to', async () => {
  await start('', bot.login);
  expect(product.stdout).toMatch(
    /The channel is off, so the bot will not reply. To have it answer mentions, run .*set-default/,
  );
  expect([await product.channels(), bluesky.calls('listNotifications')]).toEqual([[], []]);
});

test('OPERATOR_DIDS alone starts a silent channel that obeys the operator', async () => {
  await start('channels: {bluesky: {notifications: {intervalSec: 1}}}', {
    ...bot.login,
    OPERATOR_DIDS: ann.did,
  });
  await mention(ann, 'mark 3mkv… as event');
  await expect.poll(() => product.chat('audit')).toContain(ann.handle);
  expect(await product.chat('show 3mkv')).toContain('event');
  await product.caughtUp();
  expect(await recordsOf(bot)).toEqual([]);
});
