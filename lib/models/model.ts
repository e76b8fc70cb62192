import { UserError } from '../base/errors.ts';

export interface Usage {
  inputTokens: number;
  outputTokens: number;
}

export function addUsage(one: Usage | null, other: Usage | null): Usage | null {
  if (!one || !other) return one ?? other;
  return {
    inputTokens: one.inputTokens + other.inputTokens,
    outputTokens: one.outputTokens + other.outputTokens,
  };
}

export interface ToolCall {
  id: string;
  name: string;
  /** JSON as the model wrote it, which may be neither valid nor what the tool takes. */
  arguments: string;
}

export interface ToolSchema {
  name: string;
  description: string;
  /** JSON Schema of an object. */
  parameters: Record<string, unknown>;
}

export interface ModelReply {
  text: string;
  toolCalls: ToolCall[];
  /** Null when the provider reports none. */
  usage: Usage | null;
  /** The provider's own form of this reply. Signed reasoning in it must come back with the tools' results. */
  verbatim?: unknown;
  /** A host that sends its model's reasoning as text, as DeepSeek does, wants it back in later turns too. */
  reasoning?: string;
}

export type ModelMessage =
  | { role: 'user'; text: string; pictureUrls?: string[] }
  | { role: 'assistant'; text: string; toolCalls?: ToolCall[]; verbatim?: unknown; reasoning?: string }
  | { role: 'tool'; callId: string; text: string; failed: boolean };

export interface Delta {
  type: 'text' | 'reasoning';
  text: string;
}

export interface ModelRequest {
  system: string;
  messages: ModelMessage[];
  tools?: ToolSchema[];
  /** Asks for JSON of this shape, where the host can promise one. Every property must be required. */
  schema?: { name: string; schema: Record<string, unknown> };
  signal?: AbortSignal;
  /** Gets all of the reply's text: in pieces as it arrives, or whole. */
  onDelta?(delta: Delta): void;
}

export interface Model {
  /** For people: logs, status and a verdict's source. */
  readonly name: string;
  /** Makes one billed call; the SDKs try twice more after a passing fault. Throws a `ModelError`, or the signal's reason. */
  complete(request: ModelRequest): Promise<ModelReply>;
  /** Costs nothing. Throws a `ModelError` when the provider is unreachable or refuses the key. */
  check(signal: AbortSignal): Promise<void>;
}

/** Long enough for a local model on a CPU. Callers in a hurry pass a signal. */
export const MODEL_TIMEOUT_MS = 120_000;

type ModelFault = 'unavailable' | 'misconfigured' | 'rejected';

export class ModelError extends UserError {
  override readonly name = 'ModelError';
  readonly fault: ModelFault;

  constructor(fault: ModelFault, message: string, options?: ErrorOptions) {
    super(message, options);
    this.fault = fault;
  }
}

/** Down, slow, rate-limiting or answering nonsense: worth trying later. */
export function unavailable(message: string, options?: ErrorOptions): ModelError {
  return new ModelError('unavailable', message, options);
}

/** A wrong key or model, or no credit: every call fails until a person mends it. */
export function misconfigured(message: string): ModelError {
  return new ModelError('misconfigured', message);
}

/** This request will never do, though others may. */
export function rejected(message: string, options?: ErrorOptions): ModelError {
  return new ModelError('rejected', message, options);
}

/** The model declined, or ran out of room. Its tool calls may be cut off, so they are not passed on. */
export class IncompleteReply extends ModelError {
  readonly stop: 'refusal' | 'length';
  readonly reply: Pick<ModelReply, 'text' | 'usage'>;

  constructor(stop: IncompleteReply['stop'], reply: IncompleteReply['reply'], reason?: string | null) {
    const refusal = `The model declined to answer${reason ? `: ${reason.slice(0, 300)}` : '.'}`;
    super('rejected', stop === 'length' ? "The model's answer was cut off at its limit of tokens." : refusal);
    this.stop = stop;
    this.reply = reply;
  }
}
