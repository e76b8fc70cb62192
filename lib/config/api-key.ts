import { randomBytes } from 'node:crypto';
import { chmodSync, linkSync, mkdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { messageOf, UserError } from '../base/errors.ts';
import type { Settings } from './settings.ts';
import { readTextFile } from './text-file.ts';

type KeySettings = Pick<Settings, 'dataDir' | 'gateway'>;

const keyFileSchema = z.object({ apiKey: z.string().min(1) });

export function apiKeyFile({ dataDir }: KeySettings): string {
  return join(dataDir, 'lettabot-api.json');
}

/** The gateway's key, for a client: the one that is set, or the one that the first start made. */
export function readApiKey(settings: KeySettings): string | undefined {
  if (settings.gateway.apiKey) return settings.gateway.apiKey;
  const file = apiKeyFile(settings);
  const text = readTextFile(file);
  if (text === undefined) return undefined;
  try {
    return keyFileSchema.parse(JSON.parse(text)).apiKey;
  } catch {
    throw new UserError(
      `${file} does not hold {"apiKey": "…"}. Mend it, or delete it to have a new key made.`,
    );
  }
}

/** The gateway's key, for the server: made on the first run, and readable by its owner alone. */
export function loadApiKey(settings: KeySettings): string {
  if (settings.gateway.apiKey) return settings.gateway.apiKey;
  const file = apiKeyFile(settings);
  const apiKey = readApiKey(settings);
  if (apiKey) {
    if (statSync(file).mode & 0o077) chmodSync(file, 0o600);
    return apiKey;
  }
  // Linking a finished draft lets exactly one of several processes win, and none read half a file.
  const draft = `${file}.${process.pid}`;
  try {
    mkdirSync(settings.dataDir, { recursive: true });
    writeFileSync(draft, `${JSON.stringify({ apiKey: randomBytes(32).toString('hex') })}\n`, { mode: 0o600 });
    try {
      linkSync(draft, file);
    } finally {
      rmSync(draft);
    }
  } catch (error) {
    if (!readApiKey(settings)) {
      throw new UserError(
        `Cannot write ${file} (${messageOf(error)}). Set DATA_DIR to a folder that you own.`,
      );
    }
  }
  return loadApiKey(settings);
}
