import type Letta from '@letta-ai/letta-client';
import type { LettaStreamingResponse } from '@letta-ai/letta-client/resources/agents/messages';
import { withDeadline } from '../../../lib/base/deadline.ts';
import { textSchema, usageSchema } from '../../../lib/models/chat-completions.ts';
import {
  MODEL_TIMEOUT_MS,
  type Model,
  type ModelMessage,
  type ModelReply,
  type ModelRequest,
  rejected,
  unavailable,
} from '../../../lib/models/model.ts';
import { findOrCreateAgent, modelChange } from './agents.ts';
import { explainLettaFailure, ignoreMissingRoute } from './failure.ts';
import { type AnyLettaServer, checkServer } from './server.ts';
import { CLASSIFIER_AGENT, summaryOf } from './setup.ts';
import { identifiedSchema } from './wire.ts';

type Question = Extract<ModelMessage, { role: 'user' }>;

/** The Letta server's own model, for one question at a time. */
export function lettaModel(server: AnyLettaServer, id: string | undefined): Model {
  const wanted = id ?? server.model;
  let name = wanted ?? 'letta';
  let agentId: Promise<string> | undefined;

  // Shared by every caller, so no caller's signal may end it.
  async function prepare(system: string): Promise<string> {
    const letta = server.until(AbortSignal.timeout(MODEL_TIMEOUT_MS));
    const { client } = letta;
    const agent = await findOrCreateAgent(letta, CLASSIFIER_AGENT, wanted, {
      // Each question overrides this prompt, on a server that allows it.
      system,
      include_base_tools: false,
      message_buffer_autoclear: true,
    });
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
    async complete(request): Promise<ModelReply> {
      const { system, signal } = request;
      const message = onlyQuestion(request);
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

export function onlyQuestion({ messages: [message, ...others], tools = [] }: ModelRequest): Question {
  if (message?.role === 'user' && others.length === 0 && tools.length === 0) return message;
  throw rejected('Through Letta, a model takes one message and no tools.');
}

/** On the agent route, whose lack of a lock lets questions run side by side, or else in a conversation of its own. */
async function ask(
  client: Letta,
  agentId: string,
  system: string,
  { text, pictureUrls = [] }: Question,
): Promise<ModelReply> {
  const pictures = pictureUrls.map((url) => ({
    type: 'image' as const,
    source: { type: 'url' as const, url },
  }));
  const request = {
    messages: [{ role: 'user' as const, content: [{ type: 'text' as const, text }, ...pictures] }],
    override_system: system,
    max_steps: 1,
    // After a model call that is not streamed, Letta 0.16.8 leaks a socket, and a later request may hang.
    streaming: true as const,
    stream_tokens: true,
  };
  const events = await client.agents.messages.create(agentId, request).catch(ignoreMissingRoute);
  if (events) return readReply(events);

  const { id } = identifiedSchema.parse(
    await client.conversations.create({ agent_id: agentId, summary: summaryOf('question') }),
  );
  try {
    return await readReply(await client.conversations.messages.create(id, request));
  } finally {
    // The answer counts even if this fails.
    await client.conversations.delete(id).catch(() => undefined);
  }
}

async function readReply(events: AsyncIterable<LettaStreamingResponse>): Promise<ModelReply> {
  const reply: ModelReply = { text: '', toolCalls: [], usage: null };
  let stopped = false;
  for await (const event of events) {
    if (event.message_type === 'assistant_message') reply.text += textSchema.parse(event.content);
    else if (event.message_type === 'usage_statistics') reply.usage = usageSchema.parse(event);
    else if (event.message_type === 'stop_reason') stopped = true;
  }
  if (!stopped || !reply.text) throw unavailable('Letta stopped without an answer.');
  return reply;
}
