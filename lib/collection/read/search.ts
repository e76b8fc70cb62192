import type { Post } from '../post.ts';
import { byTime } from '../record.ts';
import { pairs, type Store, script } from '../store.ts';
import { isUnspacedCharacter, matchesAsPrefix, wordsOf } from '../words.ts';
import type { Page, Range } from './pages.ts';
import { posts } from './posts.ts';

/** A search finds the newest posts that match, up to this many, so that its cost does not grow with the collection. */
export const MOST_RESULTS = 500;
const MOST_COMPLETIONS = 50;

/** Each term is a list of indexes, of which a post must be in one. Walks the rarest term, newest first. */
const findMatches = script<string[]>(`
local terms, most = cjson.decode(ARGV[1]), tonumber(ARGV[2])
local sizes = {}
for _, term in ipairs(terms) do
  sizes[term] = 0
  for _, index in ipairs(term) do sizes[term] = sizes[term] + redis.call('ZCARD', index) end
end
table.sort(terms, function(a, b) return sizes[a] < sizes[b] end)

local function matches(id)
  for at = 2, #terms do
    local has = false
    for _, index in ipairs(terms[at]) do has = has or redis.call('ZSCORE', index, id) end
    if not has then return false end
  end
  return true
end

local found = {}
for _, index in ipairs(terms[1]) do
  local start, count = 0, 0
  repeat
    local some = redis.call('ZREVRANGE', index, start, start + most - 1, 'WITHSCORES')
    for at = 1, #some, 2 do
      if count < most and matches(some[at]) then
        count = count + 1
        found[#found + 1] = some[at]
        found[#found + 1] = some[at + 1]
      end
    end
    start = start + most
  until #some == 0 or count >= most
end
return found`);

/** Posts whose text, alt text, brand and model hold every word. The last word may be unfinished. */
export async function search(store: Store, query: string, range: Range, did?: string): Promise<Page<Post>> {
  const { redis, keys } = store;
  const words = wordsOf(query);
  const unfinished = words.at(-1);
  if (words.length === 0) return { items: [], total: 0 };

  const terms = await Promise.all(
    [...new Set(words)].map(async (word) => {
      const isUnfinished = word === unfinished && words.indexOf(word) === words.length - 1;
      if (!isUnspacedCharacter(word) && !(isUnfinished && matchesAsPrefix(word))) return [keys.word(word)];
      const completions = await redis.zrangebylex(
        keys.vocabulary,
        `[${word}`,
        `[${word}\u{10ffff}`,
        'LIMIT',
        0,
        MOST_COMPLETIONS,
      );
      return completions.map(keys.word);
    }),
  );
  if (did) terms.push([keys.posts({ did })]);

  const times = new Map(pairs(await findMatches(store, [JSON.stringify(terms), MOST_RESULTS])));
  const ids = [...times]
    .map(([id, time]) => ({ id, sortAt: Number(time) }))
    .sort((a, b) => byTime(b, a))
    .slice(0, MOST_RESULTS)
    .map(({ id }) => id);
  return {
    items: await posts(store, ids.slice(range.offset, range.offset + range.limit)),
    total: ids.length,
  };
}
