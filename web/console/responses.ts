/** No other site's page can send a header of ours without asking first, and we never say yes. */
export const CONSOLE_HEADER = 'x-wristcheck-console';

/**
 * No script can delete the session's cookie, and the server may be out of reach. So signing out sets this one,
 * and the server honours no session beside it.
 */
export const SIGNED_OUT_COOKIE = 'wristcheck_signed_out';

export class SignedOut extends Error {}

/** A refusal, in the gateway's own words. */
export class GatewayError extends Error {
  constructor(
    message: string,
    readonly code?: string,
  ) {
    super(message);
  }
}

/** The JSON of a gateway's answer. A refusal throws. */
export async function readJson<Answer>(response: Response): Promise<Answer> {
  if (response.status === 401) throw new SignedOut('This session has ended. Sign in again.');
  if (response.ok) return response.json();
  const error = (await response.json().catch(() => null))?.error;
  throw new GatewayError(error?.message ?? error ?? `The server answered ${response.status}.`, error?.code);
}
