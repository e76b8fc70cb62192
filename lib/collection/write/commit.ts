import { checkFormat, FORMAT } from '../format.ts';
import { MAIN_PREFIX } from '../keys.ts';
import { FINGERPRINT, LIST_OPERATIONS } from '../legacy/scripts.ts';
import { type Operation, type Store, script } from '../store.ts';
import type { WriteLock } from './lock.ts';

/** A text this long travels once, as an argument of its own, and operations hold its place in ARGV. */
const LONG_TEXT = 150;
const FIRST_TEXT = 11;

const runCommit = script<string[] | null>(`${FINGERPRINT}
local format, lock, token, committed, version, versionRead, fingerprintKey, mainList, meta, operations = unpack(ARGV, 1, ${FIRST_TEXT - 1})
-- A client that lost its connection sends the script again.
if redis.call('EXISTS', committed) == 1 then return {} end
if (redis.call('GET', format) or '${FORMAT}') ~= '${FORMAT}' then return false end
-- A lease that ran out does no harm if nobody else has written or is about to.
local holder = redis.call('GET', lock)
if holder ~= token and (holder or (redis.call('GET', version) or '') ~= versionRead) then return false end

local own = {}

-- 'unless', key, command...
function own.unless(op)
  if redis.call('EXISTS', op[2]) == 0 then redis.call(unpack(op, 3)) end
end

${LIST_OPERATIONS}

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
    keys.format,
    keys.writeLock(FORMAT),
    token,
    keys.committed(token),
    keys.version,
    lock.version,
    keys.fingerprint,
    keys.legacy.posts(MAIN_PREFIX),
    keys.legacy.meta,
    ...forLua(operations),
  ]);
  if (faults === null) await checkFormat(store);
  // Only a key that someone else made can be of the wrong type, such as a list named in `__doodles:users`.
  for (const fault of new Set(faults)) process.emitWarning(`Redis refused a write to ${fault}`);
  return faults !== null;
}
