import type { Settings } from '../config/settings.ts';
import type { Store } from './store.ts';

/** The account that reads mentions. The agent leaves it here, for the gallery to name. */
export interface Bot {
  handle: string;
  corrections: Settings['authorCorrections'];
}

export async function bot({ redis, keys }: Store): Promise<Bot | null> {
  return JSON.parse((await redis.get(keys.bot)) ?? 'null');
}

export async function setBot({ redis, keys }: Store, account: Bot | null): Promise<void> {
  await (account ? redis.set(keys.bot, JSON.stringify(account)) : redis.del(keys.bot));
}
