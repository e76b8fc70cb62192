import { withDeadline } from '../../lib/base/deadline.ts';
import { messageOf, UserError } from '../../lib/base/errors.ts';
import { SignInRefused } from '../../lib/bluesky/session.ts';
import { ModelError } from '../../lib/models/model.ts';

const TIMEOUT_SECONDS = 20;

export interface Finding {
  name: string;
  state: 'ok' | 'warning' | 'failed';
  /** What was found. Unless that is well, also how to mend it. */
  detail: string;
}

export const ok = (name: string, detail: string): Finding => ({ name, state: 'ok', detail });
export const warning = (name: string, detail: string): Finding => ({ name, state: 'warning', detail });
export const failed = (name: string, error: unknown): Finding => ({
  name,
  state: 'failed',
  detail: messageOf(error),
});

/** `check` says what it found, or throws. An outage cannot know which setting led to it, so `suspect` does. */
export async function probe(
  name: string,
  check: (signal: AbortSignal) => Promise<string>,
  suspect?: string,
): Promise<Finding> {
  const timeout = new UserError(`No answer in ${TIMEOUT_SECONDS} s.`);
  try {
    return ok(name, await withDeadline(TIMEOUT_SECONDS * 1000, undefined, check, timeout));
  } catch (error) {
    if (!suspect || isRefusal(error)) return failed(name, error);
    return failed(name, `${messageOf(error).replace(/\.?$/, '.')} Check the network and ${suspect}.`);
  }
}

function isRefusal(error: unknown): boolean {
  return error instanceof SignInRefused || (error instanceof ModelError && error.fault === 'misconfigured');
}
