import type { Redis } from 'ioredis';
import type { ModelMessage } from '../../../lib/models/model.ts';

const KEEP_SECONDS = 30 * 24 * 60 * 60;

export interface History {
  /** The model that spoke last. */
  model?: string;
  /** The system prompt with which the last turn began. */
  system?: string;
  messages: ModelMessage[];
}

export async function loadHistory(redis: Redis, key: string): Promise<History> {
  const stored = await redis.get(key);
  return stored ? JSON.parse(stored) : { messages: [] };
}

export async function saveHistory(redis: Redis, key: string, history: History): Promise<void> {
  await redis.set(key, JSON.stringify(history), 'EX', KEEP_SECONDS);
}
