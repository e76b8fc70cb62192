import { MAIN_PREFIX } from '../keys.ts';
import { batches, type Store, script } from '../store.ts';
import type { WriteLock } from './lock.ts';

/** A Redis command, or one of the script's own operations, whose names are in lower case. */
export type Operation = string[];

/** Lua can pass only some thousands of arguments to one command. An even number keeps pairs together. */
const MOST_ARGUMENTS = 2000;

export function spread(command: string, key: string, args: string[]): Operation[] {
  return Array.from(batches(args, MOST_ARGUMENTS), (some) => [command, key].concat(some));
}

/** Changes when rpj/watches has written. Our own commits keep it current. */
const FINGERPRINT = `
local function fingerprint(list, meta)
  local facts = { redis.call('LLEN', list), redis.call('HLEN', meta), redis.call('LINDEX', list, 0) or '' }
  return redis.sha1hex(table.concat(facts, ' '))
end`;

const readFingerprint = script<string>(`${FINGERPRINT} return fingerprint(ARGV[1], ARGV[2])`);

export function fingerprint(store: Store): Promise<string> {
  return readFingerprint(store, [store.keys.legacy.posts(MAIN_PREFIX), store.keys.legacy.meta]);
}

/** A text this long travels once, as an argument of its own, and operations hold its place in ARGV. */
const LONG_TEXT = 150;
const FIRST_TEXT = 10;

const runCommit = script<string[] | null>(`${FINGERPRINT}
local lock, token, committed, version, versionRead, fingerprintKey, mainList, meta, operations = unpack(ARGV, 1, ${FIRST_TEXT - 1})
-- A client that lost its connection sends the script again.
if redis.call('EXISTS', committed) == 1 then return {} end
-- A lease that ran out does no harm if nobody else has written or is about to.
local holder = redis.call('GET', lock)
if holder ~= token and (holder or (redis.call('GET', version) or '') ~= versionRead) then return false end

local own = {}

-- 'unless', key, command...
function own.unless(op)
  if redis.call('EXISTS', op[2]) == 0 then redis.call(unpack(op, 3)) end
end

-- Takes the list's head off as far as the last new row, and puts it back with the new rows in their places.
local function merge(op)
  local list, head, left = op[2], {}, redis.call('LLEN', op[2])
  for at = 5, #op, 2 do
    local rank = redis.call(op[3], op[4], op[at]) or 0
    if rank > #head and rank >= #head + left then
      redis.call('RPUSH', list, op[at + 1])
      left = left + 1
    else
      if rank > #head then
        left = left - (rank - #head)
        for _, row in ipairs(redis.call('LPOP', list, rank - #head)) do head[#head + 1] = row end
      end
      head[#head + 1] = op[at + 1]
    end
  end
  for last = #head, 1, -1000 do
    local rows = {}
    for at = last, math.max(1, last - 999), -1 do rows[#rows + 1] = head[at] end
    redis.call('LPUSH', list, unpack(rows))
  end
end

-- 'insert', list, rank command, index, then a member and its row for each, in the list's order.
-- LINSERT scans the list for each row, so many rows take one pass instead.
function own.insert(op)
  if #op > 100 then return merge(op) end
  local list = op[2]
  for at = 5, #op, 2 do
    local rank = redis.call(op[3], op[4], op[at]) or 0
    local pivot = rank > 0 and redis.call('LINDEX', list, rank)
    if pivot then redis.call('LINSERT', list, 'BEFORE', pivot, op[at + 1])
    else redis.call(rank == 0 and 'LPUSH' or 'RPUSH', list, op[at + 1]) end
  end
end

-- 'newest', index, member, command...
function own.newest(op)
  if redis.call('ZREVRANK', op[2], op[3]) == 0 then redis.call(unpack(op, 4)) end
end

local function entryUriIn(row, wanted)
  local first = string.match(row, '^{"uri":"(at:[^"#]+#image%d+)"')
  if first then return first end
  for uri in string.gmatch(row, '"uri"%s*:%s*"(at:[^"]+)"') do
    local name = string.find(uri, '#', 1, true) and uri or uri .. '#image0'
    if wanted[name] then
      local ok, entry = pcall(cjson.decode, row)
      if ok and type(entry) == 'table' and entry.uri == uri then return name end
    end
  end
end

-- 'edit', list, then for each: the row, its entry URI or '', and the new row or '' to take it out.
-- A few rows are sought by value. Many, or those that another program spelled differently, take one pass.
function own.edit(op)
  local list, wanted, gone = op[2], {}, 'gone:' .. token
  for at = 3, #op, 3 do
    local row, uri, replacement = op[at], op[at + 1], op[at + 2]
    local done = false
    if #op < 300 and replacement == '' then done = redis.call('LREM', list, 0, row) > 0
    elseif #op < 300 then
      for _, place in ipairs(redis.call('LPOS', list, row, 'COUNT', 0)) do
        done = redis.call('LSET', list, place, replacement)
      end
    end
    if not done then wanted[uri == '' and row or uri] = replacement end
  end
  if not next(wanted) then return end
  for start = 0, redis.call('LLEN', list) - 1, 1000 do
    for offset, row in ipairs(redis.call('LRANGE', list, start, start + 999)) do
      local replacement = wanted[row] or wanted[entryUriIn(row, wanted) or '']
      if replacement then redis.call('LSET', list, start + offset - 1, replacement == '' and gone or replacement) end
    end
  end
  redis.call('LREM', list, 0, gone)
end

-- 'copy', index, list
function own.copy(op)
  redis.call('DEL', op[3])
  for start = 0, redis.call('ZCARD', op[2]) - 1, 1000 do
    redis.call('RPUSH', op[3], unpack(redis.call('ZRANGE', op[2], start, start + 999)))
  end
end

-- 'count', key, then a member and its change for each
function own.count(op)
  for at = 3, #op, 2 do
    if tonumber(redis.call('ZINCRBY', op[2], op[at + 1], op[at])) <= 0 then redis.call('ZREM', op[2], op[at]) end
  end
end

-- 'touch', key, members...: moves them to the end. The clock keeps scores rising across a restored backup.
function own.touch(op)
  local top = tonumber(redis.call('ZREVRANGE', op[2], 0, 0, 'WITHSCORES')[2]) or 0
  top = math.max(top, redis.call('TIME')[1] * 1e6)
  for at = 3, #op do redis.call('ZADD', op[2], string.format('%.0f', top + at), op[at]) end
end

local function command(op) redis.call(unpack(op)) end

operations = cjson.decode(operations)
for _, op in ipairs(operations) do
  for at = 2, #op do
    if type(op[at]) == 'number' then op[at] = ARGV[op[at]] end
  end
end
local wasCurrent = redis.call('GET', fingerprintKey) == fingerprint(mainList, meta)
-- A full Redis refuses a script's first write or none, so the commit is whole or absent.
redis.call('SET', version, token)
redis.call('SET', committed, 1, 'EX', 120)
local faults = {}
for _, op in ipairs(operations) do
  local ok, fault = pcall(own[op[1]] or command, op)
  if not ok then faults[#faults + 1] = op[2] .. ': ' .. (type(fault) == 'table' and fault.err or fault) end
end
if wasCurrent then redis.call('SET', fingerprintKey, fingerprint(mainList, meta)) end
redis.call('DEL', lock)
return faults`);

function forLua(operations: Operation[]): [json: Buffer, ...texts: string[]] {
  const places = new Map<string, number>();
  const placeOf = (text: string): number => {
    if (!places.has(text)) places.set(text, FIRST_TEXT + places.size);
    return places.get(text) as number;
  };
  // Lua's JSON reader refuses half a surrogate pair.
  const brief = (text: string): string | number =>
    text.length < LONG_TEXT ? text.toWellFormed() : placeOf(text);
  return [Buffer.from(JSON.stringify(operations.map((operation) => operation.map(brief)))), ...places.keys()];
}

/** Applies the operations in one step and frees the lock. False if another writer took over, and nothing was written. */
export async function commit(store: Store, lock: WriteLock, operations: Operation[]): Promise<boolean> {
  const { keys } = store;
  const { token } = lock;
  const faults = await runCommit(store, [
    keys.writeLock,
    token,
    keys.committed(token),
    keys.version,
    lock.version,
    keys.fingerprint,
    keys.legacy.posts(MAIN_PREFIX),
    keys.legacy.meta,
    ...forLua(operations),
  ]);
  // Only a key that someone else made can be of the wrong type, such as a list named in `__doodles:users`.
  for (const fault of new Set(faults)) process.emitWarning(`Redis refused a write to ${fault}`);
  return faults !== null;
}
