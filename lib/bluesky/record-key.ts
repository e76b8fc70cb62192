import { createHash } from 'node:crypto';

const TID_DIGITS = '234567abcdefghijklmnopqrstuvwxyz';
const CLOCK_IDS = 1024n;
const MICROSECONDS = 1_000_000n;

/**
 * A TID, as a post's key must be, that is always the same for the same arguments:
 * the second of `date`, with the microseconds and the clock id taken from `seed`.
 */
export function recordKeyFor(seed: string, date: string): string {
  const second = BigInt(Math.max(0, Math.floor(Date.parse(date) / 1000) || 0));
  const perSecond = MICROSECONDS * CLOCK_IDS;
  const noise = createHash('sha256').update(seed).digest().readBigUInt64BE() % perSecond;
  const digits = BigInt.asUintN(63, second * perSecond + noise)
    .toString(32)
    .padStart(13, '0');
  return digits.replace(/./g, (digit) => TID_DIGITS.charAt(Number.parseInt(digit, 32)));
}
