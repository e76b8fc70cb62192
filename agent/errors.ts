import { UserError } from '../lib/base/errors.ts';
import type { Post } from '../lib/collection/post.ts';
import type { Watch } from '../lib/collection/watch.ts';

export class UnknownAgent extends UserError {}

/** The caller lacks a permission. */
export class Forbidden extends UserError {}

export const REVOKED = 'Whoever asked for this is no longer an operator, so it was not done.';

export class UnknownRun extends UserError {
  constructor(id: string) {
    super(`There is no run ${id}. It may have expired.`);
  }
}

/** The run is not in a state that allows what was asked. */
export class RunConflict extends UserError {}

/** Words that name no post, watch or author. With `reference`, choosing a candidate finishes the order. */
export class Unclear extends UserError {
  constructor(
    message: string,
    readonly candidates: { posts?: Post[]; watches?: Watch[]; total?: number } = {},
    readonly reference?: string,
  ) {
    super(message);
  }
}

/** Words that name several. */
export class Several extends Unclear {}
