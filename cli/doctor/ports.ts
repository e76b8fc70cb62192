import { UserError } from '../../lib/base/errors.ts';
import { readApiKey } from '../../lib/config/api-key.ts';
import type { Settings } from '../../lib/config/settings.ts';
import { addressesOf, checkFree } from '../start/listen.ts';
import { type Finding, probe } from './finding.ts';

/** The ports must be free, unless it is Wristcheck that holds them. */
export function checkPorts(settings: Settings): Promise<Finding> {
  const { gallery, gateway } = settings;
  return probe('Ports', async (signal) => {
    if (await isRunning(gateway.url)) {
      const headers = { authorization: `Bearer ${readApiKey(settings)}` };
      if ((await fetch(`${gateway.url}/v1/models`, { headers, signal })).status === 401) {
        throw new UserError(
          `What runs at ${gateway.url} has another API key. Set LETTABOT_API_KEY or DATA_DIR as it has them, or API_PORT to another port.`,
        );
      }
      return `Wristcheck is running at ${gateway.url}`;
    }
    await checkFree(Object.values(addressesOf(settings)));
    return `${gallery.port} and ${gateway.port} are free`;
  });
}

function isRunning(url: string): Promise<boolean> {
  return fetch(`${url}/health`, { signal: AbortSignal.timeout(5000) })
    .then(async (response) => (await response.text()) === 'ok')
    .catch(() => false);
}
