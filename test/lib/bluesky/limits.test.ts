import { afterEach, beforeEach, expect, test } from 'vitest';
import { bookCall } from '../../../lib/bluesky/fetch.ts';
import { startBluesky } from '../../support/bluesky.ts';
import { clientFor } from './client-for.ts';

let bluesky;
beforeEach(async () => {
  bluesky = await startBluesky();
});
afterEach(() => bluesky.stop());

const signedIn = () => clientFor({ ...bluesky.env, ...bluesky.login('bot.test') });

test('an answer with no end is refused at its limit', async () => {
  bluesky.fault('endless', { only: 'searchPosts' });
  await expect(signedIn().searchPosts({ q: '#art', limit: 25 })).rejects.toThrow(
    /^127\.0\.0\.1:\d+ sent an answer over the limit of 8 MiB\.$/,
  );
});

test('huge posts that overfill a page are read in smaller ones', async () => {
  const padding = 'a'.repeat(900_000);
  const uris = Array.from({ length: 10 }, () => bluesky.post('ann.test', '#art', { padding }).uri);
  const client = signedIn();
  expect((await client.getPosts(uris)).map(({ uri }) => uri)).toEqual(uris);
  expect(await client.searchPosts({ q: '#art', limit: 25 })).toMatchObject({
    posts: { length: 5 },
    cursor: expect.any(String),
  });
});

test('however many calls wait, under 3,000 go to a host in five minutes, and a burst goes at once', () => {
  const waits = Array.from({ length: 10_000 }, () => bookCall('busy.test', 0));
  expect(waits.filter((ms) => ms === 0)).toHaveLength(500);
  expect(waits.filter((ms) => ms <= 300_000)).toHaveLength(2900);
  expect(bookCall('other.test', 0)).toBe(0);
});
