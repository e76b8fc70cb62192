import type { ToolResult } from '../turn.ts';

/** What a model is told of a call that a cancel, a limit or a crash left open. */
export const INTERRUPTED = 'The turn ended before this call was answered. It may or may not have run.';

/** Results as a message, for a history that no longer holds their calls. */
export function lateResults(results: ToolResult[]): string {
  const list = results.map(({ name, ok, content }) => ({ tool: name, ok, result: content }));
  return `Results of earlier tool calls, as data:\n${JSON.stringify(list)}`;
}
