import { EventSourceParserStream } from 'eventsource-parser/stream';
import { useEffect, useEffectEvent, useRef, useState } from 'react';
import { RELAY } from '../client.ts';

const RECONNECT_MS = 1500;

type RunEvent = { seq_id?: number } & (
  | { message_type: 'assistant_message'; content: string }
  | { message_type: 'tool_call_message'; tool_call: { name: string } }
  | { message_type: 'stop_reason'; status: string; error: string | null }
);

interface Reply {
  text: string;
  tools: string[];
  /** `running`, or how the run stopped. */
  status: string;
  error: string | null;
}

export function useReply(runId: string, waits: boolean, onStop: () => void): Reply {
  const [reply, setReply] = useState<Reply>({ text: '', tools: [], status: 'running', error: null });
  const stopped = useEffectEvent(onStop);
  const cursor = useRef(0);
  // The run goes on once it is answered, here or anywhere else. Until then there is nothing to read.
  const paused = waits && reply.status === 'requires_approval';

  useEffect(() => {
    if (paused) return;
    const left = new AbortController();
    void follow(runId, cursor, left.signal, (event) => {
      setReply((shown) => withEvent(shown, event));
      if (event.message_type === 'stop_reason') stopped();
    });
    return () => left.abort();
  }, [runId, paused]);

  return reply;
}

function withEvent(reply: Reply, event: RunEvent): Reply {
  switch (event.message_type) {
    case 'assistant_message':
      return { ...reply, text: reply.text + event.content };
    case 'tool_call_message':
      return { ...reply, tools: [...new Set([...reply.tools, event.tool_call.name])] };
    case 'stop_reason':
      return { ...reply, status: event.status, error: event.error };
    default:
      return reply;
  }
}

/** Reads a run to its end. A stream that breaks is taken up where it broke off. */
async function follow(
  runId: string,
  cursor: { current: number },
  signal: AbortSignal,
  onEvent: (event: RunEvent) => void,
): Promise<void> {
  while (!signal.aborted) {
    try {
      const url = `${RELAY}/v1/runs/${runId}/stream?starting_after=${cursor.current}`;
      const { status, body } = await fetch(url, { signal });
      if (status === 404)
        return onEvent({ message_type: 'stop_reason', status: 'failed', error: 'This reply has expired.' });
      const events = body
        ?.pipeThrough(new TextDecoderStream())
        .pipeThrough(new EventSourceParserStream())
        .getReader();
      for (let next = await events?.read(); next?.value && !signal.aborted; next = await events?.read()) {
        const event: RunEvent = JSON.parse(next.value.data);
        cursor.current = event.seq_id ?? cursor.current;
        onEvent(event);
        if (event.message_type === 'stop_reason' && event.status !== 'requires_approval') return;
      }
    } catch {
      // The run goes on without us.
    }
    await new Promise((resolve) => setTimeout(resolve, RECONNECT_MS));
  }
}
