import { once } from 'node:events';
import { createServer, type Server } from 'node:http';
import { messageOf, UserError } from '../../lib/base/errors.ts';
import type { Settings } from '../../lib/config/settings.ts';

/** Where a server listens, and the settings that say so. */
export interface Address {
  host: string | undefined;
  port: number;
  hostSetting: string;
  portSetting: string;
}

export function addressesOf({ gallery, gateway }: Settings): Record<'web' | 'agent', Address> {
  return {
    web: { host: gallery.host, port: gallery.port, hostSetting: 'GALLERY_HOST', portSetting: 'PORT' },
    agent: { host: gateway.host, port: gateway.port, hostSetting: 'API_HOST', portSetting: 'API_PORT' },
  };
}

export async function listen(server: Server, address: Address): Promise<void> {
  try {
    await once(server.listen(address.port, address.host), 'listening');
  } catch (error) {
    throw cannotListen(address, error);
  }
}

/** Throws now, before the slow part of a start, what `listen` would throw at its end. */
export async function checkFree(addresses: Address[]): Promise<void> {
  const [first, second] = addresses;
  if (first && first.port === second?.port) {
    throw new UserError(`PORT and API_PORT are both ${first.port}. Set one of them to another port.`);
  }
  const probes = addresses.map((address) => ({ address, server: createServer() }));
  try {
    for (const { server, address } of probes) await listen(server, address);
  } finally {
    await Promise.all(probes.map(({ server }) => close(server)));
  }
}

/** Lets requests in progress finish, but does not wait long for open streams. */
export async function close(server: Server): Promise<void> {
  const timeout = setTimeout(() => server.closeAllConnections(), 1000);
  await new Promise((resolve) => server.close(resolve));
  clearTimeout(timeout);
}

function cannotListen({ host, port, hostSetting, portSetting }: Address, error: unknown): UserError {
  switch ((error as NodeJS.ErrnoException).code) {
    case 'EADDRINUSE':
      return new UserError(
        `Port ${port} is already in use. Stop what uses it, or set ${portSetting} to another.`,
      );
    case 'EACCES':
      return new UserError(
        `Port ${port} needs privileges that this user lacks. Set ${portSetting} above 1023.`,
      );
    default:
      return new UserError(
        `Cannot listen on ${host} (${messageOf(error)}). Set ${hostSetting} to an address of this machine, or to 0.0.0.0.`,
      );
  }
}
