import { afterAll, beforeAll, expect, test } from 'vitest';
import { withSocial } from '../../support/bluesky/social.ts';
import { startBluesky } from '../../support/bluesky.ts';
import { overflows, violationsOn } from '../../support/browser.ts';
import { signUp } from '../../support/sign-up.ts';
import { useBrowser } from '../../web/console/browser.ts';
import { channelFile, everyone, SITE_URL, startBot } from './bot.ts';
import { replyFrom, say } from './talk.ts';

const bluesky = withSocial(await startBluesky());
const product = {};
const { signedIn } = useBrowser(product);
let bot;
let people = 0;

async function start(env, cwd) {
  const yaml = channelFile(everyone('mention-only'));
  const settings = { ...bot.login, POLLING_FREQ_SECONDS: '1', ...env };
  Object.assign(
    product,
    await startBot(bluesky, yaml, { env: settings, role: undefined, ...(cwd && { cwd }) }),
  );
}
async function restart(AUTHOR_CORRECTIONS) {
  await product.stop();
  await start({ AUTHOR_CORRECTIONS }, product.cwd);
}

beforeAll(async () => {
  bot = await signUp(bluesky, 'bot');
  await start();
});
afterAll(async () => {
  await product.stop();
  await bluesky.stop();
});

const json = async (path) => (await fetch(product.galleryUrl + path)).json();
const metaOf = async ({ rkey }) => (await json(`/api/posts/${rkey}`)).watchMeta;
const watchOf = ({ rkey }) => json(`/api/watches/${rkey}`);
const about = async () => (await fetch(`${product.galleryUrl}/about`)).text();
const inbox = async () => (await (await product.gateway('/api/v1/inbox')).json()).items;

/** A new author, with these posts in the gallery. */
async function author(...captions) {
  const person = await signUp(bluesky, `author${++people}`);
  const posts = [];
  for (const caption of captions) {
    posts.push(await person.post(`${caption} #WristCheck`));
    await expect.poll(() => metaOf(posts.at(-1)), { interval: 100 }).toBeTruthy();
  }
  const mention = (words, under) => say(person, `@${bot.handle} ${words}`, { under });
  const tell = async (words, under) => (await replyFrom(bot, await mention(words, under))).record.text;
  return { ...person, posts, mention, tell };
}

test('an author corrects their own watches by name, though another has the same, and undoes only their own change', async () => {
  const bob = await author('New Tissot PRX just arrived');
  const ann = await author('New Tissot PRX just arrived', 'New Seiko SKX007', 'Seiko Alpinist just arrived');
  const [prx, skx, alpinist] = ann.posts;
  expect(await ann.tell('I sold the PRX to Zed for 500')).toBe(
    `Done: your watch is marked as sold. Say "undo" to take it back.\n${SITE_URL}/watch/${prx.rkey}`,
  );
  expect([(await watchOf(prx)).status, (await watchOf(bob.posts[0])).status]).toEqual(['sold', 'owned']);

  const list = await ann.tell('set nickname of the Seiko to Quokka');
  expect(list).toMatch(/Which one\?\n• .*Alpinist.*\n• .*SKX007|Which one\?\n• .*SKX007.*\n• .*Alpinist/);
  await ann.tell('the second');
  const second = list.indexOf('Alpinist') > list.indexOf('SKX007') ? alpinist : skx;
  expect((await watchOf(second)).nickname).toBe('Quokka');

  expect(await bob.tell('undo')).toContain('nothing of yours to undo');
  await bob.tell('mark this as event', bob.posts[0]);
  await ann.tell('undo');
  expect([(await watchOf(second)).nickname, (await metaOf(bob.posts[0])).kind]).toEqual([null, 'event']);

  await ann.tell('merge the Alpinist into the SKX007');
  expect((await watchOf(skx)).postCount).toBe(2);
  await ann.tell('use this as cover', alpinist);
  expect((await watchOf(skx)).coverUrl).toBe((await json(`/api/posts/${alpinist.rkey}`)).imageUrls[0]);
  await ann.tell('split the SKX007 at this as Seiko Turtle', alpinist);
  expect(await metaOf(alpinist)).toMatchObject({ kind: 'unique-watch', model: 'Turtle' });
  await ann.tell('move this to the PRX', alpinist);
  expect((await watchOf(prx)).postCount).toBe(2);
  expect(await inbox()).toEqual([]);
});

test('the bot posts none of an author’s words, to anyone, and refuses a link or a private note', async () => {
  const ann = await author('New Sinn 556 just arrived');
  const [post] = ann.posts;
  const replies = [];
  for (const words of [
    'rename the Sinn to Sinn Wombat Special',
    'set notes of the Sinn to Wombats rule',
    'set nickname of the Sinn to Wombat',
    'tell me about my Sinn',
    'list my watches',
  ])
    replies.push(await ann.tell(words));
  expect(await watchOf(post)).toMatchObject({
    model: 'Wombat Special',
    notes: 'Wombats rule',
    nickname: 'Wombat',
  });
  expect(replies.join()).not.toMatch(/wombat/i);
  expect(replies[3]).toContain('its notes on its page');

  expect(await ann.tell('set notes of the Sinn to buy at shop.example')).toContain('may have no link');
  expect(await ann.tell('set private notes of the Sinn to 500')).toContain('Only an owner');
  expect((await watchOf(post)).notes).toBe('Wombats rule');

  expect(await product.chat(`show ${post.rkey}`)).toContain('set by a person');
  for (const words of ['wombats rule', 'wombat special'])
    expect(await product.chat(`mute ${words}`)).toMatch(RegExp(`still show .* 1 watch: .*${post.rkey}`));
});

test('reports reach the inbox and thanks do not, and a request goes with its mention', async () => {
  const [ann, bob] = [await author('New Oris Aquis'), await author()];
  const [post] = ann.posts;
  for (const words of ['thanks!', 'how many watches?']) expect(await bob.tell(words)).not.toContain('inbox');
  const requests = ['this is spam', 'remove this post', `mark ${post.rkey} as event`, `block ${ann.handle}`];
  for (const words of requests) expect(await bob.tell(words, post)).toContain("moderators' inbox");
  expect(await metaOf(post)).toMatchObject({ kind: 'unique-watch' });
  const items = await inbox();
  expect(items).toMatchObject(requests.map((text) => ({ text, post: { id: post.rkey }, correction: null })));

  await bob.agent.deletePost(items[0].uri);
  await expect.poll(inbox).toHaveLength(3);
  expect(await product.chat('any requests from authors?')).toContain('“remove this post”');
  expect(await product.chat(`accept ${items[1].id}`)).toContain('no correction to accept');
  expect(await product.chat('dismiss all')).toBe('Dismissed 3 requests.');
});

test('an operator’s word stands, and a moderator answers the inbox with one key', async () => {
  const ann = await author('New Tudor Pelagos 39', 'New Casio F-91W');
  const [tudor, casio] = ann.posts;
  await product.chat(`mark ${tudor.rkey} as event`);
  await product.chat('mute super clone');
  expect(await ann.tell('this is a Tudor Ranger', tudor)).toContain('A moderator has decided that');
  expect(await ann.tell('set notes of the Casio to <b>Super clone</b>', casio)).toContain('muted word');
  await ann.tell('please take a look at the date on this one', casio);
  expect((await metaOf(tudor)).kind).toBe('event');

  const { page, errors } = await signedIn('/console/inbox');
  const requests = page.getByRole('article');
  await expect.poll(() => requests.count()).toBe(3);
  expect(await requests.nth(1).innerText()).toMatch(/to <b>Super clone<\/b>.*New Casio.*→ <b>Super clone/s);
  expect(await violationsOn(page)).toEqual([]);
  await page.setViewportSize({ width: 360, height: 720 });
  expect(await overflows(page)).toBeFalsy();

  for (const [key, left] of [
    ['a', 2],
    ['d', 1],
    ['d', 0],
  ]) {
    await expect.poll(() => page.getByRole('button', { name: 'Dismiss', disabled: true }).count()).toBe(0);
    await page.keyboard.press(key);
    await expect.poll(() => requests.count()).toBe(left);
  }
  expect(await metaOf(tudor)).toMatchObject({ model: 'Ranger', source: 'author' });
  expect((await watchOf(casio)).notes).toBeNull();
  expect(errors).toEqual([]);
});

test('each operator is told what happened since they last asked', async () => {
  expect(await product.chat('what did I miss?')).toContain('the last 7 days');
  const ann = await author('New Nomos Tangente just arrived');
  await ann.post('Super clone Daytona #WristCheck');
  await ann.tell('this is a scam');
  await expect.poll(() => product.chat('held')).toContain('Daytona');
  const news = await product.chat('catch me up');
  expect(news).toMatch(/^Since you last asked, on \d+ \w+ \d{4}/);
  expect(news).toContain('Arrived: 1 post by 1 author, with 1 new watch: [Nomos Tangente]');
  expect(news).toContain('Held: 1 post, 1 of them new');
  expect(news).toContain('1 request in the `inbox`');
  expect(news).toContain('Failed: nothing.');
  expect(await product.chat('did I miss anything?')).toContain('Arrived: no posts.');

  bluesky.fault('502', { only: 'listNotifications' });
  await expect
    .poll(() => product.chat('what did I miss'), { interval: 500 })
    .toContain('channel, still failing');
  bluesky.fault(null);
  await expect.poll(product.channel).toMatchObject({ error: null });

  const { key } = JSON.parse(
    (await product.cli(['operators', 'add', 'mo', '--role', 'moderator', '--json'])).stdout,
  );
  const json = { messages: [{ role: 'user', content: 'what did I miss' }] };
  const theirs = await product.gateway('/v1/chat/completions', {
    json,
    headers: { authorization: `Bearer ${key}` },
  });
  expect(await theirs.text()).toMatch(/the last 7 days.*Reading Bluesky notifications, working again/);
  await product.chat('dismiss all');
});

test('with suggest, a correction waits until it is accepted', async () => {
  const ann = await author('New Longines Spirit');
  const [post] = ann.posts;
  expect(await about()).toContain('I sold the');

  await restart('suggest');
  expect(await ann.tell('I sold the Longines')).toContain('shows once one accepts it');
  expect([(await watchOf(post)).status, await about()]).toEqual([
    'owned',
    expect.stringContaining('once a moderator'),
  ]);
  expect(await product.chat(`accept ${(await inbox())[0].id}`)).toContain('owned → **sold');
});

test('with off, a correction is only a request', async () => {
  await restart('off');
  const ann = await author('New Hamilton Khaki Field');
  const [post] = ann.posts;
  expect(await ann.tell('mark this as event', post)).toContain("moderators' inbox");
  expect([(await metaOf(post)).kind, await inbox()]).toMatchObject(['unique-watch', [{ correction: null }]]);
  expect(await about()).not.toContain('I sold the');
});
