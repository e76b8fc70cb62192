import { expect, onTestFinished, test } from 'vitest';
import { startBluesky } from '../support/bluesky.ts';
import { startProduct } from '../support/product.ts';

test('check now never says "no new posts" when a call to Bluesky failed', async () => {
  const bluesky = await startBluesky();
  bluesky.post('ann.test', 'My Tudor Pelagos #WristCheck');
  const env = { ...bluesky.env, ...bluesky.login('bot.test'), HASHTAG_TO_WATCH: 'WristCheck' };
  const product = await startProduct(env, { role: 'agent' });
  onTestFinished(() => product.stop().then(bluesky.stop));
  await expect.poll(() => product.chat('stats')).toContain('1 post');

  for (const only of ['searchPosts', 'getPosts']) {
    bluesky.fault('endless', { only });
    expect(await product.chat('check now')).toMatch(/^The check failed: .* over the limit of 8 MiB/);
  }
  bluesky.fault(null);
  expect(await product.chat('check now')).toBe('Checked: no new posts.');
});
