import { randomUUID } from 'node:crypto';
import type { Response } from 'express';
import { z } from 'zod';
import type { ToolCall, Usage } from '../../lib/models/model.ts';
import { writeEvent } from '../http/event-stream.ts';
import { toWireUsage, wireUsage } from '../run-json.ts';

const heading = { id: z.string(), created: z.int(), model: z.string() };

export const completion = z
  .object({
    ...heading,
    object: z.literal('chat.completion'),
    choices: z.array(
      z.object({
        index: z.int(),
        message: z.object({ role: z.literal('assistant'), content: z.string(), refusal: z.null() }),
        logprobs: z.null(),
        finish_reason: z.literal('stop'),
      }),
    ),
    usage: wireUsage,
  })
  .meta({ id: 'ChatCompletion' });

const delta = z.object({
  role: z.literal('assistant').optional(),
  content: z.string().optional(),
  tool_calls: z
    .array(
      z.object({
        index: z.int(),
        id: z.string(),
        type: z.literal('function'),
        function: z.object({ name: z.string(), arguments: z.string() }),
      }),
    )
    .optional(),
});

export const completionChunk = z
  .object({
    ...heading,
    object: z.literal('chat.completion.chunk'),
    choices: z.array(z.object({ index: z.int(), delta, finish_reason: z.literal('stop').nullable() })),
    usage: wireUsage.optional(),
  })
  .meta({ id: 'ChatCompletionChunk' });
type Chunk = z.infer<typeof completionChunk>;

function headingFor(model: string): Pick<Chunk, keyof typeof heading> {
  return { id: `chatcmpl-${randomUUID()}`, created: Math.floor(Date.now() / 1000), model };
}

export function toCompletion(
  model: string,
  { reply: content, usage }: { reply: string; usage: Usage | null },
): z.infer<typeof completion> {
  return {
    ...headingFor(model),
    object: 'chat.completion',
    choices: [
      {
        index: 0,
        message: { role: 'assistant', content, refusal: null },
        logprobs: null,
        finish_reason: 'stop',
      },
    ],
    usage: toWireUsage(usage),
  };
}

/** Writes a completion's chunks to an open event stream, in the order that the SDKs' stream helpers need. */
export class ChunkWriter {
  readonly #response: Response;
  readonly #heading: Pick<Chunk, keyof typeof heading>;
  #toolCalls = 0;

  constructor(response: Response, model: string) {
    this.#response = response;
    this.#heading = headingFor(model);
    this.#delta({ role: 'assistant', content: '' });
  }

  text(content: string): void {
    this.#delta({ content });
  }

  toolCall({ id, name, arguments: json }: ToolCall): void {
    const call = { id, type: 'function', function: { name, arguments: json || '{}' } } as const;
    this.#delta({ tool_calls: [{ index: this.#toolCalls++, ...call }] });
  }

  /** Always `stop`: `tool_calls` would ask the client to run them. Undefined usage sends no usage chunk. */
  finish(usage: Usage | null | undefined): void {
    this.#delta({}, 'stop');
    if (usage !== undefined) this.#chunk({ choices: [], usage: toWireUsage(usage) });
    writeEvent(this.#response, '[DONE]');
  }

  #delta(change: z.infer<typeof delta>, finishReason: 'stop' | null = null): void {
    this.#chunk({ choices: [{ index: 0, delta: change, finish_reason: finishReason }] });
  }

  #chunk(body: Pick<Chunk, 'choices' | 'usage'>): void {
    writeEvent(this.#response, { ...this.#heading, object: 'chat.completion.chunk', ...body });
  }
}
