import { pino } from 'pino';
import { Bluesky } from '../../../lib/bluesky/client.ts';
import { loadSettings } from '../../../lib/config/settings.ts';
import { productEnv, scratchFolder } from '../../support/product.ts';

/** A client with these settings. Its session is kept in `saved.json`. */
export function clientFor(env, { saved = {}, ...options } = {}) {
  return new Bluesky({
    settings: loadSettings(productEnv(env), scratchFolder()).bluesky,
    logger: pino({ level: 'silent' }),
    sessionStore: {
      load: async () => [saved.json ?? null],
      save: async (json) => Object.assign(saved, { json }),
    },
    ...options,
  });
}
