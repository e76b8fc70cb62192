import { AtUri } from '@atproto/api';
import { z } from 'zod';
import type { Bluesky } from './client.ts';
import { BlueskyError } from './error.ts';
import { cursorSchema, pages } from './pages.ts';
import { didOf } from './post-link.ts';
import { validItems } from './valid-items.ts';

const pageSchema = z.object({
  items: validItems(z.object({ subject: z.object({ did: z.string() }) })),
  cursor: cursorSchema,
});

/** The DIDs on a list, or null when there is no such list. */
export async function listMembers(bluesky: Bluesky, uri: string): Promise<string[] | null> {
  const { host } = new AtUri(uri);
  const owner = await didOf(bluesky, host);
  if (!owner) return null;
  const list = uri.replace(host, owner);
  const members: string[] = [];
  try {
    for await (const items of pages(bluesky.reader, 'app.bsky.graph.getList', { list }, pageSchema)) {
      members.push(...items.map(({ subject }) => subject.did));
    }
  } catch (error) {
    if (error instanceof BlueskyError && [400, 404].includes(error.status)) return null;
    throw error;
  }
  return members;
}
