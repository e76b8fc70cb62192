import { z } from 'zod';
import * as value from './values.ts';
import { LOG_LEVELS } from './variables.ts';
import { section } from './yaml-file.ts';

export const MODES = ['open', 'listen', 'mention-only', 'disabled'] as const;
export type Mode = (typeof MODES)[number];

/** `KEY: { mode: open }`, or just `KEY: open`. */
function modesBy(key: RegExp, keyError: string): z.ZodType<Record<string, Mode>> {
  const entry = z
    .preprocess((mode) => (typeof mode === 'string' ? { mode } : mode), section({ mode: value.oneOf(MODES) }))
    .transform(({ mode }) => mode ?? 'listen');
  return z.record(z.string().regex(key), entry, {
    error: ({ code }) =>
      code === 'invalid_key' ? keyError : 'must hold entries such as "KEY": { mode: listen }',
  });
}

const bluesky = section({
  enabled: value.flag,
  handle: value.identifier,
  appPassword: value.text,
  serviceUrl: value.httpUrl,
  appViewUrl: value.httpUrl,
  jetstreamUrl: value.jetstreamUrls,
  wantedDids: value.listOf(value.did),
  wantedCollections: value.listOf(value.text),
  autoReply: value.flag,
  groups: modesBy(/^(\*|did:[a-z]+:\S+)$/, 'must be "*" or a DID such as did:plc:abc123, not a handle'),
  lists: modesBy(/^at:\/\/[^/]+\/app\.bsky\.graph\.list\/[^/]+$/, 'must be at://DID/app.bsky.graph.list/KEY'),
  notifications: section({
    enabled: value.flag,
    intervalSec: value.timerSeconds,
    reasons: value.listOf(value.text),
  }),
});
export type BlueskySection = z.infer<typeof bluesky>;

const minutes = value.text
  .transform(Number)
  .refine((count) => count > 0 && count <= 30_000, 'must be a number of minutes, above 0 and up to 30000');

/** These stand at the top level or inside an agent. */
const agentScoped = {
  features: section({ heartbeat: section({ enabled: value.flag, intervalMin: minutes }) }),
  conversations: section({
    mode: value.oneOf(['shared', 'per-channel', 'per-chat', 'disabled']),
    perChannel: value.listOf(value.text),
  }),
  channels: section({ bluesky }),
};

const agent = section({
  name: value.text,
  id: value.text,
  tags: value.listOf(value.text),
  persona: value.text,
  model: value.text,
  tools: value.listOf(value.text),
  ...agentScoped,
});
export type AgentSection = z.infer<typeof agent>;

const agents = z
  .array(agent, 'must be a list, each agent starting with "- name:"')
  .superRefine((list, context) => {
    const names = list.map(({ name }) => name?.toLowerCase());
    for (const [index, name] of names.entries()) {
      const message = name ? 'has the name of an earlier agent; give it its own' : 'needs a name';
      if (!name || names.indexOf(name) < index) context.addIssue({ code: 'custom', path: [index], message });
    }
  });

const api = section({ port: value.port, host: value.text });

/** LettaBot's file, with our `collection` section. */
export const lettabotFileSchema = section({
  collection: section({
    hashtag: value.hashtags,
    hashtags: value.hashtags,
    handles: value.listOf(value.handle),
  }),
  server: section({
    mode: value.oneOf(['api', 'cloud', 'docker', 'selfhosted']),
    baseUrl: value.lettaUrl,
    apiKey: value.text,
    logLevel: value.oneOf(LOG_LEVELS),
    api,
  }),
  // Where older files have `server.api`.
  api,
  agent,
  agents,
  ...agentScoped,
});
export type LettabotFile = z.infer<typeof lettabotFileSchema>;
