import { DAY_MS } from '../../lib/base/durations.ts';
import type { ChannelDeps } from './deps.ts';
import type { Message } from './event.ts';
import { answersBot, type SenderPolicy } from './reaction.ts';

const HOUR_MS = 3600_000;

/** A post costs 3 of Bluesky's 5,000 write points an hour and 35,000 a day. This spends 900 and 21,600. */
const REPLIES_AN_HOUR = 300;
const CAPS = {
  bot: { hour: 5, exchanges: 1 },
  person: { hour: 20, exchanges: 5 },
  operator: { hour: 100, exchanges: 30 },
};

/** Counts a reply in every cap, or in none and gives the number of the first that is full. Safe to repeat. */
const RESERVE = `
local uri, now = ARGV[1], tonumber(ARGV[2])
for i, key in ipairs(KEYS) do
  redis.call('ZREMRANGEBYSCORE', key, 0, now - ARGV[2 * i + 2])
  if not redis.call('ZSCORE', key, uri) and redis.call('ZCARD', key) >= tonumber(ARGV[2 * i + 1]) then return i end
end
for i, key in ipairs(KEYS) do
  redis.call('ZADD', key, now, uri)
  redis.call('PEXPIRE', key, ARGV[2 * i + 2])
end
return 0`;

/** `loop` and `author` cost the reply, which is what ends a loop. `hour` only delays it. */
export type Cap = 'loop' | 'author' | 'hour';

/** Counts the reply to `message`, unless a cap is full: then it names that cap. */
export async function reserveReply(
  { redis, keys }: ChannelDeps,
  message: Message,
  { operator, botDid }: SenderPolicy,
  isBot: boolean,
): Promise<Cap | null> {
  const { uri, author, record } = message;
  const allowed = operator ? CAPS.operator : isBot ? CAPS.bot : CAPS.person;
  const caps: { name: Cap; scope: string; limit: number; windowMs: number }[] = [
    { name: 'author', scope: author.did, limit: allowed.hour, windowMs: HOUR_MS },
    { name: 'hour', scope: 'all', limit: REPLIES_AN_HOUR, windowMs: HOUR_MS },
  ];
  if (answersBot(message, botDid)) {
    // A loop of quotes starts a new thread each time.
    const scope = `${author.did}:${record.reply?.root.uri ?? 'quotes'}`;
    caps.unshift({ name: 'loop', scope, limit: allowed.exchanges, windowMs: DAY_MS });
  }
  const names = caps.map(({ scope }) => keys.replies(scope));
  const limits = caps.flatMap(({ limit, windowMs }) => [limit, windowMs]);
  const full = await redis.eval(RESERVE, names.length, ...names, uri, Date.now(), ...limits);
  return caps[Number(full) - 1]?.name ?? null;
}
