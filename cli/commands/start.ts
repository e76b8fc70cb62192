import type { Server } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { Command, Option } from 'commander';
import { migrateWithBackup } from '../backup.ts';
import { type Deps, onStopSignal, openDeps, openSettings } from '../deps.ts';
import { logConsole } from '../log.ts';
import { reportFailure } from '../output.ts';
import { warnOfEviction } from '../redis/info.ts';
import type { AgentRole } from '../start/agent-role.ts';
import { banner, galleryFacts, gatewayFacts } from '../start/banner.ts';
import { createGallery } from '../start/gallery.ts';
import { type Address, addressesOf, checkFree, close, listen } from '../start/listen.ts';
import { askToImport } from '../start/offer-import.ts';
import { Shutdown } from '../start/shutdown.ts';
import { followEdits, upgradeCollection } from '../upkeep.ts';

const ROLES = ['web', 'agent'] as const;

/** A large rpj/watches database takes a while to open. After this long the gallery shows what there is. */
const GALLERY_WAITS_MS = 3000;

interface StartOptions {
  /** With none, both run. */
  role?: (typeof ROLES)[number];
  dev?: boolean;
}

/** The composition root. The gateway listens last, so `/health` answers only once everything serves. */
async function serve(
  opened: Pick<Deps, 'settings' | 'logger'>,
  { role, dev = false }: StartOptions,
  shutdown: Shutdown,
): Promise<void> {
  const { settings } = opened;
  const addresses = addressesOf(settings);
  await checkFree(role ? [addresses[role]] : Object.values(addresses));

  const opening = openDeps(opened, { forAgent: role !== 'web' });
  shutdown.add(async () => (await opening.catch(() => undefined))?.close());
  const deps = await opening;
  await migrateWithBackup(deps);
  const gallery = role === 'agent' ? undefined : await createGallery(deps, dev);

  async function startCollection(): Promise<AgentRole | undefined> {
    await warnOfEviction(deps);
    await upgradeCollection(deps);
    shutdown.add(followEdits(deps));
    if (role === 'web') return undefined;
    // Loaded only here, so that a web replica does not carry the agent's libraries.
    const { startAgentRole } = await import('../start/agent-role.ts');
    return startAgentRole(deps, shutdown);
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
  const { collected: hashtags } = await deps.collection.hashtags(settings.hashtags);
  process.stdout.write(banner(deps, facts, { chats: agent !== undefined, hashtags }));
  if (agent) void askToImport(agent.history);
}

export const command = new Command('start')
  .alias('server')
  .description('run the agent, the gateway and the gallery until stopped')
  .addOption(
    new Option('--role <role>', 'run only the gallery, or only the agent and gateway').choices(ROLES),
  )
  .addOption(new Option('--dev', 'compile the gallery on demand').hideHelp())
  .action(async (options: StartOptions) => {
    const opened = openSettings();
    if (!options.dev) logConsole(opened.logger);
    const shutdown = new Shutdown(opened.logger);
    let exiting = false;
    async function exit(code: number, failure?: unknown): Promise<void> {
      if (exiting) return;
      exiting = true;
      if (failure) reportFailure(failure);
      await shutdown.run();
      process.exit(code);
    }
    onStopSignal(() => exit(0));
    process.on('unhandledRejection', (err) => opened.logger.error({ err }, 'A background task failed.'));
    await serve(opened, options, shutdown).catch((error: unknown) => exit(1, error));
  });
