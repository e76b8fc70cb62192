import { expect } from 'vitest';
import { stringify } from 'yaml';
import { startProduct } from '../../support/product.ts';

export const SITE_URL = 'https://gallery.example.com';

/** A channel that reads its notifications every second. */
export function channelFile(bluesky) {
  return stringify({
    channels: { bluesky: { enabled: true, notifications: { intervalSec: 1 }, ...bluesky } },
  });
}

export const everyone = (mode) => ({ groups: { '*': { mode } } });

/** The product with `yaml` as its file, and ways to wait for its channel. Options: `env`, `role` and `cwd`. */
export async function startBot(network, yaml, { env, ...options } = {}) {
  const product = await startProduct(
    { ...network.env, HASHTAG_TO_WATCH: 'WristCheck', SITE_URL, ...env },
    { role: 'agent', files: { 'lettabot.yaml': yaml }, ...options },
  );
  const channels = async () => (await (await product.gateway('/api/v1/status')).json()).parts.channel.agents;
  const channel = async () => (await channels())[0];

  /** Waits until a whole poll has begun and ended, and nothing is queued: what has no reply then gets none. */
  async function caughtUp() {
    const polls = new Set([(await channel()).lastPollAt]);
    await expect
      .poll(async () => polls.add((await channel()).lastPollAt).size, { interval: 200 })
      .toBeGreaterThan(2);
    await expect.poll(channel).toMatchObject({ queued: 0 });
  }
  return Object.assign(product, { channels, channel, caughtUp });
}
