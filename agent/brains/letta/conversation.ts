import { DAY_SECONDS } from '../../../lib/base/durations.ts';
import { ignoreMissingRoute } from './failure.ts';
import type { LettaServer } from './server.ts';
import { summaryOf } from './setup.ts';
import { identifiedSchema, summariesSchema } from './wire.ts';

/** Only a shortcut: the conversation is found by its summary after that. */
const REMEMBER_SECONDS = 30 * DAY_SECONDS;

interface KnownConversation {
  id: string;
  /** Of the prompt that the conversation was last compiled with. */
  promptDigest?: string;
}

export async function findConversation(
  { client, redis, keys }: LettaServer,
  agentId: string,
  name: string,
): Promise<KnownConversation | undefined> {
  const stored = await redis.get(keys.lettaConversation(agentId, name));
  if (stored) return JSON.parse(stored);
  const summary = summaryOf(name);
  const listed = await client.conversations
    .list({ agent_id: agentId, summary_search: summary })
    .catch(ignoreMissingRoute);
  return summariesSchema.parse(listed ?? []).find((conversation) => conversation.summary === summary);
}

/** The id of a conversation that sees the current prompt. With `fresh`, an empty one takes the old one's place. */
export async function openConversation(
  server: LettaServer,
  { id: agentId, promptDigest }: { id: string; promptDigest: string },
  name: string,
  fresh = false,
): Promise<string> {
  const { client, redis, keys } = server;
  const known = await findConversation(server, agentId, name);
  if (known && fresh) await client.conversations.delete(known.id).catch(ignoreMissingRoute);
  // A conversation keeps the prompt and blocks that it started with until it is recompiled.
  else if (known && known.promptDigest !== promptDigest) {
    await client.conversations.recompile(known.id).catch(ignoreMissingRoute);
  }
  const { id } = identifiedSchema.parse(
    known && !fresh
      ? known
      : await client.conversations.create({ agent_id: agentId, summary: summaryOf(name) }),
  );
  const key = keys.lettaConversation(agentId, name);
  await redis.set(key, JSON.stringify({ id, promptDigest }), 'EX', REMEMBER_SECONDS);
  return id;
}
