import { join, relative } from 'node:path';
import type { Brain } from '../../agent/brains/brain.ts';
import { sayTags } from '../../lib/base/hashtags.ts';
import { packagePath } from '../../lib/base/package-root.ts';
import { apiKeyFile } from '../../lib/config/api-key.ts';
import { localUrl, type Settings } from '../../lib/config/settings.ts';
import { findProgram, REDIS } from '../../scripts/programs.js';
import type { Deps } from '../deps.ts';
import { redisAddress } from '../redis/connect.ts';

/** A label and what it says, in the order shown. */
export type Facts = Record<string, string>;

/** Another terminal has the same files, but not the variables that were set for this one. */
const FINDS_THE_GATEWAY = ['API_HOST', 'API_PORT', 'GATEWAY_URL', 'DATA_DIR', 'LETTABOT_CONFIG'];

export function galleryFacts({ gallery }: Settings): Facts {
  const url = localUrl(gallery.host, gallery.port);
  return { Gallery: gallery.url ? `${url}, public at ${gallery.url}` : url, Console: `${url}/console` };
}

export function gatewayFacts(settings: Settings): Facts {
  const { host, port, apiKey } = settings.gateway;
  return {
    Gateway: `${localUrl(host, port)}/v1 for OpenAI clients`,
    'API key': apiKey ? 'the one in LETTABOT_API_KEY' : `in ${nearPath(apiKeyFile(settings))}`,
  };
}

export function brainFact({ letta, agentModel }: Settings, name: Brain['name'] | undefined): string {
  if (name === 'letta') return letta?.baseUrl ? `Letta at ${new URL(letta.baseUrl).origin}` : 'Letta Cloud';
  if (name === 'direct') return `direct, on ${agentModel ?? "the provider's default model"}`;
  if (letta) return 'commands, with no model. The sample makes no agent in Letta Cloud: set HASHTAG_TO_WATCH';
  return 'commands, with no model. Set LETTA_API_KEY or a model key to speak freely';
}

/** What a person needs once everything serves. */
export function banner(
  deps: Deps,
  facts: Facts,
  { chats, hashtags }: { chats: boolean; hashtags: string[] },
): string {
  const { sample, bluesky } = deps.settings;
  const jetstream = chats &&
    !sample &&
    bluesky.whyNoJetstream && { Jetstream: `off, ${bluesky.whyNoJetstream}` };
  const rows = Object.entries({ ...facts, ...jetstream, Redis: redisFact(deps) });
  const width = Math.max(...rows.map(([label]) => label.length));
  const paragraphs = [
    sample
      ? 'Wristcheck is running its sample.'
      : `Wristcheck is running for ${sayTags(hashtags) || 'no hashtag'}.`,
    rows.map(([label, fact]) => `  ${label.padEnd(width)}  ${fact}`).join('\n'),
    ...(chats ? ['To chat with the agent, paste this into another terminal:', `  ${chatCommand()}`] : []),
    'Ctrl-C stops.',
  ];
  return `\n${paragraphs.join('\n\n')}\n`;
}

function redisFact({ settings, redisUrl }: Deps): string {
  if (settings.redisUrl) return redisAddress(redisUrl);
  const names = ['redis-cli', 'valkey-cli'];
  const onPath = names.find((name) => findProgram({ names: [name] }));
  const program = onPath ?? quote(findProgram({ ...REDIS, names }) ?? 'redis-cli');
  return `${program} -p ${new URL(redisUrl).port}  (private, in ${nearPath(join(settings.dataDir, 'redis'))})`;
}

function chatCommand(): string {
  const variables = FINDS_THE_GATEWAY.flatMap((name) => {
    const value = process.env[name];
    return value ? `${name}=${quote(value)}` : [];
  });
  return ['cd', quote(process.cwd()), '&&', ...variables, commandLine(), 'chat stats'].join(' ');
}

function commandLine(): string {
  // npm and npx add folders to PATH that another terminal lacks.
  const onPath = !process.env.npm_execpath && findProgram({ names: ['wristcheck'] });
  return onPath ? 'wristcheck' : `node ${quote(nearPath(packagePath('bin', 'wristcheck.js')))}`;
}

function nearPath(path: string): string {
  const near = relative(process.cwd(), path);
  return near.startsWith('..') ? path : near;
}

function quote(word: string): string {
  return /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}
