import { z } from 'zod';
import type { Bluesky } from './client.ts';
import { labelsInForce } from './labels.ts';
import { cursorSchema, pages } from './pages.ts';
import { validItems } from './valid-items.ts';

const notificationSchema = z.object({
  uri: z.string(),
  cid: z.string(),
  author: z.object({
    did: z.string(),
    handle: z.string(),
    labels: labelsInForce,
  }),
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
