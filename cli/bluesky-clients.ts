import type { Bluesky } from '../lib/bluesky/client.ts';
import type { BlueskySettings } from '../lib/config/bluesky.ts';
import { openBluesky } from '../lib/ingest/open-bluesky.ts';

/** Gives one client an account: two would each refresh its session, and end the other's. */
export function blueskyClients(
  parts: Parameters<typeof openBluesky>[0],
): (account: BlueskySettings) => Bluesky {
  const clients = new Map<string, Bluesky>();
  return (account) => {
    const key = JSON.stringify([account.login, account.serviceUrl, account.appViewUrl]);
    const client = clients.get(key) ?? openBluesky(parts, account);
    clients.set(key, client);
    return client;
  };
}
