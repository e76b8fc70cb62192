import type { Redis } from 'ioredis';
import type { Logger } from 'pino';
import type { AgentRuntime } from '../agent/agent.ts';
import type { Collection } from '../lib/collection/collection.ts';
import type { Settings } from '../lib/config/settings.ts';

export interface GatewayDeps {
  settings: Settings;
  apiKey: string;
  redis: Redis;
  logger: Logger;
  collection: Collection;
  agent: AgentRuntime;
}

export function gatewayKeys(namespace: string) {
  const prefix = `${namespace}wristcheck:`;
  return {
    lastAttempt: (fingerprint: string): string => `${prefix}last-attempt:${fingerprint}`,
    consoleSession: (digest: string): string => `${prefix}console-session:${digest}`,
  };
}
