/** An entry's id is `0-SEQ`, so a reader's cursor is a place in the stream. */
const APPEND_FUNCTION = `
local function append(stream, event)
  redis.call('XADD', stream, '0-' .. (redis.call('XLEN', stream) + 1), 'event', event)
end`;

/** Records a run and queues it in its conversation. Gives the id of the run that has the idempotency key, or nil if the queue is full. */
export const CREATE = `
local run, index, queue, idempotency = unpack(KEYS)
local id, origin, now, retention, mostQueued = unpack(ARGV)
-- The client sends a script again when its answer was lost in a reconnect.
if redis.call('EXISTS', run) == 1 then return id end
local first = idempotency and redis.call('GET', idempotency)
if first then return first end
if redis.call('LLEN', queue) >= tonumber(mostQueued) then return nil end
if idempotency then redis.call('SET', idempotency, id, 'EX', retention) end
redis.call('HSET', run, 'origin', origin, 'status', 'created', 'state', '{}')
redis.call('ZADD', index, now, id)
redis.call('RPUSH', queue, id)
return id`;

/** Refuses once the run has stopped, which fences off a replica that was taken for dead. */
export const APPEND = `${APPEND_FUNCTION}
local run, stream = unpack(KEYS)
local id, channel, event = unpack(ARGV)
if redis.call('HGET', run, 'status') ~= 'running' then return 0 end
append(stream, event)
redis.call('PUBLISH', channel, id)
return 1`;

/** Changes the status if it is still as the caller saw it. Only the head of a conversation's queue may start. */
export const MOVE = `${APPEND_FUNCTION}
local run, stream, fromIndex, toIndex, queue = unpack(KEYS)
local id, channel, from, to, state, now, retention = unpack(ARGV)
if redis.call('HGET', run, 'status') ~= from then return 0 end
if from == 'created' and to == 'running' and redis.call('LINDEX', queue, 0) ~= id then return 0 end
redis.call('HSET', run, 'status', to, 'state', state)
redis.call('ZREM', fromIndex, id)
redis.call('ZADD', toIndex, now, id)
if to ~= 'running' then redis.call('LREM', queue, 1, id) end
for i = 8, #ARGV do append(stream, ARGV[i]) end
if retention ~= '' then
  redis.call('EXPIRE', run, retention)
  redis.call('EXPIRE', stream, retention)
  redis.call('ZREMRANGEBYSCORE', toIndex, '-inf', now - retention * 1000)
end
redis.call('PUBLISH', channel, id)
return 1`;
