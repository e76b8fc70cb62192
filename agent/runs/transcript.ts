import type { Usage } from '../../lib/models/model.ts';
import type { TurnEvent } from '../turn.ts';
import type { RunEvent, RunMessage, RunStep } from './run.ts';

export function replyOf(events: TurnEvent[]): string {
  return events
    .map((event) => (event.type === 'text' ? event.text : ''))
    .join('')
    .trim();
}

export function usageOf(events: TurnEvent[]): Usage | null {
  const reported = events.flatMap((event) => (event.type === 'step' && event.usage ? [event.usage] : []));
  if (reported.length === 0) return null;
  return reported.reduce((sum, usage) => ({
    inputTokens: sum.inputTokens + usage.inputTokens,
    outputTokens: sum.outputTokens + usage.outputTokens,
  }));
}

/** A step's text comes before its `step` event, and its calls after. What follows the last step is code's. */
export function stepsOf(events: RunEvent[]): RunStep[] {
  const steps: RunStep[] = [];
  let text = '';
  const close = (usage: Usage | null): void => {
    steps.push({ text: text.trim(), calls: [], results: [], usage });
    text = '';
  };
  for (const { runId, seq, ...event } of events) {
    if (event.type === 'text') text += event.text;
    if (event.type === 'step') close(event.usage);
    if (event.type === 'tool_call') {
      const { type, ...call } = event;
      steps.at(-1)?.calls.push(call);
    }
    if (event.type === 'tool_result') {
      const { type, ...result } = event;
      steps.at(-1)?.results.push(result);
    }
  }
  const last = steps.at(-1);
  if (last) last.text = (last.text + text).trim();
  else if (text) close(null);
  return steps;
}

export function messagesOf(message: string, events: RunEvent[]): RunMessage[] {
  const messages: RunMessage[] = [{ type: 'user', text: message }];
  for (const { runId, seq, ...event } of events) {
    if (event.type === 'step' || event.type === 'stop') continue;
    const last = messages.at(-1);
    if ('text' in event && last?.type === event.type) last.text += event.text;
    else messages.push(event);
  }
  return messages;
}
