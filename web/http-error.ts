/** A request that cannot be answered as it stands. Its message is for the client. */
export class HttpError extends Error {
  constructor(
    readonly status: number,
    message: string,
    readonly headers: Record<string, string> = {},
  ) {
    super(message);
  }

  get body(): object {
    return { error: this.message };
  }
}

export const RETRY_SOON = { 'Retry-After': '5' };

export function unavailable(cause: string): HttpError {
  return new HttpError(503, `${cause} Try again shortly.`, RETRY_SOON);
}
