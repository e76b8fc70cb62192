import { z } from 'zod';

/** What the gateway refuses beyond. docs/api.md states each. */
export const LIMITS = {
  /** Clients send the whole history with every message, pictures included. */
  bodyBytes: 25 * 1024 * 1024,
  keylessBodyBytes: 4096,
  messageCharacters: 32_000,
  nameCharacters: 200,
  pageSize: 100,
  openStreams: 200,
  wrongKeysPerMinute: 10,
  /** For all browsers together, since the address that one claims may be false. */
  wrongKeysPerMinuteInAll: 100,
} as const;

export const name = z.string().max(LIMITS.nameCharacters);

export const limit = z.coerce.number().int().min(1).max(LIMITS.pageSize).default(50);

export const count = z.coerce.number().int().min(0).default(0);
