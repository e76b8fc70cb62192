import type { Logger } from 'pino';
import { UserError } from '../lib/base/errors.ts';

/** Output may quote a stranger's post, which must not steer the terminal. */
export function withoutControls(text: string): string {
  return text.replace(/[^\P{Cc}\n\t]/gu, '');
}

/** A command's result, for a program and for a person. */
export interface Report {
  json: unknown;
  lines: string[];
  /** What the command went past. They go to standard error. */
  problems?: string[];
}

export function report({ json, lines, problems = [] }: Report, asJson = false): void {
  for (const problem of problems) console.error(withoutControls(problem));
  console.log(asJson ? JSON.stringify(json, null, 2) : withoutControls(lines.join('\n')));
}

const PROGRESS_MS = 2000;

/** Progress on standard error: one line that is rewritten in a terminal, and elsewhere a line now and then. */
export function progressLine(): { show(text: string): void; end(): void } {
  const { stderr } = process;
  let shownAt = 0;
  return {
    show(text) {
      if (stderr.isTTY) stderr.write(`\r\u001b[K${text}`);
      else if (Date.now() - shownAt >= PROGRESS_MS) {
        shownAt = Date.now();
        stderr.write(`${text}\n`);
      }
    },
    end() {
      if (stderr.isTTY) stderr.write('\r\u001b[K');
    },
  };
}

/** Progress in the log, for work that is mostly over before the first line is due. */
export function progressLog(logger: Logger): (text: string) => void {
  let shownAt = Date.now();
  return (text) => {
    if (Date.now() - shownAt < PROGRESS_MS) return;
    shownAt = Date.now();
    logger.info(text);
  };
}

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
