import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { openCollection } from '../../../lib/collection/collection.ts';
import { startBluesky } from '../../support/bluesky.ts';
import { overflows, violationsOn } from '../../support/browser.ts';
import { incoming, verdict } from '../../support/gallery.ts';
import { startProduct } from '../../support/product.ts';
import { startRedis } from '../../support/redis.ts';
import { button, panel, poll, shownPost, textOf, useBrowser } from './browser.ts';
import { seedMixedUp, WATCHES } from './mixed-up.ts';

const product = {};
const { signedIn } = useBrowser(product);
let collection;
let bluesky;
let redis;
beforeAll(async () => {
  [redis, bluesky] = await Promise.all([startRedis(), startBluesky()]);
  collection = openCollection(redis.client, '');
  bluesky.post('owner.test', 'An old one #WristLog', { createdAt: '2020-01-01T12:00:00.000Z' });
  const settings = {
    ...bluesky.env,
    BLUESKY_JETSTREAM_URL: 'off',
    HASHTAG_TO_WATCH: 'WristLog',
    HANDLES_TO_WATCH: 'owner.test',
    REDIS_URL: redis.url,
    RATE_LIMIT_PER_MINUTE: '0',
  };
  // With no heartbeat, nothing classifies the seeded posts again, or finds that Bluesky lacks them.
  const files = { 'lettabot.yaml': 'features:\n  heartbeat:\n    enabled: false\n' };
  Object.assign(product, await startProduct(settings, { files }));
});
afterAll(async () => {
  await product.stop();
  await Promise.all([redis.stop(), bluesky.stop()]);
});

const authorNamed = (name) => ({ did: `did:plc:${name}`, handle: `${name}.test`, displayName: '' });
const tile = (page, id) => page.locator(`input[type=checkbox][value="${id}"]`);
const ticked = (page) => page.locator('input:checked').evaluateAll((all) => all.map(({ value }) => value));
const options = (page) => page.getByRole('listbox').getByRole('option');
const nameOf = async (id) => {
  const { kind, brand, model } = (await collection.post(id)).meta;
  return brand ? `${brand} ${model}` : kind;
};
const namesOf = (ids) => Promise.all(ids.map(nameOf));
const [NOMOS, SINN] = ['Nomos Club Campus', 'Sinn 556i'];

/** An author's eight posts, oldest first: a Sinn twice, a Nomos three times, a family shot, other, and a doubt. */
async function seed(name) {
  const ids = Array.from({ length: 8 }, (_, day) => `${name}${day}`);
  await collection.store(
    ids.map((id, day) => incoming(id, { author: authorNamed(name), day, alts: ['', ''] })),
  );
  const suggestions = [
    { watchId: ids[0], brand: 'Sinn', model: '556i', confidence: 0.4 },
    { watchId: null, brand: 'Oris', model: 'Aquis', confidence: 0.2 },
  ];
  await collection.recordVerdicts([
    verdict(ids[0], 'unique-watch', 'Sinn', '556i'),
    verdict(ids[1], 'follow-on', 'Sinn', '556i', ids[0]),
    verdict(ids[2], 'unique-watch', 'Nomos', 'Club Campus'),
    verdict(ids[3], 'follow-on', 'Nomos', 'Club Campus', ids[2]),
    verdict(ids[4], 'follow-on', 'Nomos', 'Club Campus', ids[2]),
    verdict(ids[5], 'family'),
    verdict(ids[6], 'other'),
    { id: ids[7], verdict: { ...verdict(ids[7], 'other').verdict, unidentified: true, suggestions } },
  ]);
  return ids;
}

test('200 posts of 25 watches, a quarter of them wrong, are put right in under 100 clicks and keys', async () => {
  const posts = await seedMixedUp(collection, authorNamed('mixed'));
  const truth = posts.map(({ watch }) => WATCHES[watch].join(' '));
  const shown = async () =>
    (await collection.posts(posts.map(({ id }) => id))).map(({ meta }) => `${meta.brand} ${meta.model}`);
  expect((await shown()).filter((name, day) => name !== truth[day])).toHaveLength(50);

  const { page, errors } = await signedIn('/console/photos/mixed.test');
  await options(page).first().waitFor();
  await page.evaluate(() => {
    window.presses = 0;
    addEventListener('click', () => window.presses++, true);
    addEventListener('keydown', ({ key }) => key.length > 1 && window.presses++, true);
  });
  for (const [watch, [, model]] of WATCHES.entries()) {
    for (const { id } of posts.filter((post) => post.wrong && post.watch === watch))
      await tile(page, id).click();
    // The first letter moves to the field by itself.
    const name = `${WATCHES[watch][0]} ${model}`;
    await page.keyboard.press(name[0]);
    await page.keyboard.insertText(name.slice(1));
    await page.keyboard.press('Enter');
  }
  await expect.poll(shown).toEqual(truth);
  expect(await page.evaluate(() => window.presses)).toBe(75);
  await expect.poll(() => options(page).count()).toBe(25);
  expect(errors).toEqual([]);
}, 180_000);

describe('the grid', () => {
  test('Shift ticks a range, a double click acts once, and Undo reverses the whole batch', async () => {
    const ids = await seed('range');
    const before = await namesOf(ids);
    const { page } = await signedIn('/console/photos/range.test');
    await expect
      .poll(() => options(page).allInnerTexts())
      .toEqual([expect.stringMatching(/Nomos.*3 posts/s), expect.stringMatching(/Sinn.*2 posts/s)]);
    await tile(page, ids[7]).dblclick();
    await tile(page, ids[4]).click({ modifiers: ['Shift'] });
    expect(await ticked(page)).toEqual(ids.slice(4).reverse());
    const { length } = await collection.audit(999);
    await options(page).filter({ hasText: 'Sinn' }).dblclick();
    await expect.poll(() => tile(page, ids[7]).getAttribute('aria-label')).toContain(SINN);
    expect(await namesOf(ids.slice(3))).toEqual([NOMOS, SINN, SINN, SINN, SINN]);
    expect(await collection.audit(999)).toHaveLength(length + 1);
    expect(page.url()).toContain('/photos/');

    await page.keyboard.press('Control+z');
    await expect.poll(() => namesOf(ids)).toEqual(before);
  });

  test('keys alone tick photos and give them a kind, or a new watch', async () => {
    const ids = await seed('keys');
    const { page } = await signedIn('/console/photos/keys.test');
    await options(page).first().waitFor();
    await tile(page, ids[7]).focus();
    await page.keyboard.press('Shift+ArrowRight');
    await page.keyboard.type('event\n');
    await expect.poll(() => namesOf(ids.slice(5))).toEqual(['family', 'event', 'event']);

    await page.keyboard.press('ArrowRight');
    await page.keyboard.press('Space');
    await page.keyboard.type('Oris Big Crown\n');
    expect(await page.getByLabel('Model').inputValue()).toBe('Big Crown');
    await page.keyboard.press('Enter');
    await expect.poll(() => nameOf(ids[5])).toBe('Oris Big Crown');
  });

  test('a change shows as saving until it is saved, and one that fails gives the ticks back', async () => {
    const ids = await seed('fails');
    const { page } = await signedIn('/console/doubtful/fails.test');
    const held = new Promise((resolve) => page.route('**/tools/movePosts', resolve));
    await tile(page, ids[7]).click();
    expect(await page.getByRole('checkbox').count()).toBe(1);
    await options(page).first().click();
    await page.getByRole('listitem').getByText('Saving…').waitFor();
    await (await held).abort();
    await page.getByText('could not be saved. The server cannot be reached.').waitFor();
    await expect.poll(() => ticked(page)).toEqual([ids[7]]);
    expect(await tile(page, ids[7]).getAttribute('aria-label')).toMatch(/^Unidentified, doubtful/);

    await collection.setOverride([{ id: ids[7], override: { kind: 'event' } }], 'someone');
    await poll(page);
    await page.getByText('No photos to show.').waitFor();
  });

  test('a watch is still picked rightly after its first photo has gone to another', async () => {
    const ids = await seed('first');
    const { page } = await signedIn('/console/photos/first.test');
    await options(page).first().waitFor();
    for (const [id, name] of [
      [ids[0], 'nomos'],
      [ids[6], 'sinn'],
    ]) {
      await tile(page, id).click();
      await page.keyboard.type(`${name}\n`);
    }
    await expect.poll(() => namesOf([ids[0], ids[1], ids[6]])).toEqual([NOMOS, SINN, SINN]);
  });

  test('a family shot gains and loses members', async () => {
    const ids = await seed('family');
    const members = async () => (await collection.post(ids[5])).watchIds.toSorted();
    const { page } = await signedIn('/console/photos/family.test');
    await tile(page, ids[5]).click();
    await button(page, 'Members').click();
    for (const name of [SINN, NOMOS]) {
      await page
        .getByRole('dialog')
        .getByRole('option', { name })
        .click({ position: { x: name.length * 9, y: 9 } });
      await button(page, `Take out ${name}`).waitFor();
    }
    expect(await members()).toEqual([ids[0], ids[2]]);
    await button(page, `Take out ${SINN}`).click();
    await expect.poll(members).toEqual([ids[2]]);
  });
});

test('once signed in, a post’s and a watch’s public page lead to correcting it in one click', async () => {
  const ids = await seed('public');
  const { page } = await signedIn();
  await expect.poll(() => page.evaluate(() => localStorage.operator)).toBe('1');
  async function correct(path) {
    await page.goto(product.galleryUrl + path);
    await page.getByRole('link', { name: /^Correct/ }).click();
  }
  await correct(`/watch/${ids[2]}`);
  expect(await page.getByLabel('Model').inputValue()).toBe('Club Campus');
  await correct(`/post/${ids[3]}`);
  await page.getByRole('article', { name: `Post ${ids[3]}` }).waitFor();
});

describe('a watch', () => {
  test('its details are saved as one change, which leaves what was not edited', async () => {
    const ids = await seed('details');
    await collection.updateWatch(ids[0], { nickname: 'Old name' }, 'someone');
    const { page } = await signedIn(`/console/watch/${ids[1]}`);
    await page.getByLabel('Nickname').fill('');
    await page.getByLabel('Year').fill('2019');
    await page.getByLabel('Private notes').fill('Paid 900');
    await page.getByLabel('Status').selectOption('sold');
    await page.getByLabel('Since').fill('2026-03-01');
    await collection.updateWatch(ids[0], { strap: 'Bracelet' }, 'someone');
    await button(page, 'Save details').click();
    await expect
      .poll(() => collection.watch(ids[0]))
      .toMatchObject({
        nickname: null,
        year: 2019,
        status: 'sold',
        statusAt: '2026-03-01',
        strap: 'Bracelet',
      });
    expect(await collection.privateNotes(ids[0])).toBe('Paid 900');
    await button(page, 'Undo').click();
    await expect.poll(() => page.getByLabel('Nickname').inputValue()).toBe('Old name');
  });

  test('it gets a cover, is split, and is merged into the watch that is picked', async () => {
    const ids = await seed('split');
    const { page, errors } = await signedIn('/console/photos/split.test');
    await options(page).filter({ hasText: 'Nomos' }).click();
    await panel(page, NOMOS).waitFor();
    await tile(page, ids[3]).click();
    await button(page, 'Make cover').click();
    await expect.poll(async () => (await collection.watch(ids[2])).cover.postId).toBe(ids[3]);

    await tile(page, ids[3]).click();
    await button(page, 'Split here').click();
    await page.getByRole('dialog').getByLabel('Model').fill('Tangente');
    await page.keyboard.press('Enter');
    await expect.poll(() => namesOf(ids.slice(2, 5))).toEqual([NOMOS, 'Nomos Tangente', 'Nomos Tangente']);

    await button(page, 'Merge into').click();
    await page.getByRole('dialog').getByRole('option', { name: 'Tangente' }).click();
    await panel(page, 'Nomos Tangente').waitFor();
    await expect.poll(() => page.getByRole('checkbox').count()).toBe(3);
    expect(errors).toEqual([]);
  });
});

describe('a post', () => {
  test('an unidentified one offers its suggestions first, and naming a watch that exists takes that one', async () => {
    const ids = await seed('post');
    const { page } = await signedIn(`/console/post/${ids[7]}`);
    const likely = page.getByRole('group', { name: 'It may be' }).getByRole('button');
    await expect
      .poll(() => likely.allInnerTexts())
      .toEqual([/Sinn.*40%/s, /Oris.*New, 20%/s, /Nomos/].map((words) => expect.stringMatching(words)));
    await page.keyboard.press('n');
    await page.keyboard.type('nomos');
    await page.getByLabel('Model').fill('club campus');
    await button(page, 'It’s that one').waitFor();
    await page.keyboard.press('Enter');
    await expect.poll(async () => (await collection.post(ids[7])).watchIds).toEqual([ids[2]]);

    await button(page, 'Picture 2').click();
    await button(page, 'Make it the cover').click();
    await expect
      .poll(async () => (await collection.watch(ids[2])).cover)
      .toMatchObject({ postId: ids[7], picture: { index: 1 } });
  });

  test('confirming a family shot keeps its members, and S marks as sold the watch that a post says was', async () => {
    const ids = await seed('sale');
    const doubtful = (id, kind, more) => ({
      id,
      verdict: { ...verdict(id, kind).verdict, confidence: 0.4, ...more },
    });
    await collection.recordVerdicts([
      doubtful(ids[5], 'family', { members: [ids[0], ids[2]] }),
      doubtful(ids[6], 'other', { sold: ids[0] }),
    ]);
    const { page } = await signedIn(`/console/post/${ids[5]}`);
    await button(page, 'Yes, it’s right').click();
    await expect
      .poll(() => collection.post(ids[5]))
      .toMatchObject({ corrected: true, watchIds: [ids[0], ids[2]] });

    await page.goto(`${product.galleryUrl}/console/post/${ids[6]}`);
    await button(page, `Mark ${SINN} as sold`).waitFor();
    await page.keyboard.press('s');
    await expect
      .poll(() => collection.watch(ids[0]))
      .toMatchObject({ status: 'sold', statusAt: '2026-01-07' });
  });

  test('the queue reaches its last post, and W finds a watch that first appears later', async () => {
    const ids = await seed('queue');
    const old = Array.from({ length: 45 }, (_, n) => `oldest${n}`);
    await collection.store(old.map((id, n) => incoming(id, { author: authorNamed('queue'), day: -900 - n })));
    await collection.recordVerdicts(
      old.map((id) => ({ id, verdict: { ...verdict(id, 'other').verdict, confidence: 0.1 } })),
    );
    const { page } = await signedIn();
    await expect
      .poll(
        async () => {
          await page.keyboard.press('ArrowRight');
          return shownPost(page);
        },
        { interval: 1, timeout: 60_000 },
      )
      .toBe(old.at(-1));
    await page.keyboard.press('w');
    await page.keyboard.type('556');
    await options(page).first().waitFor();
    await page.keyboard.press('Enter');
    await expect.poll(async () => (await collection.post(old.at(-1))).watchIds).toEqual([ids[0]]);
  });
});

test.each([
  ['light', 1440],
  ['dark', 375],
])(
  'in the %s theme at %i px, sorting has no axe violation, console error or sideways scroll',
  async (colorScheme, width) => {
    const ids = await seed(colorScheme);
    const { page, errors } = await signedIn(`/console/watch/${ids[2]}`, { colorScheme, width, height: 800 });
    async function expectClean() {
      expect(await violationsOn(page)).toEqual([]);
      expect(await overflows(page)).toBe(false);
    }
    await page.getByLabel('Nickname').waitFor();
    await tile(page, ids[3]).click();
    await expectClean();
    await button(page, 'New watch').click();
    await page.keyboard.type('Sinn');
    await expectClean();

    await page.goto(`${product.galleryUrl}/console/post/${ids[5]}`);
    await options(page).first().waitFor();
    await expectClean();
    expect(errors).toEqual([]);
  },
);

test('the console offers to import the owner’s history, and shows its progress', async () => {
  const { page } = await signedIn();
  let release;
  const released = new Promise((resolve) => (release = resolve));
  bluesky.route('app.bsky.feed.getAuthorFeed', (call, feed) => released.then(() => feed(call)));
  await panel(page, 'Older posts').getByRole('button', { name: 'Import' }).click();
  await expect
    .poll(() => textOf(page, 'Older posts'))
    .toContain('Importing the older posts of owner.test: 0 posts read');
  expect(await violationsOn(page)).toEqual([]);
  release();
  await expect.poll(() => poll(page).then(() => textOf(page, 'Status'))).toContain('1 post read, 1 stored.');
  expect(await panel(page, 'Older posts').count()).toBe(0);
});
