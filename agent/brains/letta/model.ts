import type Letta from '@letta-ai/letta-client';
import { withDeadline } from '../../../lib/base/deadline.ts';
import {
  MODEL_TIMEOUT_MS,
  type Model,
  ModelError,
  type ModelMessage,
  type ModelReply,
} from '../../../lib/models/model.ts';
import { findOrCreateAgent, modelChange } from './agents.ts';
import { explainLettaFailure } from './failure.ts';
import { resolveHandle } from './handle.ts';
import { type AnyLettaServer, checkServer } from './server.ts';
import { textSchema, usageSchema } from './wire.ts';

/** Letta reaches a model only through an agent. This one has no tools, no blocks and no history. */
const AGENT_NAME = 'wristcheck-classifier';

/** The Letta server's own model, for one question at a time. */
export function lettaModel(server: AnyLettaServer, id: string | undefined): Model {
  const wanted = id ?? server.model;
  let name = wanted ?? 'letta';
  let agentId: Promise<string> | undefined;

  // Shared by every caller, so no caller's signal may end it.
  async function prepare(system: string): Promise<string> {
    const letta = server.until(AbortSignal.timeout(MODEL_TIMEOUT_MS));
    const { client } = letta;
    const agent = await findOrCreateAgent(letta, AGENT_NAME, async () => ({
      model: await resolveHandle(client, wanted),
      // Each question brings the prompt of now. This one serves where that is not heeded.
      system,
      include_base_tools: false,
      message_buffer_autoclear: true,
    }));
    const change = await modelChange(client, agent, wanted);
    if (change.model) await client.agents.update(agent.id, change);
    name = change.model ?? agent.model ?? name;
    return agent.id;
  }

  return {
    get name(): string {
      return name;
    },
    check: (signal) => checkServer(server.until(signal)),
    async complete({ system, messages, tools = [], signal }): Promise<ModelReply> {
      const [message] = messages;
      if (message?.role !== 'user' || messages.length > 1 || tools.length > 0) {
        throw new ModelError('rejected', 'Through Letta, a model takes one message and no tools.');
      }
      try {
        agentId ??= prepare(system);
        const id = await agentId;
        return await withDeadline(MODEL_TIMEOUT_MS, signal, (signal) =>
          ask(server.until(signal).client, id, system, message),
        );
      } catch (error) {
        signal?.throwIfAborted();
        // The agent may have been deleted, or never made.
        agentId = undefined;
        throw explainLettaFailure(error, server.url);
      }
    },
  };
}

/**
 * On the agent route, whose lack of a lock lets questions run side by side. Streamed, because after a model call
 * that is not, Letta 0.16.8 drops a socket carelessly, and now and then some later request hangs for a minute.
 */
async function ask(
  client: Letta,
  agentId: string,
  system: string,
  { text, pictureUrls = [] }: Extract<ModelMessage, { role: 'user' }>,
): Promise<ModelReply> {
  const pictures = pictureUrls.map((url) => ({
    type: 'image' as const,
    source: { type: 'url' as const, url },
  }));
  const events = await client.agents.messages.create(agentId, {
    messages: [{ role: 'user', content: [{ type: 'text', text }, ...pictures] }],
    override_system: system,
    max_steps: 1,
    streaming: true,
    stream_tokens: true,
  });
  const reply: ModelReply = { text: '', toolCalls: [], usage: null };
  let stopped = false;
  for await (const event of events) {
    if (event.message_type === 'assistant_message') reply.text += textSchema.parse(event.content);
    else if (event.message_type === 'usage_statistics') reply.usage = usageSchema.parse(event);
    else if (event.message_type === 'stop_reason') stopped = true;
  }
  if (!stopped || !reply.text) throw new ModelError('unavailable', 'Letta stopped without an answer.');
  return reply;
}
