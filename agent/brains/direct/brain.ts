import type { Redis } from 'ioredis';
import { DAY_SECONDS } from '../../../lib/base/durations.ts';
import {
  IncompleteReply,
  type Model,
  ModelError,
  type ModelMessage,
  type ModelReply,
} from '../../../lib/models/model.ts';
import type { AgentKeys } from '../../keys.ts';
import { writeAgentFile } from '../agent-file.ts';
import { type Brain, promptWith, type StepResult } from '../brain.ts';
import { forAnotherModel, withInput, wordsOnly } from './history.ts';

const KEEP_SECONDS = 30 * DAY_SECONDS;

interface History {
  /** The model that spoke last. */
  model?: string;
  /** The system prompt with which the last turn began. */
  system?: string;
  messages: ModelMessage[];
}

/** A model, with each conversation's recent turns in Redis. `modelFor` gives the one that an agent names, or the default. */
export function directBrain(redis: Redis, keys: AgentKeys, modelFor: (id?: string) => Model): Brain {
  const load = async (key: string): Promise<History> =>
    JSON.parse((await redis.get(key)) ?? '{"messages":[]}');
  async function store(key: string, history: History): Promise<void> {
    await redis.set(key, JSON.stringify(history), 'EX', KEEP_SECONDS);
  }

  return {
    name: 'direct',
    check: (signal) => modelFor().check(signal),
    async exportAgent({ agent, memory, conversation }): Promise<object> {
      const { messages } = await load(keys.directHistory(agent.name, conversation));
      return writeAgentFile(agent, { blocks: memory, messages: wordsOnly(messages) });
    },
    async importAgent({ agent, conversation }, { messages }): Promise<boolean> {
      await store(keys.directHistory(agent.name, conversation), { messages });
      return true;
    },
    async step({ agent, memory, conversation, fresh, tools, input, signal, onDelta }): Promise<StepResult> {
      const model = modelFor(agent.model);
      const key = keys.directHistory(agent.name, conversation);
      const before: History = fresh && 'message' in input ? { messages: [] } : await load(key);
      let messages = withInput(
        before.model === model.name ? before.messages : forAnotherModel(before.messages),
        input,
      );
      // Claude refuses its own signed reasoning once what came before it has changed, so a turn keeps its prompt.
      const system = ('results' in input && before.system) || promptWith(agent.instructions, memory);
      const save = (): Promise<void> => store(key, { model: model.name, system, messages });
      // The tools ran, so their results stay even if the model now fails. A message it never answered does not.
      if ('results' in input) await save();

      const ask = (): Promise<ModelReply> => model.complete({ system, messages, tools, signal, onDelta });
      try {
        const { usage, ...reply } = await ask().catch((error: unknown) => {
          // A history that outgrew a small model's window would otherwise fail every later message too.
          if (!isRejected(error) || 'results' in input || messages.length === 1) throw error;
          messages = withInput([], input);
          return ask();
        });
        messages.push({ role: 'assistant', ...reply });
        await save();
        return { calls: reply.toolCalls, usage };
      } catch (error) {
        if (!(error instanceof IncompleteReply)) throw error;
        const text = `${error.reply.text ? '\n\n' : ''}${error.message}`;
        onDelta({ type: 'text', text });
        messages.push({ role: 'assistant', text: error.reply.text + text });
        // A model goes on declining for as long as the message that it declined is in its history.
        if (error.stop === 'length') await save();
        return { calls: [], usage: error.reply.usage };
      }
    },
  };
}

function isRejected(error: unknown): boolean {
  return error instanceof ModelError && error.fault === 'rejected' && !(error instanceof IncompleteReply);
}
