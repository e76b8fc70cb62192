import type { Server } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { type Context, openContext } from '../context.ts';
import { warnOfEviction } from '../redis/info.ts';
import { followEdits, upgradeCollection } from '../upkeep.ts';
import type { AgentRole } from './agent-role.ts';
import { banner, galleryFacts, gatewayFacts } from './banner.ts';
import { createGallery } from './gallery.ts';
import { type Address, addressesOf, checkFree, close, listen } from './listen.ts';
import type { Shutdown } from './shutdown.ts';

export const ROLES = ['web', 'agent'] as const;

/** A large rpj/watches database takes a while to open. After this long the gallery shows what there is. */
const GALLERY_WAITS_MS = 3000;

export interface StartOptions {
  /** With none, both run. */
  role?: (typeof ROLES)[number];
  dev?: boolean;
}

/** The composition root. The gateway listens last, so `/health` answers only once everything serves. */
export async function serve(
  opened: Pick<Context, 'settings' | 'logger'>,
  { role, dev = false }: StartOptions,
  shutdown: Shutdown,
): Promise<void> {
  const { settings } = opened;
  const addresses = addressesOf(settings);
  await checkFree(role ? [addresses[role]] : Object.values(addresses));

  const opening = openContext(opened, { forAgent: role !== 'web' });
  shutdown.add(async () => (await opening.catch(() => undefined))?.close());
  const context = await opening;
  const gallery = role === 'agent' ? undefined : await createGallery(context, dev);

  async function startCollection(): Promise<AgentRole | undefined> {
    await warnOfEviction(context);
    await upgradeCollection(context);
    shutdown.add(followEdits(context));
    if (role === 'web') return undefined;
    // Loaded only here, so that a web replica does not carry the agent's libraries.
    const { startAgentRole } = await import('./agent-role.ts');
    return startAgentRole(context, shutdown);
  }

  async function open(server: Server, address: Address): Promise<void> {
    await listen(server, address);
    shutdown.add(() => close(server));
  }

  const starting = startCollection();
  await Promise.race([starting, ...(settings.sample ? [] : [sleep(GALLERY_WAITS_MS)])]);
  const [agent] = await Promise.all([starting, gallery && open(gallery, addresses.web)]);
  if (agent) await open(agent.gateway, addresses.agent);

  const facts = {
    ...(gallery && galleryFacts(settings)),
    ...(agent && gatewayFacts(settings)),
    ...agent?.facts,
  };
  process.stdout.write(banner(context, facts, { chats: agent !== undefined }));
}
