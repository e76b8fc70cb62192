import type { Redis } from 'ioredis';
import { type Model, ModelError, type ModelReply } from '../../../lib/models/model.ts';
import type { AgentKeys } from '../../keys.ts';
import type { MemoryBlock } from '../../turn.ts';
import { writeAgentFile } from '../agent-file.ts';
import type { Brain, StepResult } from '../brain.ts';
import { withInput, withoutVerbatim, wordsOnly } from './history.ts';
import { type History, loadHistory, saveHistory } from './store.ts';

export interface DirectParts {
  redis: Redis;
  keys: AgentKeys;
  /** The configured model, or the one that an agent names. */
  modelFor(id: string | undefined): Model;
}

/** A model, with each conversation's recent turns in Redis. */
export function directBrain({ redis, keys, modelFor }: DirectParts): Brain {
  return {
    name: 'direct',
    check: (signal) => modelFor(undefined).check(signal),
    async exportAgent({ agent, memory, conversation }): Promise<object> {
      const { messages } = await loadHistory(redis, keys.directHistory(agent.name, conversation));
      return writeAgentFile(agent, { blocks: memory, messages: wordsOnly(messages) });
    },
    importAgent: ({ agent, conversation }, { messages }) =>
      saveHistory(redis, keys.directHistory(agent.name, conversation), { messages }),
    async step({ agent, memory, conversation, fresh, tools, input, signal, onDelta }): Promise<StepResult> {
      const model = modelFor(agent.model);
      const key = keys.directHistory(agent.name, conversation);
      const before: History = fresh && 'message' in input ? { messages: [] } : await loadHistory(redis, key);
      let messages = withInput(
        before.model === model.name ? before.messages : withoutVerbatim(before.messages),
        input,
      );
      // Claude refuses its own signed reasoning once what came before it has changed, so a turn keeps its prompt.
      const system =
        ('results' in input && before.system) || [agent.instructions, ...memory.map(blockText)].join('\n\n');
      const save = (): Promise<void> => saveHistory(redis, key, { model: model.name, system, messages });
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
