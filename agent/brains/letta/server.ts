import Letta from '@letta-ai/letta-client';
import type { Redis } from 'ioredis';
import { z } from 'zod';
import { limitedFetch, MIB } from '../../../lib/base/limited-fetch.ts';
import type { Settings } from '../../../lib/config/settings.ts';
import { MAX_ANSWER_BYTES } from '../../../lib/models/provider.ts';
import { type AgentKeys, agentKeys } from '../../keys.ts';
import { explainLettaFailure } from './failure.ts';
import { identifiedSchema } from './wire.ts';

const LETTA_CLOUD = 'https://api.letta.com';
/** Until a response's headers. A model's answer has its own, longer limit. */
export const REQUEST_TIMEOUT_MS = 30_000;
/** An export holds the agent's whole history. */
const MAX_EXPORT_BYTES = 256 * MIB;

/** Replicas keep what they know of the server in `redis`. Only the classifier can do without it. */
export interface LettaServer<Store extends Redis | undefined = Redis> {
  url: string;
  /** `LETTA_MODEL`. */
  model: string | undefined;
  redis: Store;
  keys: AgentKeys;
  client: Letta;
  signal: AbortSignal | undefined;
  /** The same server, with requests that all end when `signal` aborts. */
  until(signal?: AbortSignal): LettaServer<Store>;
  /** Marks an agent as this collection's, so that it is found again even if Redis is lost. */
  tagFor(agent: string): string;
  /** The agent that `lettabot.yaml` names by `id`. It is the user's: we add to it and take nothing away. */
  adoptedId(agent: string): string | undefined;
}
export type AnyLettaServer = LettaServer<Redis | undefined>;

export function lettaServer<Store extends Redis | undefined>(
  { letta, sample, hashtag, agents, namespace }: Settings,
  redis: Store,
): LettaServer<Store> | undefined {
  const url = letta?.baseUrl ?? LETTA_CLOUD;
  const until = (signal?: AbortSignal): LettaServer<Store> => ({
    ...{ url, model: letta?.model, redis, keys: agentKeys(namespace), signal, until },
    client: new Letta({
      baseURL: url,
      apiKey: letta?.apiKey ?? null,
      // The SDK's retries carry no idempotency key, so each would run the turn again.
      maxRetries: 0,
      timeout: REQUEST_TIMEOUT_MS,
      logLevel: 'off',
      fetch(input, init): Promise<Response> {
        const limit = new URL(`${input}`).pathname.endsWith('/export') ? MAX_EXPORT_BYTES : MAX_ANSWER_BYTES;
        const signals = [signal, init?.signal].filter((one) => one != null);
        return limitedFetch(limit)(input, { ...init, signal: AbortSignal.any(signals) });
      },
    }),
    tagFor: (agent) => `wristcheck:${sample ? 'sample' : `#${hashtag.toLowerCase()}`}:${agent}`,
    adoptedId: (name) => agents.find((agent) => agent.name === name)?.lettaId,
  });
  return letta && until();
}

/** The health route needs no password, so it could not tell a wrong one. */
export async function checkServer({ client, url }: AnyLettaServer): Promise<void> {
  try {
    z.array(identifiedSchema).parse((await client.agents.list({ limit: 1 })).items);
  } catch (error) {
    throw explainLettaFailure(error, url);
  }
}
