import { randomUUID } from 'node:crypto';
import pLimit from 'p-limit';
import type { IngestDeps } from './deps.ts';

/** One death may be chance. */
export const MAX_DEATHS = 2;
const SET_ASIDE = 'set-aside';
export const THIS_PROCESS = randomUUID();

/** Posts that a process died on go one at a time, so that the next death is charged to one alone. */
const oneAtATime = pLimit(1);

/** The URIs of posts that killed the process, and are no longer tried. */
export async function setAsidePosts({ redis, keys }: IngestDeps): Promise<Set<string>> {
  const marks = Object.entries(await redis.hgetall(keys.postsInProgress));
  return new Set(marks.flatMap(([uri, mark]) => (mark === SET_ASIDE ? uri : [])));
}

/**
 * Runs `work` on posts, each marked meanwhile with the processes that began on it. A mark stays if the process dies,
 * and a post with too many is set aside: it gets no result.
 */
export async function guardAgainstCrashes<Post extends { uri: string }, Result>(
  deps: IngestDeps,
  posts: Post[],
  work: (posts: Post[]) => Promise<Result[]>,
): Promise<Result[]> {
  const { redis, keys } = deps;
  const marks = await redis.hgetall(keys.postsInProgress);
  const diedOn = ({ uri }: Post): string[] =>
    marks[uri]?.split(' ').filter((id) => id !== THIS_PROCESS) ?? [];

  async function marked(batch: Post[]): Promise<Result[]> {
    if (batch.length === 0) return [];
    const rows = new Map(batch.map((post) => [post.uri, [...diedOn(post), THIS_PROCESS].join(' ')]));
    await redis.hset(keys.postsInProgress, rows);
    return work(batch).finally(() => redis.hdel(keys.postsInProgress, ...rows.keys()).catch(() => {}));
  }

  const open = posts.filter(({ uri }) => marks[uri] !== SET_ASIDE);
  if (open.every((post) => diedOn(post).length === 0)) return marked(open);
  const results: Result[] = [];
  for (const post of open) {
    if (diedOn(post).length < MAX_DEATHS) {
      results.push(...(await oneAtATime(() => marked([post]))));
      continue;
    }
    await reportSetAside(deps, post.uri, 'storing it. To try again, give it to "wristcheck backfill".');
    await redis.hset(keys.postsInProgress, post.uri, SET_ASIDE);
  }
  return results;
}

/** Tells the log and the operators. `doing` ends the sentence "Wristcheck died while …". */
export async function reportSetAside(
  { logger, collection }: Pick<IngestDeps, 'logger' | 'collection'>,
  uri: string,
  doing: string,
): Promise<void> {
  const notice = `Set aside ${uri}: Wristcheck died ${MAX_DEATHS} times while ${doing}`;
  logger.error(notice);
  await collection.recordAction('wristcheck', 'set-aside', notice);
}
