/** A failure that a person can mend. Its message names the cause and the cure, and is shown without a stack. */
export class UserError extends Error {
  override readonly name: string = 'UserError';
}

/** Trying again would fail the same way, so nothing does until a person acts. */
export class PermanentError extends UserError {}

/** Its message may hold a stranger's words, so a reply that is posted says `unquoted`. */
export class QuotingError extends UserError {
  constructor(
    message: string,
    readonly unquoted: string,
  ) {
    super(message);
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
