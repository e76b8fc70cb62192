import { createWriteStream } from 'node:fs';
import { mkdir, realpath, rename, rm, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import type { Logger } from 'pino';
import { messageOf, UserError } from '../lib/base/errors.ts';
import type { Collection } from '../lib/collection/collection.ts';
import { FORMAT } from '../lib/collection/format.ts';
import type { Settings } from '../lib/config/settings.ts';
import { progressLog } from './output.ts';

/** Through a file beside it, so that a failure leaves the last export as it was. */
export async function writeExport(path: string, lines: AsyncIterable<string>): Promise<void> {
  const target = await realpath(path).catch(() => path);
  const partial = `${target}.${process.pid}.partial`;
  const existing = await stat(path).catch(() => undefined);
  try {
    // A pipe or a device is written through, not replaced.
    if (existing && !existing.isFile()) return await pipeline(lines, createWriteStream(path));
    await pipeline(lines, createWriteStream(partial, { flush: true }));
    await rename(partial, target);
  } catch (error) {
    await rm(partial, { force: true }).catch(() => undefined);
    throw new UserError(`The export to ${path} failed: ${messageOf(error)}`);
  }
}

/** Gives the format that the collection had, and the backup, which only the run that began the migration makes. */
export async function migrateWithBackup(
  { collection, settings, logger }: { collection: Collection; settings: Settings; logger: Logger },
  file?: string,
): Promise<{ from: number | null; backup: string | null }> {
  let backup: string | null = null;
  const show = progressLog(logger);
  const from = await collection.migrate({
    onProgress: (text) => show(`Migrating to format ${FORMAT}: ${text}.`),
    async backUp(lines, format) {
      const time = new Date().toISOString().slice(0, 19).replaceAll(':', '');
      backup =
        file ?? join(settings.dataDir, `${settings.sample ? 'sample-' : ''}format-${format}-${time}.jsonl`);
      // If this fails, so does the export, which says why.
      if (!file) await mkdir(settings.dataDir, { recursive: true }).catch(() => undefined);
      await writeExport(backup, lines).catch((error: unknown) => {
        throw new UserError(
          `${messageOf(error)}. Nothing was migrated. To keep that backup elsewhere: wristcheck migrate --backup FILE`,
        );
      });
      logger.info(`Migrating from format ${format} to ${FORMAT}. The backup for the way back is ${backup}.`);
    },
  });
  return { from, backup };
}
