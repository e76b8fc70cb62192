import { expect, test } from 'vitest';
import { banner } from '../../cli/start/banner.ts';
import { loadSettings } from '../../lib/config/settings.ts';
import { scratchFolder } from '../support/product.ts';

function bannerFor(service) {
  const redisUrl = 'redis://127.0.0.1:9';
  const env = { HASHTAG_TO_WATCH: 'WristCheck', BLUESKY_SERVICE_URL: service, REDIS_URL: redisUrl };
  return banner(
    { settings: loadSettings(env, scratchFolder()), redisUrl },
    {},
    { chats: true, hashtags: ['WristCheck'] },
  );
}

test('the banner says why Jetstream is off, and how to turn it on', () => {
  expect(bannerFor('http://localhost:2583')).toMatch(/Jetstream +off, as localhost .*BLUESKY_JETSTREAM_URL/);
  expect(bannerFor('https://pds.example.com')).not.toContain('Jetstream');
});
