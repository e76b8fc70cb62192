import type { Redis } from 'ioredis';

const TAKE_ONE = `
for at, key in ipairs(KEYS) do
  if tonumber(redis.call('GET', key) or 0) >= tonumber(ARGV[at + 1]) then return 0 end
end
for _, key in ipairs(KEYS) do
  if redis.call('INCR', key) == 1 then redis.call('EXPIRE', key, ARGV[1]) end
end
return 1`;

/** Counts one use under every key, or under none if any is at its limit. A count lasts `seconds` from its first use. */
export async function takeOne(
  redis: Redis,
  limits: Record<string, number>,
  seconds: number,
): Promise<boolean> {
  const keys = Object.keys(limits);
  return (await redis.eval(TAKE_ONE, keys.length, ...keys, seconds, ...Object.values(limits))) === 1;
}
