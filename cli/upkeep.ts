import type { Redis } from 'ioredis';
import type { Logger } from 'pino';
import { messageOf, UserError } from '../lib/base/errors.ts';
import { findTag, sayTags } from '../lib/base/hashtags.ts';
import { nowAndEvery } from '../lib/base/sleep.ts';
import type { Collection } from '../lib/collection/collection.ts';
import { type Hashtag, namesOf } from '../lib/collection/hashtags.ts';
import type { Settings } from '../lib/config/settings.ts';
import { progressLog } from './output.ts';

type Deps = { collection: Collection; logger: Logger; redis: Redis; settings: Settings };

const POLL_MS = 1000;

const LOST_KEYS =
  'The key wristcheck:format has vanished, so Redis has lost data: it was flushed, or restarted without its files, or threw keys away. Removed posts and blocked authors may be public again. Restore a backup with `wristcheck import`.';

/** A setting that shares no hashtag with the collection is more likely meant for another one. */
function isOfOthers(list: Hashtag[], set: string[]): boolean {
  return list.length > 0 && !list.some(({ name }) => findTag(name, set));
}

function hashtagWarnings(list: Hashtag[], set: string[]): string[] {
  const kept = namesOf(list, 'set', 'added');
  if (isOfOthers(list, set)) {
    return [
      `This collection is of ${sayTags(kept)}, but the hashtag is set to ${sayTags(set)}, so their posts will be mixed. Set HASHTAG_TO_WATCH back, or give ${sayTags(set)} its own DATA_DIR or Redis database, such as redis://HOST:6379/1. If you mean to mix them, start once with HASHTAG_TO_WATCH=${[...kept, ...set].join()}`,
    ];
  }
  return namesOf(list, 'removed')
    .filter((tag) => findTag(tag, set))
    .map(
      (tag) =>
        `#${tag} is not collected: an owner took it out, and that wins over HASHTAG_TO_WATCH. To have it and its posts back, say in chat: also collect #${tag}`,
    );
}

/** Signs that this is not the collection that the operator takes it for. */
export async function collectionWarnings({ collection, settings }: Deps): Promise<string[]> {
  // In this order: a first start writes the format before any post.
  const [empty, opened, recorded] = await Promise.all([
    collection.isEmpty(),
    collection.checkFormat(),
    collection.hashtagList(),
  ]);
  const warnings = opened || empty ? [] : [LOST_KEYS];
  return settings.sample ? warnings : [...warnings, ...hashtagWarnings(recorded, settings.hashtags)];
}

/** Opens an rpj/watches database in place, and picks up what its listener has added since. */
export async function upgradeCollection(deps: Deps): Promise<void> {
  const { collection, logger, settings } = deps;
  for (const warning of await collectionWarnings(deps)) logger.warn(warning);
  const show = progressLog(logger);
  const { imported, unreadable } = await collection.upgrade({
    onProblem: (problem) => logger.warn(problem),
    onProgress: (done, total) => show(`Opening the collection: ${done} of ${total} entries read.`),
  });
  if (imported > 0) logger.info(`Took in ${imported} posts from rpj/watches.`);
  if (unreadable > 0) logger.warn(`${unreadable} entries could not be read. They are kept as they are.`);
  if (!settings.sample && !isOfOthers(await collection.hashtagList(), settings.hashtags)) {
    // A Redis that takes no writes can still be read and exported.
    await collection
      .noteHashtags(settings.hashtags.map((name) => ({ name, state: 'set' })))
      .catch(() => undefined);
  }
}

/** Applies edits made with `redis-cli` and warns of a loss of data, until the function that it returns is called. */
export function followEdits({ collection, logger, redis }: Deps): () => Promise<void> {
  const stopping = new AbortController();
  let reported = new Set<string>();

  async function poll(): Promise<void> {
    if (redis.status !== 'ready') return;
    const { changed, problems } = await collection.applyEdits().catch((error: unknown) => ({
      changed: [],
      problems: [`Edits made with redis-cli could not be applied: ${messageOf(error)}`],
    }));
    const opened = await collection.checkFormat().catch((error: unknown) => {
      if (error instanceof UserError) problems.push(error.message);
    });
    if (opened === false) problems.push(LOST_KEYS);
    if (changed.length > 0) logger.info({ posts: changed.length }, 'Applied edits made with redis-cli.');
    for (const problem of problems) if (!reported.has(problem)) logger.warn(problem);
    reported = new Set(problems);
  }

  const polling = nowAndEvery(POLL_MS, stopping.signal, poll);
  return () => {
    stopping.abort();
    return polling;
  };
}
