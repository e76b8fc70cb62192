import { UserError } from '../lib/base/errors.ts';
import type { Post } from '../lib/collection/post.ts';

export class UnknownAgent extends UserError {}

export class UnknownRun extends UserError {
  constructor(id: string) {
    super(`There is no run ${id}. It may have expired.`);
  }
}

/** The run is not in a state that allows what was asked. */
export class RunConflict extends UserError {}

/** A reference that names no post, or several. */
export class UnclearPost extends UserError {
  constructor(
    message: string,
    readonly candidates: Post[],
  ) {
    super(message);
  }
}
