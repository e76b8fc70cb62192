import type { Week } from '../../base/time-zone.ts';
import { brandKey } from '../classification.ts';
import { type Post, watchIdOf } from '../post.ts';
import { append, batches, POSTS_AT_ONCE, type Store } from '../store.ts';
import type { Watch } from '../watch.ts';
import type { Page } from './pages.ts';
import { type Person, peopleByDid } from './people.ts';
import { posts } from './posts.ts';
import { watchesById } from './watches.ts';

export interface TopModel {
  brand: string;
  model: string;
  /** How many wore it that week, and in how many posts. */
  people: number;
  postCount: number;
  latest: Post;
}

/** What happened in a week. Lists are latest first. */
export interface RoundUp {
  week: Week;
  posts: Page<Post>;
  peopleCount: number;
  newWatches: Page<Watch>;
  newPeople: Page<Person>;
  /** Those that most people wore come first. */
  topModels: TopModel[];
}

const MAX_LISTED = 50;
const MAX_RANKED = 6;

/** Reads the week's posts, and one entry for each of their authors. */
export async function roundUp(store: Store, week: Week): Promise<RoundUp> {
  const { redis, keys } = store;
  const all: Post[] = [];
  const ids = await redis.zrevrangebyscore(keys.posts({}), `(${week.before}`, week.since);
  for (const batch of batches(ids, POSTS_AT_ONCE)) all.push(...(await posts(store, batch)));

  const dids = [...new Set(all.map(({ author }) => author.did))];
  const earlier = await Promise.all(
    dids.map((did) => redis.zcount(keys.posts({ did }), '-inf', `(${week.since}`)),
  );
  const newDids = dids.filter((_, at) => earlier[at] === 0);
  const newIds = all.flatMap((post) => (post.meta?.kind === 'unique-watch' && watchIdOf(post)) || []);
  return {
    week,
    posts: { items: all.slice(0, MAX_LISTED), total: all.length },
    peopleCount: dids.length,
    newWatches: { items: await watchesById(store, newIds.slice(0, MAX_LISTED)), total: newIds.length },
    newPeople: { items: await peopleByDid(store, newDids.slice(0, MAX_LISTED)), total: newDids.length },
    topModels: topModels(all),
  };
}

function topModels(all: Post[]): TopModel[] {
  const byModel = new Map<string, Pick<TopModel, 'brand' | 'model' | 'latest'>[]>();
  for (const post of all) {
    const { brand, model } = post.meta ?? {};
    if (brand && model && watchIdOf(post))
      append(byModel, `${brandKey(brand)} ${brandKey(model)}`, { brand, model, latest: post });
  }
  return [...byModel.values()]
    .flatMap((worn) => {
      const people = new Set(worn.map(({ latest }) => latest.author.did)).size;
      return worn[0] ? { ...worn[0], people, postCount: worn.length } : [];
    })
    .sort((a, b) => b.people - a.people || b.postCount - a.postCount)
    .slice(0, MAX_RANKED);
}

/** When the last post before a time was made, and the first from then on. */
export async function postedAround(
  { redis, keys }: Store,
  time: number,
): Promise<{ last?: number; next?: number }> {
  const [[, last], [, next]] = await Promise.all([
    redis.zrevrangebyscore(keys.posts({}), `(${time}`, '-inf', 'WITHSCORES', 'LIMIT', 0, 1),
    redis.zrangebyscore(keys.posts({}), time, '+inf', 'WITHSCORES', 'LIMIT', 0, 1),
  ]);
  return { ...(last && { last: Number(last) }), ...(next && { next: Number(next) }) };
}
