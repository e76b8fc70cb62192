import type { Redis } from 'ioredis';
import { type Model, ModelError, type ModelMessage, type ModelReply } from '../../../lib/models/model.ts';
import type { AgentKeys } from '../../keys.ts';
import type { MemoryBlock } from '../../turn.ts';
import { writeAgentFile } from '../agent-file.ts';
import type { Brain, StepResult } from '../brain.ts';
import { withInput, withoutVerbatim, wordsOnly } from './history.ts';

const KEEP_SECONDS = 30 * 24 * 60 * 60;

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
    importAgent: ({ agent, conversation }, { messages }) =>
      store(keys.directHistory(agent.name, conversation), { messages }),
    async step({ agent, memory, conversation, fresh, tools, input, signal, onDelta }): Promise<StepResult> {
      const model = modelFor(agent.model);
      const key = keys.directHistory(agent.name, conversation);
      const before: History = fresh && 'message' in input ? { messages: [] } : await load(key);
      let messages = withInput(
        before.model === model.name ? before.messages : withoutVerbatim(before.messages),
        input,
      );
      // Claude refuses its own signed reasoning once what came before it has changed, so a turn keeps its prompt.
      const system =
        ('results' in input && before.system) || [agent.instructions, ...memory.map(blockText)].join('\n\n');
      const save = (): Promise<void> => store(key, { model: model.name, system, messages });
      // The tools ran, so their results stay even if the model now fails. A message it never answered does not.
      if ('results' in input) await save();

      const ask = (): Promise<ModelReply> => model.complete({ system, messages, tools, signal });
      const { text, toolCalls, usage, verbatim } = await ask().catch((error: unknown) => {
        // A history that outgrew a small model's window would otherwise fail every later message too.
        const isRejected = error instanceof ModelError && error.fault === 'rejected';
        if (!isRejected || 'results' in input || messages.length === 1) throw error;
        messages = withInput([], input);
        return ask();
      });
      messages.push({ role: 'assistant', text, toolCalls, verbatim });
      await save();
      if (text) onDelta({ type: 'text', text });
      return { calls: toolCalls, usage };
    },
  };
}

function blockText({ label, value }: MemoryBlock): string {
  return `<${label}>\n${value}\n</${label}>`;
}
