import { type Agent, AtUri } from '@atproto/api';
import { z } from 'zod';
import type { Bluesky } from './client.ts';
import { didOf } from './post-link.ts';
import { labelsInForce } from './post-view.ts';
import { BlueskyError, cursorSchema, LARGEST_PAGE, type Parameters, query, validItems } from './xrpc.ts';

/** The items on each page of a query, until its cursor ends or repeats. */
async function* pages<Item>(
  agent: Agent,
  method: string,
  parameters: Parameters,
  schema: z.ZodType<{ items: Item[]; cursor?: string }>,
): AsyncGenerator<Item[]> {
  const followed = new Set<string | undefined>();
  for (let cursor: string | undefined; !followed.has(cursor); ) {
    followed.add(cursor);
    const asked: Parameters = { ...parameters, limit: LARGEST_PAGE, cursor };
    const page = await query(agent, method, asked, schema);
    yield page.items;
    cursor = page.cursor;
  }
}

const listPageSchema = z.object({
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
    for await (const items of pages(bluesky.reader, 'app.bsky.graph.getList', { list }, listPageSchema)) {
      members.push(...items.map(({ subject }) => subject.did));
    }
  } catch (error) {
    if (error instanceof BlueskyError && [400, 404].includes(error.status)) return null;
    throw error;
  }
  return members;
}

const notificationSchema = z.object({
  uri: z.string(),
  cid: z.string(),
  author: z.object({ did: z.string(), handle: z.string(), labels: labelsInForce }),
  reason: z.string(),
  record: z.unknown(),
  /** Milliseconds. It follows the record's own date, so a late arrival can stand below older ones. */
  indexedAt: z.string().transform((date) => Date.parse(date) || 0),
});
export type Notification = z.infer<typeof notificationSchema>;

const pageSchema = z
  .object({ notifications: validItems(notificationSchema), cursor: cursorSchema })
  .transform(({ notifications, cursor }) => ({ items: notifications, cursor }));

/** Pages of the account's notifications, newest first. Reading them marks nothing as seen. */
export async function* notificationPages(
  bluesky: Bluesky,
  reasons: string[],
): AsyncGenerator<Notification[]> {
  yield* pages(await bluesky.agent(), 'app.bsky.notification.listNotifications', { reasons }, pageSchema);
}
