import Letta from '@letta-ai/letta-client';
import type { Redis } from 'ioredis';
import { z } from 'zod';
import { limitedFetch, MIB } from '../../../lib/base/limited-fetch.ts';
import { bodyMatches, MAX_ANSWER_BYTES, statusOf } from '../../../lib/models/provider.ts';
import { explainLettaFailure, isMissingRoute } from './failure.ts';
import { type LettaSetup, REQUEST_TIMEOUT_MS } from './setup.ts';
import { identifiedSchema } from './wire.ts';

/** An export holds the agent's whole history. */
const MAX_EXPORT_BYTES = 256 * MIB;
const UNUSED_UUID = '00000000-0000-4000-8000-000000000000';

/** Letta's REST API: Cloud, or a 0.16.8 server. */
export interface LettaServer<Store extends Redis | undefined = Redis> extends LettaSetup<Store> {
  client: Letta;
  signal: AbortSignal | undefined;
  /** The same server, with requests that all end when `signal` aborts. */
  until(signal?: AbortSignal): LettaServer<Store>;
}
export type AnyLettaServer = LettaServer<Redis | undefined>;

export function lettaServer<Store extends Redis | undefined>(
  setup: LettaSetup<Store>,
  signal?: AbortSignal,
): LettaServer<Store> {
  const client = new Letta({
    baseURL: setup.url,
    apiKey: setup.apiKey ?? null,
    // The SDK's retries carry no idempotency key, so each would run the turn again.
    maxRetries: 0,
    timeout: REQUEST_TIMEOUT_MS,
    logLevel: 'off',
    fetch(input, init): Promise<Response> {
      const limit = new URL(`${input}`).pathname.endsWith('/export') ? MAX_EXPORT_BYTES : MAX_ANSWER_BYTES;
      const signals = [signal, init?.signal].filter((one) => one != null);
      return limitedFetch(limit)(input, { ...init, signal: AbortSignal.any(signals) });
    },
  });
  return { ...setup, client, signal, until: (signal) => lettaServer(setup, signal) };
}

/** The health route needs no password, so it could not tell a wrong one. */
export async function checkServer({ client, url }: AnyLettaServer): Promise<void> {
  try {
    z.array(identifiedSchema).parse((await client.agents.list({ limit: 1 })).items);
  } catch (error) {
    throw explainLettaFailure(error, url);
  }
}

/** Asks each route that a turn cannot do without about an id that nothing has, so that nothing is made or billed. */
export async function checkRoutes({ client }: LettaServer): Promise<void> {
  const expectUnknown = (error: unknown): void => {
    const isUnknown = [404, 422].includes(statusOf(error) ?? 0) && !bodyMatches(error, /"Not Found"/);
    if (!isUnknown && (isMissingRoute(error) || [402, 403, 429].includes(statusOf(error) ?? 0))) throw error;
  };
  await client.agents.retrieve(`agent-${UNUSED_UUID}`).catch(expectUnknown);
  await client.conversations.create({ agent_id: `agent-${UNUSED_UUID}` }).catch(expectUnknown);
  const messages = [{ role: 'user' as const, content: 'This checks the route.' }];
  await client.conversations.messages.create(`conv-${UNUSED_UUID}`, { messages }).catch(expectUnknown);
}
