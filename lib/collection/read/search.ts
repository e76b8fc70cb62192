import { foldTag } from '../../base/hashtags.ts';
import type { Author, Post } from '../post.ts';
import { byTime } from '../record.ts';
import { pairs, readFields, type Store, script } from '../store.ts';
import type { Watch } from '../watch.ts';
import { covers, indexedWords, type Reading, readingsOf, wordsOf } from '../words.ts';
import type { Page, Range } from './pages.ts';
import { posts } from './posts.ts';
import { watchesById } from './watches.ts';

/** A search finds the newest posts that match, up to this many or its page's size, so that its cost does not grow with the collection. */
export const MAX_RESULTS = 500;
/** An unfinished word stands for this many whole ones at most, the first in the alphabet. */
const MAX_COMPLETIONS = 300;

/**
 * A step is a reading whose `terms` are lists of indexes: a post takes it if it is in one index of each list.
 * Every match takes a step over each word of the query, so this walks the posts of the rarest word, newest first.
 */
const findMatches = script<string[]>(`
local steps, most, last = {}, tonumber(ARGV[2]), tonumber(ARGV[3])
for _, step in ipairs(cjson.decode(ARGV[1])) do
  step.size = math.huge
  for _, term in ipairs(step.terms) do
    local size = 0
    for _, index in ipairs(term) do size = size + redis.call('ZCARD', index) end
    if size < step.size then step.size, step.rarest = size, term end
  end
  if step.size > 0 then steps[#steps + 1] = step end
end

local indexes, fewest = {}, math.huge
for word = 0, last - 1 do
  local these, size = {}, 0
  for _, step in ipairs(steps) do
    if step.from <= word and word < step.to then
      size = size + step.size
      for _, index in ipairs(step.rarest) do these[#these + 1] = index end
    end
  end
  if size < fewest then indexes, fewest = these, size end
end

local function takes(step, id, walked)
  for _, term in ipairs(step.terms) do
    local has = false
    for _, index in ipairs(term) do has = has or index == walked end
    for _, index in ipairs(term) do has = has or redis.call('ZSCORE', index, id) end
    if not has then return false end
  end
  return true
end

local function matches(id, walked)
  local reached = { [0] = true }
  for _, step in ipairs(steps) do
    if reached[step.from] and not reached[step.to] then reached[step.to] = takes(step, id, walked) end
  end
  return reached[last]
end

local found = {}
for _, index in ipairs(indexes) do
  local start, count = 0, 0
  repeat
    local some = redis.call('ZREVRANGE', index, start, start + most - 1, 'WITHSCORES')
    for at = 1, #some, 2 do
      if count < most and matches(some[at], index) then
        count = count + 1
        found[#found + 1] = some[at]
        found[#found + 1] = some[at + 1]
      end
    end
    start = start + most
  until #some == 0 or count >= most
end
return found`);

/** Posts that hold every word in their text, their alt text, their author's name or their watches' names. */
export async function search(
  store: Store,
  query: string,
  range: Range,
  did?: string,
  tag?: string,
): Promise<Page<Post>> {
  const { redis, keys } = store;
  const readings = await readQuery(store, query);
  if (readings.length === 0) return { items: [], total: 0 };

  const completionsOf = (word: string): Promise<string[]> =>
    redis.zrangebylex(keys.vocabulary, `[${word}`, `[${word}\u{10ffff}`, 'LIMIT', 0, MAX_COMPLETIONS);
  const steps = await Promise.all(
    readings.map(async ({ from, to, words, unfinished }) => {
      const terms = unfinished ? await Promise.all(words.map(completionsOf)) : words.map((word) => [word]);
      return { from, to, terms: terms.map((term) => term.map(keys.word)) };
    }),
  );
  let last = Math.max(...steps.map(({ to }) => to));
  if (did) steps.push({ from: last, to: ++last, terms: [[keys.posts({ did })]] });
  if (tag) steps.push({ from: last, to: ++last, terms: [[keys.posts({ tag: foldTag(tag) })]] });

  const most = Math.max(MAX_RESULTS, range.limit);
  const times = new Map(pairs(await findMatches(store, [JSON.stringify(steps), most, last])));
  const ids = [...times]
    .map(([id, time]) => ({ id, sortAt: Number(time) }))
    .sort((a, b) => byTime(b, a))
    .slice(0, most)
    .map(({ id }) => id);
  return {
    items: await posts(store, ids.slice(range.offset, range.offset + range.limit)),
    total: ids.length,
  };
}

/** Of the authors and watches of the posts that a search found, those that it names. */
export async function namedIn(
  store: Store,
  query: string,
  found: Post[],
): Promise<{ authors: Author[]; watches: Watch[] }> {
  const [readings, watches] = await Promise.all([
    readQuery(store, query),
    watchesById(store, [...new Set(found.flatMap(({ watchIds }) => watchIds))]),
  ]);
  const isNamed = (...names: (string | null)[]): boolean =>
    covers(
      readings,
      indexedWords(
        '',
        names.flatMap((name) => name ?? []),
      ),
    );
  const authors = new Map(found.map(({ author }) => [author.did, author]));
  return {
    authors: [...authors.values()].filter(({ handle, displayName }) => isNamed(handle, displayName)),
    watches: watches.filter(({ brand, model, nickname, reference }) =>
      isNamed(brand, model, nickname, reference),
    ),
  };
}

/** Lets search take "JLC" for "Jaeger-LeCoultre". Replaces those that it knew. */
export async function setNicknames(
  { redis, keys }: Store,
  nicknames: [nickname: string, name: string][],
): Promise<void> {
  const names = new Map<string, string>();
  for (const [nickname, name] of nicknames) {
    const word = wordsOf(nickname).join('');
    names.set(word, names.has(word) ? `${names.get(word)}\n${name}` : name);
  }
  await redis.multi().del(keys.nicknames).hset(keys.nicknames, names).exec();
}

async function readQuery(store: Store, query: string): Promise<Reading[]> {
  const readings = readingsOf(query);
  const names = await readFields(
    store,
    store.keys.nicknames,
    readings.map(({ words }) => words.join('')),
  );
  return readings.flatMap((reading) => {
    const meant = names.get(reading.words.join(''))?.split('\n') ?? [];
    return [reading, ...meant.map((name) => ({ ...reading, words: wordsOf(name), unfinished: false }))];
  });
}
