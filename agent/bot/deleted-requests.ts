import { threadPosts } from '../../lib/bluesky/thread-post.ts';
import { parsePostUri } from '../../lib/collection/post.ts';
import { batches } from '../../lib/collection/store.ts';
import type { ChannelDeps } from './deps.ts';

const POSTS_A_CALL = 25;

/** A request leaves the inbox when its author deletes the mention. */
export async function dropDeletedRequests({ collection, bluesky }: ChannelDeps): Promise<void> {
  for (const batch of batches(await collection.requests(), POSTS_A_CALL)) {
    const views = await threadPosts(
      bluesky,
      batch.map(({ uri }) => uri),
    );
    for (const { id, uri } of batch.filter(({ uri }) => !views.some((view) => view.uri === uri))) {
      const address = parsePostUri(uri);
      // The AppView also lacks a post that it has not indexed yet.
      if (address && (await bluesky.postExists(address.did, address.rkey)) === false)
        await collection.closeRequests([id]);
    }
  }
}
