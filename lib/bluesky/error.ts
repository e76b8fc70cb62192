import { UserError } from '../base/errors.ts';

/** A call that failed. `status` is 0 when no usable answer came; `code` is the XRPC error's name. */
export class BlueskyError extends UserError {
  readonly status: number;
  readonly code: string | undefined;

  constructor(message: string, status = 0, code?: string) {
    super(message);
    this.status = status;
    this.code = code;
  }
}

/** A smaller page may still fit: a stranger's post can be a megabyte long. */
export class PageTooLarge extends BlueskyError {}

/** The server does not have this endpoint, as opposed to failing at it. */
export function isUnsupported(error: unknown): boolean {
  return error instanceof BlueskyError && (error.status === 404 || error.status === 501);
}
