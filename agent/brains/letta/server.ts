import Letta from '@letta-ai/letta-client';
import { z } from 'zod';
import { limitedFetch, MIB } from '../../../lib/base/limited-fetch.ts';
import type { Settings } from '../../../lib/config/settings.ts';
import { explainLettaFailure } from './failure.ts';
import { identifiedSchema } from './wire.ts';

const LETTA_CLOUD = 'https://api.letta.com';
/** Until a response's headers. A model's answer has its own, longer limit. */
export const REQUEST_TIMEOUT_MS = 30_000;
/** A streamed run wraps each token in an event of some 300 bytes. */
const MOST_ANSWER_BYTES = 16 * MIB;
/** An export holds the agent's whole history. */
const MOST_EXPORT_BYTES = 256 * MIB;

export interface LettaServer {
  url: string;
  /** `LETTA_MODEL`. */
  model: string | undefined;
  /** A client whose requests all end when `signal` aborts. */
  client(signal?: AbortSignal): Letta;
  /** Marks an agent as this collection's, so that it is found again even if Redis is lost. */
  tagFor(agent: string): string;
  /** The agent that `lettabot.yaml` names by `id`. It is the user's: we add to it and take nothing away. */
  adoptedId(agent: string): string | undefined;
}

export function lettaServer({ letta, sample, hashtag, agents }: Settings): LettaServer | undefined {
  if (!letta) return undefined;
  const url = letta.baseUrl ?? LETTA_CLOUD;
  const collection = sample ? 'sample' : `#${hashtag.toLowerCase()}`;
  return {
    url,
    model: letta.model,
    client: (signal) =>
      new Letta({
        baseURL: url,
        apiKey: letta.apiKey ?? null,
        // The SDK's retries carry no idempotency key, so each would run the turn again.
        maxRetries: 0,
        timeout: REQUEST_TIMEOUT_MS,
        logLevel: 'off',
        fetch: (input, init) =>
          limitedFetch(
            new URL(`${input}`).pathname.endsWith('/export') ? MOST_EXPORT_BYTES : MOST_ANSWER_BYTES,
          )(input, {
            ...init,
            signal: AbortSignal.any([signal, init?.signal].filter((one) => one != null)),
          }),
      }),
    tagFor: (agent) => `wristcheck:${collection}:${agent}`,
    adoptedId: (name) => agents.find((agent) => agent.name === name)?.lettaId,
  };
}

/** The health route needs no password, so it could not tell a wrong one. */
export async function checkServer(server: LettaServer, signal: AbortSignal): Promise<void> {
  try {
    z.array(identifiedSchema).parse((await server.client(signal).agents.list({ limit: 1 })).items);
  } catch (error) {
    throw explainLettaFailure(error, server.url);
  }
}
