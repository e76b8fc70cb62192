import { UserError } from '../lib/base/errors.ts';

const REDIS_REFUSALS: [sign: RegExp, advice: string][] = [
  [/\bOOM command not allowed/, 'Redis is full. Raise its maxmemory, or free some.'],
  [/\bREADONLY You can't write/, 'Redis is a read-only replica. Point REDIS_URL at the primary.'],
  [/\bMISCONF /, 'Redis cannot write to its disk. Free some space, and read its log.'],
  [/\bNOPERM /, 'Redis refuses a command to this user. Give the user in REDIS_URL every permission.'],
  [/max retries per request/, 'The connection to Redis was lost. Try again once Redis is back.'],
];

/** Says why a command failed, on standard error. Only a fault of ours keeps its stack. */
export function reportFailure(error: unknown): void {
  process.stderr.write(`${explain(error)}\n`);
}

function explain(error: unknown): unknown {
  if (!(error instanceof Error)) return error;
  if (error instanceof UserError) return error.message;
  // Never the whole error: an SDK's holds its request, with the key.
  return REDIS_REFUSALS.find(([sign]) => sign.test(error.message))?.[1] ?? error.stack;
}
