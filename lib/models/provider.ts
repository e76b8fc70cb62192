import { ZodError } from 'zod';
import { withDeadline } from '../base/deadline.ts';
import { messageOf } from '../base/errors.ts';
import { AnswerTooLarge, limitedFetch, MIB } from '../base/limited-fetch.ts';
import type { Settings } from '../config/settings.ts';
import {
  type Delta,
  MODEL_TIMEOUT_MS,
  type Model,
  ModelError,
  type ModelReply,
  type ModelRequest,
  misconfigured,
  rejected,
  unavailable,
} from './model.ts';

/** About 25,000 tokens. A reply is stored, and sent back with every later turn. */
const MAX_REPLY_CHARACTERS = 100_000;
/** A stream wraps each token, reasoning included, in an event of some 300 bytes. */
export const MAX_ANSWER_BYTES = 16 * MIB;

/** Anthropic says so with a 400, OpenAI with a 429, and others with a 402. */
export const NO_CREDIT =
  /credit balance|usage limits|spend_limit|insufficient_quota|billing_(error|required)/;
/** A 403 that is about the request's picture or words, and not about the key. */
const REQUEST_FORBIDDEN = /media_urls_disabled|url_fetch_disabled|flagged_input/;

export const providerFetch = limitedFetch(MAX_ANSWER_BYTES);

export type Endpoint = NonNullable<Settings['openai' | 'anthropic']>;

export interface Provider {
  url: string;
  apiKey: string | undefined;
  /** The setting that holds its key. */
  keySetting: string;
  model: string;
}

/** One request in a provider's format. It asks for a stream when it has an `onDelta`. */
export type Send = (request: ModelRequest & { signal: AbortSignal }) => Promise<ModelReply>;

/** Holds a provider's calls to the limits of time and size, and explains their failures. */
export function completeWith(provider: Provider, send: Send): Model['complete'] {
  /** The host has refused a stream or a schema, and then answered the same request without. */
  let plainOnly = false;

  async function complete({ onDelta, schema, ...plain }: Parameters<Send>[0]): Promise<ModelReply> {
    if (plainOnly || !(onDelta || schema)) return send(plain);
    return send({ ...plain, onDelta, schema }).catch(async (error: unknown) => {
      if (statusOf(error) === undefined || explainFailure(error, provider).fault !== 'rejected') throw error;
      const reply = await send(plain);
      plainOnly = true;
      return reply;
    });
  }

  return async ({ signal, onDelta, ...request }) => {
    let hasStreamed = false;
    const emit = withReplyLimit((delta) => {
      if (!delta.text) return;
      hasStreamed ||= delta.type === 'text';
      onDelta?.(delta);
    });
    try {
      const reply = await withDeadline(MODEL_TIMEOUT_MS, signal, (signal) =>
        complete({ ...request, signal, onDelta: onDelta && emit }),
      );
      checkReplyLength(reply.text.length + JSON.stringify(reply.toolCalls).length);
      if (!hasStreamed) emit({ type: 'text', text: reply.text });
      return reply;
    } catch (error) {
      signal?.throwIfAborted();
      throw explainFailure(error, provider);
    }
  };
}

/** Some servers answer whole even when asked for a stream. */
export function isStream(response: Response): boolean {
  return response.headers.get('content-type')?.includes('text/event-stream') ?? false;
}

/** Passes a reply's pieces on, and throws once its text is over the limit. */
export function withReplyLimit(onDelta: (delta: Delta) => void): (delta: Delta) => void {
  let characters = 0;
  return (delta) => {
    if (delta.type === 'text') characters += delta.text.length;
    checkReplyLength(characters);
    onDelta(delta);
  };
}

function checkReplyLength(characters: number): void {
  if (characters > MAX_REPLY_CHARACTERS) throw new AnswerTooLarge(`${MAX_REPLY_CHARACTERS} characters`);
}

/** The HTTP status on an error from the OpenAI, Anthropic or Letta SDK. */
export function statusOf(error: unknown): number | undefined {
  const status = error instanceof Error && 'status' in error ? error.status : undefined;
  return typeof status === 'number' ? status : undefined;
}

/** Whether the answer or stream event behind an SDK's error holds these words. Codes differ by host, and streams give none. */
export function bodyMatches(error: unknown, words: RegExp): boolean {
  return error instanceof Error && 'error' in error && words.test(JSON.stringify(error.error ?? ''));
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
function explainFailure(cause: unknown, { url, apiKey, keySetting, model }: Provider): ModelError {
  if (cause instanceof ModelError) return cause;
  const { host } = new URL(url);
  const status = statusOf(cause);
  const detail = detailOf(apiKey ? messageOf(cause).replaceAll(apiKey, keySetting) : cause);

  // Anthropic's stream helper wraps what is thrown in it.
  const wrapped = cause instanceof Error ? cause.cause : undefined;
  const tooLarge = [cause, wrapped].find((error) => error instanceof AnswerTooLarge);
  if (tooLarge) return unavailable(`${host} ${tooLarge.message}. Check its URL and the model.`);
  if (cause instanceof ZodError || cause instanceof SyntaxError) {
    return unavailable(`${host} sent something that is not a model's reply. Check its URL.`);
  }
  if (status === 401) return misconfigured(`${host} refused ${keySetting}. Set it to a valid key.`);
  if (status === 402 || bodyMatches(cause, NO_CREDIT)) {
    return misconfigured(`The account of ${keySetting} at ${host} is out of credit, or at its spend limit.`);
  }
  if (status === 400 || status === 413 || status === 422 || bodyMatches(cause, REQUEST_FORBIDDEN)) {
    return rejected(`${host} rejected the request: ${detail}`, { cause });
  }
  if (status === 403) return misconfigured(`${host} refused ${keySetting} for "${model}": ${detail}`);
  if (status === 404) {
    return misconfigured(
      `${url} has no model "${model}". Check that URL, AGENT_MODEL and WATCH_CLASSIFIER_MODEL.`,
    );
  }
  if (status === 429) return unavailable(`${host} is limiting requests.`);
  return unavailable(`${host} did not answer: ${detail}`, { cause });
}
