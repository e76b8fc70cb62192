import { MAIN_PREFIX } from '../keys.ts';
import { type Store, script } from '../store.ts';

// The parts of the commit script that serve only the rpj/watches lists.

/** Changes when rpj/watches has written. Our own commits keep it current. */
export const FINGERPRINT = `
local function fingerprint(list, meta)
  local facts = { redis.call('LLEN', list), redis.call('HLEN', meta), redis.call('LINDEX', list, 0) or '' }
  return redis.sha1hex(table.concat(facts, ' '))
end`;

const readFingerprint = script<string>(`${FINGERPRINT} return fingerprint(ARGV[1], ARGV[2])`);

export function fingerprint(store: Store): Promise<string> {
  return readFingerprint(store, [store.keys.legacy.posts(MAIN_PREFIX), store.keys.legacy.meta]);
}

/** Adds to the script's table of operations, `own`. */
export const LIST_OPERATIONS = `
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
end`;
