import type { ModelMessage, ToolCall } from '../../../lib/models/model.ts';
import { type AgentContents, INTERRUPTED, lateResults, type StepRequest, truncateResult } from '../brain.ts';

/** About 12,000 tokens, which leaves a small model room for its instructions, its tools and the turn. */
const HISTORY_CHARACTERS = 48_000;

/** The history with a step's input on its end, in a shape that every provider accepts. */
export function withInput(history: ModelMessage[], input: StepRequest['input']): ModelMessage[] {
  const open = openCalls(history);
  if ('results' in input) {
    const answered = new Set(input.results.map((result) => result.id));
    if (open.length !== answered.size || !open.every((call) => answered.has(call.id))) {
      return withInput(history, { message: lateResults(input.results) });
    }
    const results = input.results.map(
      ({ id, ok, content }): ModelMessage => ({
        role: 'tool',
        callId: id,
        text: truncateResult(content),
        failed: !ok,
      }),
    );
    return [...history, ...results];
  }
  const closed = open.map(
    (call): ModelMessage => ({ role: 'tool', callId: call.id, text: INTERRUPTED, failed: true }),
  );
  // Signed reasoning is of use only until its turn ends.
  const past = history.map((message) =>
    message.role === 'assistant' ? { ...message, verbatim: undefined } : message,
  );
  return [...trimmed([...past, ...closed]), { role: 'user', text: input.message }];
}

/** Without the reasoning and the provider's own form of each reply, which only their model understands. */
export function forAnotherModel(history: ModelMessage[]): ModelMessage[] {
  return history.map((message) =>
    message.role === 'assistant'
      ? { role: 'assistant', text: message.text, toolCalls: message.toolCalls }
      : message,
  );
}

export function wordsOnly(history: ModelMessage[]): AgentContents['messages'] {
  return history.flatMap(({ role, text }) => (role === 'tool' || !text ? [] : { role, text }));
}

function openCalls(history: ModelMessage[]): ToolCall[] {
  const last = history.at(-1);
  return last?.role === 'assistant' ? (last.toolCalls ?? []) : [];
}

/**
 * What was said matters more than what tools returned, so old turns lose their calls and results first. The last
 * turn keeps its own if they fit at all: "the second one" refers to them. Then whole turns go, oldest first.
 */
function trimmed(history: ModelMessage[]): ModelMessage[] {
  const starts = history.flatMap(({ role }, index) => (role === 'user' ? index : []));
  const turns = starts.map((start, index) => history.slice(start, starts[index + 1]));
  const sizeOf = (messages: ModelMessage[]): number => JSON.stringify(messages).length;
  const last = turns.pop() ?? [];
  turns.push(sizeOf(last) > HISTORY_CHARACTERS ? wordsOnly(last) : last);

  let excess = sizeOf(turns.flat()) - HISTORY_CHARACTERS;
  for (const [index, turn] of turns.slice(0, -1).entries()) {
    if (excess <= 0) break;
    const words = wordsOnly(turn);
    turns[index] = words;
    excess -= sizeOf(turn) - sizeOf(words);
  }
  while (excess > 0 && turns.length > 0) excess -= sizeOf(turns.shift() ?? []);
  return turns.flat();
}
