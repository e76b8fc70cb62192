import { createHmac, randomBytes } from 'node:crypto';
import { withDeadline } from '../lib/base/deadline.ts';
import type { GatewayContext } from './context.ts';
import { redisIsDown } from './http/refusal.ts';
import { gatewayKeys } from './keys.ts';

export const SESSION_SECONDS = 7 * 24 * 3600;
const PATIENCE_MS = 3000;

/** Every request of the console starts with one of these, so it learns of a hung Redis before it changes anything. */
async function promptly<Reply>({ agent }: GatewayContext, ask: () => Promise<Reply>): Promise<Reply> {
  if (agent.redisHealth.fault?.kind === 'silent') throw redisIsDown();
  return withDeadline(PATIENCE_MS, undefined, ask, redisIsDown());
}

/** Redis holds only a keyed digest: a copy of the database signs nobody in, and a new key ends every session. */
function keyOf(token: string, { apiKey, settings }: GatewayContext): string {
  return gatewayKeys(settings.namespace).consoleSession(
    createHmac('sha256', apiKey).update(token).digest('hex'),
  );
}

export async function startSession(context: GatewayContext): Promise<string> {
  const token = randomBytes(32).toString('base64url');
  await promptly(context, () =>
    context.redis.set(keyOf(token, context), new Date().toISOString(), 'EX', SESSION_SECONDS),
  );
  return token;
}

export async function isSession(token: string, context: GatewayContext): Promise<boolean> {
  return (await promptly(context, () => context.redis.exists(keyOf(token, context)))) === 1;
}

export async function endSession(token: string, context: GatewayContext): Promise<void> {
  await promptly(context, () => context.redis.del(keyOf(token, context)));
}
