import { afterAll, beforeAll, expect, test } from 'vitest';
import { withSocial } from '../support/bluesky/social.ts';
import { startBluesky } from '../support/bluesky.ts';
import { signUp } from '../support/sign-up.ts';
import { channelFile, everyone, startBot } from './bot/bot.ts';
import { replyFrom, say } from './bot/talk.ts';

let bluesky, product, bot, moderator, key;

beforeAll(async () => {
  bluesky = withSocial(await startBluesky());
  [bot, moderator] = await Promise.all(['bot', 'moderator'].map((name) => signUp(bluesky, name)));
  product = await startBot(bluesky, channelFile(everyone('mention-only')), {
    env: bot.login,
    role: undefined,
  });
  const added = await product.cli([
    'operators',
    'add',
    'mo',
    '--role',
    'moderator',
    '--did',
    moderator.did,
    '--json',
  ]);
  key = JSON.parse(added.stdout).key;
});
afterAll(() => Promise.all([product.stop(), bluesky.stop()]));

/** As the moderator. */
async function chat(content) {
  const json = { messages: [{ role: 'user', content }] };
  const response = await product.gateway('/v1/chat/completions', {
    json,
    headers: { authorization: `Bearer ${key}` },
  });
  return (await response.json()).choices[0].message.content;
}
const page = (path) => fetch(product.galleryUrl + path);
const isShown = async ({ rkey }) => (await page(`/api/posts/${rkey}`)).ok;
const counts = async () => (await (await product.gateway('/api/v1/status')).json()).counts;
const mention = async (words, under) =>
  (await replyFrom(bot, await say(moderator, `@${bot.handle} ${words}`, { under }))).record.text;

/** Posts, and waits until the gallery has shown or held it. */
async function post(by, text) {
  const { uri, cid, rkey, value } = bluesky.post(by, `${text} #WristCheck`);
  const isHeld = async () => (await (await product.gateway('/api/v1/held')).text()).includes(rkey);
  await expect.poll(async () => (await isShown({ rkey })) || isHeld()).toBe(true);
  return { uri, cid, rkey, record: value };
}

test('a muted advert is nowhere public, and unmute lets it back with a verdict', async () => {
  const old = await post('eve.test', 'Rolex Daytona for sale');
  const fine = await post('ann.test', 'New Seiko SKX007, a gift for Salem');
  expect(await chat('hide posts that say for sale')).toContain('1 post left the gallery');
  const fresh = await post('fay.test', 'Rolex Submariner 𝐅𝐎𝐑 𝐒𝐀𝐋𝐄');

  const paths =
    '/ /rss.xml /atom.xml /feed.json /sitemap.xml /api/posts /api/watches /api/watch-stats /api/custom-users /watches /watches.csv /overview /search?q=sale';
  for (const path of paths.split(' '))
    expect(await (await page(path)).text(), path).not.toMatch(
      RegExp(`${old.rkey}|${fresh.rkey}|Rolex|(eve|fay)\\.test`),
    );
  expect(await isShown(fine)).toBe(true);
  expect(await chat('status')).toContain('Held: 2 posts');
  expect(await chat('what is muted?')).toContain('- for sale');
  expect(await chat('held')).toContain(`1. ${fresh.rkey} by @fay.test · says “for sale”`);
  expect(await chat(`show ${fresh.rkey}`)).toContain('is held');
  expect(await chat('mute fay.test')).toContain('accounts are blocked');
  expect(await mention('held')).not.toMatch(/sale|fay/i);

  expect(await chat('release all')).toContain('2 with muted words');
  await chat('deny');
  expect(await chat('unmute For Sale')).toContain('2 posts came back');
  expect((await (await page(`/api/posts/${fresh.rkey}`)).json()).watchMeta).toMatchObject({ brand: 'Rolex' });
  await chat('undo');
  expect(await isShown(fresh)).toBe(false);
  await chat(`remove ${old.rkey.slice(0, -1)}…, ${fresh.uri}`);
  expect(await chat('approve')).toContain('Removed 2 posts');
  expect(await counts()).toMatchObject({ held: 0 });
});

test('a new author waits until one post is released', async () => {
  await chat('hold new authors for approval');
  const [first, other] = [
    await post('newbie.test', 'My Nomos Club'),
    await post('other.test', 'My Sinn 556'),
  ];
  expect([await isShown(first), await isShown(await post('ann.test', 'The SKX again'))]).toEqual([
    false,
    true,
  ]);
  await chat('held');
  expect(await chat('release 2')).toContain('New posts of that author will not wait');
  expect([await isShown(first), await isShown(await post('newbie.test', 'The Nomos again'))]).toEqual([
    true,
    true,
  ]);
  expect(await chat(`release ${first.rkey}`)).toContain('is not held');

  expect(await chat('hold nothing')).toContain('1 post is still held until released');
  expect(await chat('undo')).toContain('Undid');
  await chat('hold nothing');
  await chat('release all');
  expect(await isShown(other)).toBe(true);
});

test('"spam", "block this" and "hide this" take one mention, right under the post', async () => {
  const [shown, held] = [await post('gil.test', 'Cheap clones'), await post('hal.test', 'Clones for sale')];
  expect(await mention('spam', shown)).toContain('Blocked 1 account: 1 post left');
  expect(await mention('block this', held)).toContain('Blocked 1 account');
  expect(await chat('who is blocked?')).toContain('- @gil.test\n- @hal.test');

  const stray = await post('ann.test', 'My lunch');
  const remark = await say(await signUp(bluesky, 'heckler'), 'Buy clones', { under: stray });
  // The nearest picture is a member's, and the moderator may mean the remark.
  expect(await mention('spam', remark)).toMatch(/approval.*ann\.test/s);
  await mention('deny');
  await mention('hide this', stray);
  expect(await isShown(stray)).toBe(false);
});

test('an account with no post is blocked by handle, DID or profile link', async () => {
  const [, byDid] = ['ida.test', 'jo.test', 'kit.test'].map((handle) => bluesky.account(handle));
  const question = await chat(
    `block @Ida.test, ${byDid.did}, https://bsky.app/profile/kit.test, nobody.test`,
  );
  expect(question).toMatch(/Block 3 accounts.*Bluesky has no account nobody\.test/);
  await chat('approve');
  const refused = bluesky.post('ida.test', 'Clones #WristCheck');
  await post('ann.test', 'The SKX once more');
  expect(await isShown(refused)).toBe(false);
  // Or a later search would collect it, once Ida is unblocked.
  bluesky.delete(refused.uri);
  expect(await chat('unblock ida.test, kit.test')).toContain('Unblocked 2 accounts');
  expect(await chat('block nobody.test')).toContain('Nothing changed');
});

test('500 accounts go in two messages, come back with one undo, and cost no calls while blocked', async () => {
  const { posts: before } = await counts();
  const handles = Array.from({ length: 500 }, (_, n) => `seller-${n}.example.test`);
  for (const handle of [...handles, ...handles.slice(0, 100)])
    bluesky.post(handle, 'Super clone, best price #WristCheck');
  await expect.poll(counts, { timeout: 60_000, interval: 300 }).toMatchObject({ posts: before + 600 });

  await chat('search super clone');
  for (const order of [
    'block them',
    `block ${handles.join(', ')}`,
    "block everyone who posted 'super clone'",
  ]) {
    if (order !== 'block them') {
      await chat('undo');
      expect(await counts()).toMatchObject({ posts: before + 600 });
    }
    expect(await chat(order)).toContain('Block 500 accounts, which takes 600 posts');
    await chat('approve');
    expect(await counts()).toMatchObject({ posts: before });
  }

  bluesky.requests.length = 0;
  const dids = handles.map((handle) => bluesky.find(handle).did);
  for (const did of dids.slice(0, 50)) {
    bluesky.post(did, 'More clones #WristCheck');
    bluesky.setProfile(did, { displayName: 'Clones' });
  }
  await post('ann.test', 'Still the SKX');
  await chat('check now');
  const asked = bluesky.calls('getPosts').flatMap(({ params }) => params.getAll('uris'));
  expect(asked.length).toBeGreaterThan(1);
  expect(asked.filter((uri) => dids.includes(uri.split('/')[2]))).toEqual([]);
}, 120_000);

test('a reply to a moderator’s mention has no muted words, and no watch’s name in a refusal', async () => {
  await chat('mute aardvark');
  const replies = [await mention('audit'), await mention('undo')];
  const [first, other] = [await post('gus.test', 'New Sinn 556'), await post('gus.test', 'New Oris Aquis')];
  await expect.poll(() => chat(`rename ${first.rkey} to Sinn Aardvark`)).toContain('Aardvark');
  await product.chat(`rename ${first.rkey} to Sinn Aardvark II`);
  for (const words of [
    `split ${first.rkey} at ${first.rkey}`,
    `use ${other.rkey} as cover of ${first.rkey}`,
    'undo',
  ])
    replies.push(await mention(words));
  expect(replies.join()).toMatch(
    /Muted words.*Muted words.*first post of that watch.*not show that watch.*changed since/s,
  );
  expect(replies.join()).not.toMatch(/aardvark/i);
});

test('a house rule that nothing will read says so', async () => {
  expect(await product.chat('add rule: Posts that offer a watch for sale are spam')).toMatch(
    /nothing will read it.*mute WORDS/,
  );
});
