import type { Redis } from 'ioredis';
import { UserError } from '../../lib/base/errors.ts';
import type { AgentKeys } from '../keys.ts';
import { upgradeCaller } from '../operators/callers.ts';
import type { TurnEvent } from '../turn.ts';
import {
  hasEnded,
  type RunEvent,
  type RunOrigin,
  type RunRecord,
  type RunState,
  type RunStatus,
} from './run.ts';

const MAX_QUEUED = 200;

/** An entry's id is `0-SEQ`, so a reader's cursor is a place in the stream. */
const APPEND_FUNCTION = `
local function append(stream, event)
  redis.call('XADD', stream, '0-' .. (redis.call('XLEN', stream) + 1), 'event', event)
end`;

/** Records a run and queues it in its conversation. Gives the id of the run that has the idempotency key, or nil if the queue is full. */
const CREATE = `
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
const APPEND = `${APPEND_FUNCTION}
local run, stream = unpack(KEYS)
local id, channel, event = unpack(ARGV)
if redis.call('HGET', run, 'status') ~= 'running' then return 0 end
append(stream, event)
redis.call('PUBLISH', channel, id)
return 1`;

/** Changes the status if it is still as the caller saw it. Only the head of a conversation's queue may start. */
const MOVE = `${APPEND_FUNCTION}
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

export class QueueFull extends UserError {
  constructor() {
    super(
      `${MAX_QUEUED} turns wait in this conversation, which is the limit. Try again later, or cancel some.`,
    );
  }
}

export type Place = Pick<RunOrigin, 'agent' | 'conversation' | 'queue'>;

/** Runs as Redis holds them. Every write is atomic, so any replica may make it. */
export class RunStore {
  readonly #redis: Redis;
  readonly #keys: AgentKeys;
  readonly #retentionSeconds: number;

  constructor(redis: Redis, keys: AgentKeys, retentionSeconds: number) {
    this.#redis = redis;
    this.#keys = keys;
    this.#retentionSeconds = retentionSeconds;
  }

  /** Gives the run's id, or that of an earlier run with the same idempotency key. Throws `QueueFull`. */
  async create(origin: RunOrigin): Promise<string> {
    const { id, request } = origin;
    const keys = [
      this.#keys.run(id),
      this.#keys.runsWithStatus('created'),
      this.#queueKey(origin),
      ...(request.idempotencyKey ? [this.#keys.runByIdempotencyKey(request.idempotencyKey)] : []),
    ];
    const args = [id, JSON.stringify(origin), Date.now(), this.#retentionSeconds, MAX_QUEUED];
    const created = await this.#script(CREATE, keys, args);
    if (created === null) throw new QueueFull();
    return String(created);
  }

  async get(id: string): Promise<RunRecord | null> {
    const [origin, state, status] = await this.#redis.hmget(this.#keys.run(id), 'origin', 'state', 'status');
    if (!origin || !state) return null;
    const run: RunRecord = { ...JSON.parse(origin), ...JSON.parse(state), status };
    return { ...run, request: { ...run.request, caller: upgradeCaller(run.request.caller) } };
  }

  /** The runs that entered a status last come first. */
  async withStatus(status: RunStatus, offset = 0, limit = -1): Promise<RunRecord[]> {
    const index = this.#keys.runsWithStatus(status);
    const ids = await this.#redis.zrevrangebyscore(index, '+inf', '-inf', 'LIMIT', offset, limit);
    const records = await Promise.all(ids.map((id) => this.get(id)));
    return records.filter((record): record is RunRecord => record?.status === status);
  }

  count(status: RunStatus): Promise<number> {
    return this.#redis.zcard(this.#keys.runsWithStatus(status));
  }

  /** For a run that is running. It leaves the queue when it stops. */
  async requeue(run: RunOrigin): Promise<void> {
    await this.#redis.rpush(this.#queueKey(run), run.id);
  }

  /** The run whose turn it is in a queue. */
  async head(place: Place): Promise<RunRecord | null> {
    const queue = this.#queueKey(place);
    for (let id = await this.#redis.lindex(queue, 0); id; id = await this.#redis.lindex(queue, 0)) {
      const record = await this.get(id);
      if (record) return record;
      // A run that Redis evicted must not hold its conversation for ever.
      await this.#redis.lrem(queue, 1, id);
    }
    return null;
  }

  /** Gives the moved run, or null when its status is no longer that of `record`. */
  async move(
    record: RunRecord,
    to: RunStatus,
    state: RunState,
    events: TurnEvent[] = [],
  ): Promise<RunRecord | null> {
    const { id, agent, conversation, queue, createdAt, request, status: from } = record;
    const keys = [
      this.#keys.run(id),
      this.#keys.runEvents(id),
      this.#keys.runsWithStatus(from),
      this.#keys.runsWithStatus(to),
      this.#queueKey(record),
    ];
    const next = hasEnded(to) ? { ...state, completedAt: new Date().toISOString() } : state;
    const moved = await this.#script(MOVE, keys, [
      ...[id, this.#keys.runChangedChannel, from, to, JSON.stringify(next), Date.now()],
      hasEnded(to) ? this.#retentionSeconds : '',
      ...events.map((event) => JSON.stringify(event)),
    ]);
    return moved ? { id, agent, conversation, queue, createdAt, request, ...next, status: to } : null;
  }

  /** False when the run is no longer running. */
  async append(id: string, event: TurnEvent): Promise<boolean> {
    const keys = [this.#keys.run(id), this.#keys.runEvents(id)];
    return Boolean(
      await this.#script(APPEND, keys, [id, this.#keys.runChangedChannel, JSON.stringify(event)]),
    );
  }

  async events(id: string, after = 0): Promise<RunEvent[]> {
    const entries = await this.#redis.xrange(this.#keys.runEvents(id), `0-${after + 1}`, '+');
    return entries.map(([entry, [, json]]) => ({
      ...JSON.parse(`${json}`),
      runId: id,
      seq: Number(entry.slice(2)),
    }));
  }

  /** Kept apart from the turn's memory, so that a run that dies can still say what it changed. */
  async addChanges(id: string, changes: string[]): Promise<void> {
    if (changes.length === 0) return;
    const key = this.#keys.runChanges(id);
    await Promise.all([this.#redis.rpush(key, ...changes), this.#redis.expire(key, this.#retentionSeconds)]);
  }

  changes(id: string): Promise<string[]> {
    return this.#redis.lrange(this.#keys.runChanges(id), 0, -1);
  }

  /** Adds to one of a run's counts, and gives the total. */
  async tally(id: string, name: string, amount: number): Promise<number> {
    const key = this.#keys.runTally(id);
    const [total] = await Promise.all([
      this.#redis.hincrby(key, name, amount),
      this.#redis.expire(key, this.#retentionSeconds),
    ]);
    return total;
  }

  #queueKey({ agent, conversation, queue = conversation }: Place): string {
    return this.#keys.turnQueue(agent, queue);
  }

  #script(source: string, keys: string[], args: (string | number)[]): Promise<unknown> {
    return this.#redis.eval(source, keys.length, ...keys, ...args);
  }
}
