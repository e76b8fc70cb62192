import type OpenAI from 'openai';
import { sendChatCompletion } from './chat-completions.ts';
import type { Model } from './model.ts';
import {
  bodyMatches,
  checkListing,
  completeWith,
  type Endpoint,
  offersNoListing,
  providerFetch,
  statusOf,
} from './provider.ts';
import { sendResponse } from './responses.ts';

const OPENAI_URL = 'https://api.openai.com/v1';
export const DEFAULT_MODEL = 'gpt-5.4-mini';
export const NOT_FOR_CHAT = /embed|rerank|whisper|tts|moderation/i;

/** OpenAI's newer models take tools only through Responses, which few other hosts serve. */
export function isOpenAi(baseUrl = OPENAI_URL): boolean {
  return /(^|\.)api\.openai\.com$/.test(new URL(baseUrl).hostname);
}

/** Any OpenAI-compatible endpoint. With no `id`, another maker's endpoint is asked what it serves. */
export function openAiModel({ baseUrl, apiKey }: Endpoint, id?: string): Model {
  const provider = {
    url: baseUrl ?? OPENAI_URL,
    apiKey,
    keySetting: 'OPENAI_API_KEY',
    model: id ?? DEFAULT_MODEL,
  };
  // Local servers want no key, but the SDK insists on one.
  const options = { baseURL: provider.url, apiKey: apiKey ?? 'none', fetch: providerFetch };
  // Imported here, so that a start with no key does not wait for it.
  const client = import('openai').then((sdk) => new sdk.OpenAI(options));
  let useResponses = isOpenAi(baseUrl);
  let isChosen = id !== undefined || useResponses;

  return {
    get name(): string {
      return isChosen ? provider.model : `the model at ${provider.url}`;
    },
    check: async (signal) => checkListing((await client).models.list({ signal, maxRetries: 0 }), provider),
    complete: completeWith(provider, async (request) => {
      const openai = await client;
      if (!isChosen) provider.model = await servedModel(openai, request.signal);
      isChosen = true;
      if (useResponses) return sendResponse(openai, provider.model, request);
      return sendChatCompletion(openai, provider.model, request).catch(async (error: unknown) => {
        // A proxy in front of OpenAI passes on its advice.
        if (!bodyMatches(error, /v1\/responses/)) throw error;
        const reply = await sendResponse(openai, provider.model, request);
        useResponses = true;
        return reply;
      });
    }),
  };
}

async function servedModel(client: OpenAI, signal: AbortSignal): Promise<string> {
  try {
    const ids = (await client.models.list({ signal })).data.map((model) => model.id);
    const preferred = ids.find((id) => id.endsWith(DEFAULT_MODEL));
    return preferred ?? ids.find((id) => !NOT_FOR_CHAT.test(id)) ?? DEFAULT_MODEL;
  } catch (error) {
    // A server that lists no models usually has one, and ignores the name.
    if (offersNoListing(error) && statusOf(error) !== 429) return DEFAULT_MODEL;
    throw error;
  }
}
