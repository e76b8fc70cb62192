import type { ModelMessage, ToolCall } from '../../../lib/models/model.ts';
import { type AgentContents, INTERRUPTED, lateResults, type StepRequest } from '../brain.ts';

/** About 12,000 tokens, which leaves a small model room for its instructions, its tools and the turn. */
const HISTORY_CHARACTERS = 48_000;
const RESULT_CHARACTERS = 24_000;

/** The history with a step's input on its end, in a shape that every provider accepts. */
export function withInput(history: ModelMessage[], input: StepRequest['input']): ModelMessage[] {
  const open = openCalls(history);
  if ('results' in input) {
    const answered = new Set(input.results.map((result) => result.id));
    if (open.length !== answered.size || !open.every((call) => answered.has(call.id))) {
      return withInput(history, { message: shorten(lateResults(input.results)) });
    }
    const results = input.results.map(
      ({ id, ok, content }): ModelMessage => ({
        role: 'tool',
        callId: id,
        text: shorten(content),
        failed: !ok,
      }),
    );
    return [...history, ...results];
  }
  const closed = open.map(
    (call): ModelMessage => ({ role: 'tool', callId: call.id, text: INTERRUPTED, failed: true }),
  );
  return [...newestTurns([...withoutVerbatim(history), ...closed]), { role: 'user', text: input.message }];
}

/** Without the providers' own forms, which only the same model needs, and only until its turn ends. */
export function withoutVerbatim(history: ModelMessage[]): ModelMessage[] {
  return history.map((message) =>
    message.role === 'assistant' ? { ...message, verbatim: undefined } : message,
  );
}

export function wordsOnly(history: ModelMessage[]): AgentContents['messages'] {
  return history.flatMap(({ role, text }) => (role === 'tool' || !text ? [] : { role, text }));
}

function openCalls(history: ModelMessage[]): ToolCall[] {
  const last = history.at(-1);
  return last?.role === 'assistant' ? (last.toolCalls ?? []) : [];
}

/** Whole turns, since providers refuse a result without its call. */
function newestTurns(history: ModelMessage[]): ModelMessage[] {
  let size = JSON.stringify(history).length;
  for (const [index, message] of history.entries()) {
    if (message.role === 'user' && size <= HISTORY_CHARACTERS) return history.slice(index);
    size -= JSON.stringify(message).length + 1;
  }
  // The last turn alone is too long. What was said in it matters more than what its tools returned.
  const said = wordsOnly(history.slice(history.findLastIndex((message) => message.role === 'user')));
  return JSON.stringify(said).length <= HISTORY_CHARACTERS ? said : [];
}

function shorten(text: string): string {
  if (text.length <= RESULT_CHARACTERS) return text;
  // A cut through an emoji would leave half a character, which providers refuse.
  const kept = text.slice(0, RESULT_CHARACTERS).replace(/[\ud800-\udbff]$/, '');
  return `${kept}\n[Cut here: ${text.length - kept.length} more characters.]`;
}
