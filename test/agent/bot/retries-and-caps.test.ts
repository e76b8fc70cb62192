import { afterAll, beforeAll, beforeEach, expect, test, vi } from 'vitest';
import { withSocial } from '../../support/bluesky/social.ts';
import { selfLabels } from '../../support/bluesky/world.ts';
import { startBluesky, XrpcRefusal } from '../../support/bluesky.ts';
import { startRedis } from '../../support/redis.ts';
import { signUp } from '../../support/sign-up.ts';
import { channelFile, everyone, startBot } from './bot.ts';
import { quickMention, recordsOf, repliesTo, replyFrom, say } from './talk.ts';

const PUT = 'com.atproto.repo.putRecord';
let redis, bluesky, bot, product, ann, answeredBefore;
let people = 0;

beforeAll(async () => {
  [redis, bluesky] = [await startRedis(), withSocial(await startBluesky())];
  bot = await signUp(bluesky, 'bot');
  product = await startBot(bluesky, channelFile(everyone('open')), {
    env: { ...bot.login, REDIS_URL: redis.url },
  });
  await vi.waitUntil(async () => (await product.channel()).lastPollAt, 20_000);
});
beforeEach(async () => {
  ann = await signUp(bluesky, `ann${people++}`);
  answeredBefore = await everAnswered();
});
afterAll(async () => {
  for (const part of [product, bluesky, redis]) await part?.stop();
});

const mention = (by, fields, words) => quickMention(bluesky, bot, by, fields, words);
const everAnswered = async () => (await recordsOf(bot)).map(({ record }) => record.reply.parent.uri).sort();
const answered = async () => (await everAnswered()).filter((uri) => !answeredBefore.includes(uri));
const urisOf = (posts) => posts.map(({ uri }) => uri).sort();

test('a reply that Bluesky fails to take is sent again, and the status says why it waits', async () => {
  bluesky.fault('502', { only: 'putRecord' });
  const question = mention(ann.did);
  await expect
    .poll(product.channel)
    .toMatchObject({ queued: 1, error: expect.stringContaining('did not take') });
  bluesky.fault(null);
  await replyFrom(bot, question);
  await expect.poll(product.channel).toMatchObject({ queued: 0, error: null });
});

test('a failed call does not let an author’s later request overtake the earlier', async () => {
  let failures = 1;
  bluesky.route('app.bsky.feed.getPosts', (call, answer) => {
    if (failures-- > 0) throw new XrpcRefusal(400, 'InvalidRequest', 'Not now');
    return answer(call);
  });
  const asks = ['opt in', 'opt out'].map((words) => mention(ann.did, {}, words));
  await expect.poll(answered).toEqual(urisOf(asks));
  await product.caughtUp();
  expect(await redis.client.smembers('wristcheck:excluded:opted-out')).toEqual([ann.did]);
});

test('a loop ends after five exchanges, and after one with an account that is labelled a bot', async () => {
  const labelled = await signUp(bluesky, 'robot');
  bluesky.setProfile(labelled.did, { labels: selfLabels(['bot']) });
  async function repliesInLoop(echo) {
    let [post, count] = [await say(echo, `@${bot.handle} hello`), 0];
    for (; ; count++) {
      const hasEnded = () => product.stderr.includes(`No reply to ${post.uri}`);
      await expect.poll(async () => hasEnded() || (await repliesTo(bot, post)).length > 0).toBe(true);
      if (hasEnded()) return count;
      post = await say(echo, 'hello', { under: await replyFrom(bot, post) });
    }
  }
  expect(await Promise.all([ann, labelled].map(repliesInLoop))).toEqual([6, 2]);
});

test('an author gets twenty replies an hour, and can still opt out', async () => {
  bluesky.post(ann.did, 'New Seiko SKX007 #WristCheck');
  await expect.poll(() => product.chat('search seiko')).toContain('SKX007');
  for (let n = 0; n < 25; n++) mention(ann.did);
  await say(ann, `@${bot.handle} opt out`);
  const other = mention('bob.test');
  await product.caughtUp();
  expect(await answered()).toHaveLength(21);
  expect(await answered()).toContain(other.uri);
  expect(await product.chat('search seiko')).not.toContain('SKX007');
});

test('a reply that Bluesky keeps refusing does not hold up the next', async () => {
  const refused = mention(ann.did);
  let isRefusing = true;
  bluesky.route(PUT, (call, write) => {
    if (isRefusing && call.body.record.reply.parent.uri === refused.uri)
      throw new XrpcRefusal(400, 'InvalidRequest');
    return write(call);
  });
  await replyFrom(bot, mention(ann.did));
  isRefusing = false;
  await replyFrom(bot, refused);
  await expect.poll(product.channel).toMatchObject({ queued: 0 });
});

test('past 300 replies in an hour, the next one waits', async () => {
  await redis.client.del('wristcheck:channel:lettabot:replies:all');
  const earlier = Array.from({ length: 299 }, (_, n) => [Date.now(), `earlier-${n}`]);
  await redis.client.zadd('wristcheck:channel:lettabot:replies:all', ...earlier.flat());
  for (const by of ['one.test', 'two.test']) mention(by);
  await expect.poll(() => product.stderr).toContain('so it waits');
  await expect.poll(answered).toHaveLength(1);
  await expect.poll(product.channel).toMatchObject({ queued: 1 });
});
