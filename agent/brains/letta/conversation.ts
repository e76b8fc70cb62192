import type Letta from '@letta-ai/letta-client';
import { z } from 'zod';
import { ignoreMissingRoute } from './failure.ts';
import type { Registry } from './find-agent.ts';
import { identifiedSchema } from './wire.ts';

/** Only a shortcut: the conversation is found by its summary after that. */
const REMEMBER_SECONDS = 30 * 24 * 60 * 60;
const summariesSchema = z.array(identifiedSchema.extend({ summary: z.string().nullish() }));

interface Known {
  id: string;
  /** Of the prompt that the conversation was last compiled with. */
  promptDigest?: string;
}

/** One agent's conversations on the server, by our names for them. */
export class Conversations {
  readonly #client: Letta;
  readonly #registry: Registry;
  readonly #agentId: string;

  constructor(client: Letta, registry: Registry, agentId: string) {
    this.#client = client;
    this.#registry = registry;
    this.#agentId = agentId;
  }

  async find(name: string): Promise<Known | undefined> {
    const stored = await this.#registry.redis.get(this.#key(name));
    if (stored) return JSON.parse(stored);
    const summary = summaryOf(name);
    const listed = await this.#client.conversations
      .list({
        agent_id: this.#agentId,
        summary_search: summary,
      })
      .catch(ignoreMissingRoute);
    return summariesSchema.parse(listed ?? []).find((conversation) => conversation.summary === summary);
  }

  /** The conversation's id, ready for a step that sees the prompt of now. */
  async open(name: string, promptDigest: string): Promise<string> {
    const known = await this.find(name);
    // A conversation keeps the prompt and blocks that it started with until it is recompiled.
    if (known && known.promptDigest !== promptDigest) {
      await this.#client.conversations.recompile(known.id).catch(ignoreMissingRoute);
    }
    return this.#remember(name, { id: known?.id ?? (await this.#create(name)), promptDigest });
  }

  /** Puts an empty conversation in the place of this one. */
  async replace(name: string, promptDigest: string): Promise<void> {
    const known = await this.find(name);
    if (known) await this.#client.conversations.delete(known.id).catch(ignoreMissingRoute);
    await this.#remember(name, { id: await this.#create(name), promptDigest });
  }

  async forget(name: string): Promise<void> {
    await this.#registry.redis.del(this.#key(name));
  }

  /** An imported agent's messages arrive in its default thread. This goes on from them under `name`. */
  async continueDefault(name: string): Promise<void> {
    const { id } = await this.#client.conversations.fork('default', { agent_id: this.#agentId });
    await this.#client.conversations.update(id, { summary: summaryOf(name) });
  }

  async #create(name: string): Promise<string> {
    const created = await this.#client.conversations.create({
      agent_id: this.#agentId,
      summary: summaryOf(name),
    });
    return identifiedSchema.parse(created).id;
  }

  async #remember(name: string, known: Known): Promise<string> {
    await this.#registry.redis.set(this.#key(name), JSON.stringify(known), 'EX', REMEMBER_SECONDS);
    return known.id;
  }

  #key(name: string): string {
    return this.#registry.keys.lettaConversation(this.#agentId, name);
  }
}

function summaryOf(name: string): string {
  return `[wristcheck ${name}]`;
}
