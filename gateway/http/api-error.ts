import { UserError } from '../../lib/base/errors.ts';
import { REDIS_SILENT, type RedisFault } from '../../lib/base/redis-health.ts';

interface Details {
  /** The field at fault. */
  param?: string;
  retryAfterSeconds?: number;
}

/** A refusal by the gateway, with its status and the `code` that OpenAI's clients read. */
export class ApiError extends UserError {
  readonly status: number;
  readonly code: string;
  readonly details: Details;

  constructor(status: number, code: string, message: string, details: Details = {}) {
    super(message);
    this.status = status;
    this.code = code;
    this.details = details;
  }
}

export function redisIsDown(fault: RedisFault = REDIS_SILENT): ApiError {
  return new ApiError(503, 'redis_unavailable', `${fault.cause} ${fault.advice}`, { retryAfterSeconds: 2 });
}

/** A full Redis needs a person, so its refusal invites no retry. */
export function redisError(fault: RedisFault): ApiError {
  if (fault.kind !== 'full') return redisIsDown(fault);
  return new ApiError(507, 'redis_full', `${fault.cause} ${fault.advice}`);
}
