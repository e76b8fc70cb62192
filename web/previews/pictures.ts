import { readFile } from 'node:fs/promises';
import { limitedFetch, MIB } from '../../lib/base/limited-fetch.ts';
import { packagePath } from '../../lib/base/package-root.ts';

const CDN = 'https://cdn.bsky.app';
const SAMPLE_FILE = /^\/sample\/[a-z-]+\.(?:jpg|webp)$/;
const TIMEOUT_MS = 4000;

/**
 * A picture's address may come from a stranger's AppView or from an old database, so only Bluesky's CDN is asked.
 * An AppView of the user's own serves its pictures itself, and then no host of Bluesky's is asked.
 */
export function isCdnPicture(address: string, appViewUrl: string): boolean {
  const [url, appView] = [URL.parse(address), new URL(appViewUrl)];
  const isBlueskys = /(?:^|\.)bsky\.(?:app|social)$/.test(appView.hostname);
  return url?.origin === (isBlueskys ? CDN : appView.origin) && url.pathname.startsWith('/img/');
}

/** Throws if the picture is on another host, or cannot be had quickly. */
export async function loadPicture(address: string, appViewUrl: string): Promise<Buffer> {
  if (SAMPLE_FILE.test(address)) return readFile(packagePath('web', 'public', address));
  if (!isCdnPicture(address, appViewUrl)) throw new Error(`${address} is not on Bluesky's CDN.`);
  const response = await limitedFetch(2 * MIB)(address, {
    redirect: 'error',
    signal: AbortSignal.timeout(TIMEOUT_MS),
  });
  const bytes = Buffer.from(await response.arrayBuffer());
  if (!response.ok) throw new Error(`${address} answered ${response.status}.`);
  return bytes;
}
