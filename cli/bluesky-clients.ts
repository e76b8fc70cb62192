import { UserError } from '../lib/base/errors.ts';
import type { Bluesky } from '../lib/bluesky/client.ts';
import { SignInRefused } from '../lib/bluesky/session.ts';
import type { Classifier } from '../lib/classifier/classifier.ts';
import type { BlueskySettings } from '../lib/config/bluesky.ts';
import { type IngestDeps, ingestKeys, openBluesky } from '../lib/ingest/deps.ts';
import { askWithin } from './ask.ts';
import { storedClassifier } from './classifier/open.ts';
import type { Deps } from './deps.ts';

/** Keeps one client for each account: two would each refresh its session, and end the other's. */
export function blueskyClients(
  deps: Parameters<typeof openBluesky>[0],
): (account: BlueskySettings) => Bluesky {
  const clients = new Map<string, Bluesky>();
  return (account) => {
    const key = JSON.stringify([account.login, account.serviceUrl, account.appViewUrl]);
    const client = clients.get(key) ?? openBluesky(deps, account);
    clients.set(key, client);
    return client;
  };
}

const CODE_TIMEOUT_MS = 5 * 60_000;

/** Asks for the sign-in code that Bluesky has just emailed. */
export async function askCode(identifier: string): Promise<string> {
  const question = `Bluesky has emailed a sign-in code for ${identifier}. Code: `;
  const code = await askWithin(question, CODE_TIMEOUT_MS);
  if (code) return code;
  process.stderr.write('\n');
  throw new SignInRefused(
    `No sign-in code was given for ${identifier}. Run "wristcheck login" in a terminal.`,
  );
}

/** For work that may run with nobody there to answer. */
export const askCodeIfAttended = process.stdin.isTTY ? askCode : undefined;

/** An import has nothing else to do, so it waits out any likely rate limit. */
const LONGEST_WAIT_MS = 3600_000;

/** What a command that imports posts works with. */
export function ingestDeps(deps: Deps): IngestDeps & { source: Bluesky; classifier: Classifier } {
  const { settings } = deps;
  if (settings.sample) {
    throw new UserError('No hashtag is set, and the sample takes no real posts. Set HASHTAG_TO_WATCH.');
  }
  const classifier = storedClassifier(deps);
  return {
    ...deps,
    keys: ingestKeys(settings.namespace),
    source: openBluesky({ ...deps, askCode: askCodeIfAttended, longestWaitMs: LONGEST_WAIT_MS }),
    classifier,
    storeClassified: classifier.store,
  };
}
