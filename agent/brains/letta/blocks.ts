import type Letta from '@letta-ai/letta-client';
import { misconfigured } from '../../../lib/models/model.ts';
import type { MemoryBlock } from '../../turn.ts';
import { ignoreMissingRoute, ignoreStatus } from './failure.ts';
import type { LettaServer } from './server.ts';
import { identifiedSchema, type LettaAgent } from './wire.ts';

/** A block, and the name under which agents share it. */
export interface SharedBlock extends MemoryBlock {
  key: string;
}

/** Makes the agent hold this text as a read-only block. Redis has the truth, and Letta a copy. */
export async function syncBlock(server: LettaServer, agent: LettaAgent, block: SharedBlock): Promise<void> {
  const { client, redis, keys } = server;
  const held = agent.blocks.find(({ label }) => label === block.label);
  const knownId = await redis.hget(keys.lettaBlocks, block.key);
  if (held && !held.read_only && held.id !== knownId) {
    throw misconfigured(
      `The Letta agent ${agent.id} has a block "${block.label}" of its own, which Wristcheck would overwrite. Rename it in Letta.`,
    );
  }

  const { label, value } = block;
  if (held && held.id === knownId) {
    if (held.value !== value || !held.read_only)
      await client.blocks.update(held.id, { value, read_only: true }).catch(ignoreStatus(409));
    return;
  }

  let id = knownId;
  if (!id || !(await rewrite(client, id, value))) {
    if (id) await redis.hdel(keys.lettaBlocks, block.key);
    id = held?.id ?? identifiedSchema.parse(await client.blocks.create({ label, value, read_only: true })).id;
    const isFirst = await redis.hsetnx(keys.lettaBlocks, block.key, id);
    if (!isFirst && !held) await client.blocks.delete(id).catch(ignoreMissingRoute);
    // The block to use is now another turn's, or the one that the agent holds.
    if (!isFirst || held) return syncBlock(server, agent, block);
  }
  if (held) await client.agents.blocks.detach(held.id, { agent_id: agent.id }).catch(ignoreStatus(404, 409));
  await client.agents.blocks.attach(id, { agent_id: agent.id }).catch(ignoreStatus(409));
}

/** False when the block was deleted in Letta. A 409 means that another turn is making the same change. */
async function rewrite(client: Letta, id: string, value: string): Promise<boolean> {
  const update = client.blocks.update(id, { value, read_only: true }).catch(ignoreStatus(409));
  return (await update.then(() => true, ignoreStatus(404))) ?? false;
}
