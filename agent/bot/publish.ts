import { UserError } from '../../lib/base/errors.ts';
import { writePosts } from '../../lib/bluesky/posting.ts';
import { blueskyUrl } from '../../lib/collection/post.ts';
import type { ChannelParts } from './context.ts';
import { Controls } from './controls.ts';

/** A post outside a reply, for the agent's tool. An agent with no account of its own uses the collection's. */
export async function publishPost(
  parts: Pick<ChannelParts, 'settings' | 'redis' | 'connect'>,
  agentName: string,
  text: string,
): Promise<{ url: string }> {
  const accounts = parts.settings.agents.filter(({ bluesky }) => bluesky.login);
  const owner = accounts.find(({ name }) => name === agentName) ?? accounts[0];
  if (!owner) throw new UserError('Posting needs a Bluesky login. Set BLUESKY_IDENT and BLUESKY_PASS.');
  if ((await new Controls(parts, owner.name).read()).disabled) {
    throw new UserError('The kill switch is on, so nothing was posted. Run "wristcheck bluesky enable".');
  }
  let url = '';
  for await (const post of writePosts(parts.connect(owner.bluesky), { text, threaded: true })) {
    url ||= blueskyUrl(post);
  }
  return { url };
}
