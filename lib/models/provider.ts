import { ZodError } from 'zod';
import { withDeadline } from '../base/deadline.ts';
import { messageOf } from '../base/errors.ts';
import { AnswerTooLarge, limitedFetch, MIB } from '../base/limited-fetch.ts';
import { MODEL_TIMEOUT_MS, ModelError, type ModelReply } from './model.ts';

/** About 25,000 tokens. A reply is stored, and sent back with every later turn. */
const MAX_REPLY_CHARACTERS = 100_000;

/** Has room for a model's reasoning, and for a list of a thousand models. */
export const providerFetch = limitedFetch(4 * MIB);

export interface Endpoint {
  baseUrl?: string | undefined;
  apiKey?: string | undefined;
}

export interface Provider {
  url: string;
  /** The setting that holds its key. */
  keySetting: string;
  model: string;
}

export function checkReplyLength(characters: number): void {
  if (characters > MAX_REPLY_CHARACTERS) throw new AnswerTooLarge(`${MAX_REPLY_CHARACTERS} characters`);
}

/** Holds one model call to the limits of time and size, and explains its failure. */
export async function callProvider(
  provider: Provider,
  signal: AbortSignal | undefined,
  call: (signal: AbortSignal) => Promise<ModelReply>,
): Promise<ModelReply> {
  try {
    const reply = await withDeadline(MODEL_TIMEOUT_MS, signal, call);
    checkReplyLength(reply.text.length + JSON.stringify(reply.toolCalls).length);
    return reply;
  } catch (error) {
    signal?.throwIfAborted();
    throw explainFailure(error, provider);
  }
}

/** The HTTP status on an error from the OpenAI, Anthropic or Letta SDK. */
export function statusOf(error: unknown): number | undefined {
  const status = error instanceof Error && 'status' in error ? error.status : undefined;
  return typeof status === 'number' ? status : undefined;
}

/** One short line, since a proxy's error can be a whole page. */
export function detailOf(error: unknown): string {
  return messageOf(error).replace(/\s+/g, ' ').slice(0, 300);
}

/** Many servers list no models, or not for a restricted key, and still answer. That is no failure. */
export function offersNoListing(error: unknown): boolean {
  const status = statusOf(error);
  return status !== undefined && status !== 401 && (status < 500 || status === 501);
}

export async function checkListing(listing: Promise<unknown>, provider: Provider): Promise<void> {
  await listing.catch((error: unknown) => {
    if (!offersNoListing(error)) throw explainFailure(error, provider);
  });
}

/** Says why a call failed and what to do. A refused key's detail is left out: providers quote the key in it. */
function explainFailure(cause: unknown, { url, keySetting, model }: Provider): ModelError {
  const { host } = new URL(url);
  const status = statusOf(cause);
  if (cause instanceof AnswerTooLarge) {
    return new ModelError('unavailable', `${host} ${cause.message}. Check its URL and the model.`);
  }
  if (cause instanceof ZodError || cause instanceof SyntaxError) {
    return new ModelError(
      'unavailable',
      `${host} sent something that is not a model's reply. Check its URL.`,
    );
  }
  if (status === 401 || status === 403) {
    return new ModelError('misconfigured', `${host} refused ${keySetting}. Set it to a valid key.`);
  }
  if (status === 404) {
    return new ModelError(
      'misconfigured',
      `${url} has no model "${model}". Check that URL, AGENT_MODEL and WATCH_CLASSIFIER_MODEL.`,
    );
  }
  if (status === 429) {
    return new ModelError('unavailable', `${host} is limiting requests, or the account is out of credit.`);
  }
  if (status === 400 || status === 413 || status === 422) {
    return new ModelError('rejected', `${host} rejected the request: ${detailOf(cause)}`, { cause });
  }
  return new ModelError('unavailable', `${host} did not answer: ${detailOf(cause)}`, { cause });
}
